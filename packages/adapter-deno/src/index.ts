import { start } from "@offsetof/ffi-core";
import { denoBackend } from "./backend.ts";

start(denoBackend);

export * from "@offsetof/ffi-core/api";
