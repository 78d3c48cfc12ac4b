// All that the package ships, as the one file that its entries share.
export * as index from "./index.ts";
export * as win32 from "./win32.ts";
