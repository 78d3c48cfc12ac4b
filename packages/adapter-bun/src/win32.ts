import { start } from "@offsetof/ffi-core";
import { bunBackend } from "./backend.ts";

start(bunBackend);

export * from "@offsetof/ffi-core/win32";
