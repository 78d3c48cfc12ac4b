import { start } from "@offsetof/ffi-core";
import { koffiBackend } from "./backend.ts";

start(koffiBackend);

export * from "@offsetof/ffi-core/win32";
