// The part of Deno's FFI that this adapter uses. Deno's own declarations cannot share a project with Bun's.
import type { NativeFunction, Word } from "@offsetof/ffi-core";

/** An address, as an opaque object. */
export type Pointer = object | null;

export interface Definition {
  readonly parameters: readonly Exclude<Word, "pointer">[];
  readonly result: Exclude<Word, "pointer"> | "void";
}

interface Ffi {
  dlopen<Name extends string>(
    path: string,
    symbols: Record<Name, Definition>,
  ): { readonly symbols: Record<Name, NativeFunction> };
  UnsafePointer: {
    create(address: bigint): Pointer;
    of(bytes: Uint8Array): Pointer;
    value(pointer: Pointer): bigint;
  };
  UnsafePointerView: {
    getArrayBuffer(pointer: Pointer, size: number): ArrayBuffer;
    getCString(pointer: Pointer): string;
  };
  UnsafeFnPointer: new (pointer: Pointer, definition: Definition) => { call: NativeFunction };
  UnsafeCallback: new (
    definition: Definition,
    run: (...args: bigint[]) => unknown,
  ) => { readonly pointer: Pointer; close(): void };
}

export const deno: Ffi = Reflect.get(globalThis, "Deno");
