// The public surface that both adapters share.
export * from "@offsetof/layout-core";
export type { Callback } from "./callbacks/callback.ts";
export { lastError } from "./calls/thread-state.ts";
export { implement } from "./objects/implement.ts";
export { vtable } from "./objects/interfaces.ts";
export type { BodyOf, InstanceOf, Interface, MethodsOf } from "./objects/object-types.ts";
export { type Pin, pin } from "./pointers/objects.ts";
export type { Block } from "./public/block.ts";
export { type CallbackOptions, callback, tailCall } from "./public/callback.ts";
export { dlopen, functionAt, type Library, type LibraryOptions } from "./public/dlopen.ts";
export type { ImportConfig } from "./public/import-config.ts";
export { ImportedLibrary } from "./public/imported/library.ts";
export type { ImportedFunction, ImportedOpen, ImportedTable } from "./public/imported/types.ts";
export { alloc, blockAt, read, write } from "./public/memory.ts";
export { addressOf, arrayAt, cast, stringAt, viewAt } from "./public/pointers.ts";
export type { BoundFunction, CheckedCall, Signature, Signatures } from "./signatures/signature.ts";
export { cRuntime } from "./system/heap.ts";
