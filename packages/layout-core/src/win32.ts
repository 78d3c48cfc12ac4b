export * from "./win32/scalars.ts";
export * from "./win32/structs.ts";
