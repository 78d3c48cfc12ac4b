// The public surface that both adapters share.
export * from "@offsetof/layout-core";
export { type Callback, type CallbackOptions, callback } from "./callbacks/callback.ts";
export { lastError } from "./calls/thread-state.ts";
export type { BoundFunction, CheckedCall, Signature, Signatures } from "./libraries/signature.ts";
export { alloc, blockAt, read, write } from "./memory/access.ts";
export type { Block } from "./memory/block.ts";
export { type Pin, pin } from "./pointers/objects.ts";
export { dlopen, functionAt, type Library, type LibraryOptions } from "./public/dlopen.ts";
export type { ImportConfig } from "./public/import-config.ts";
export { cRuntime } from "./system/heap.ts";
