export * from "./win32/scalars.ts";
