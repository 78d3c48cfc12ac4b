import "./index.ts";

export * from "@offsetof/ffi-core/win32";
