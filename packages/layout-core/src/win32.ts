export * from "./win32/guid.ts";
export * from "./win32/hresult.ts";
export * from "./win32/processes.ts";
export * from "./win32/scalars.ts";
export * from "./win32/structs.ts";
export * from "./win32/text.ts";
