// Addresses as numbers, and functions that take and give scalars.
import type { NativeFunction, Word } from "@offsetof/ffi-core";
import { type Definition, deno, type Pointer } from "./deno.ts";

export const pointerTo = (address: number): Pointer => deno.UnsafePointer.create(BigInt(address));

export const addressIn = (pointer: Pointer): number => Number(deno.UnsafePointer.value(pointer));

/** Through the buffer: a small typed array keeps its bytes in the engine's heap until its buffer is first asked for. */
export const addressOf = ({ buffer, byteOffset }: ArrayBufferView): number =>
  addressIn(deno.UnsafePointer.of(new Uint8Array(buffer))) + byteOffset;

/** Deno's own pointers are objects, so ours pass as integers. */
const typeOf = (word: Word): Exclude<Word, "pointer"> => (word === "pointer" ? "i64" : word);

export const definitionOf = (args: readonly Word[], returns?: Word): Definition => ({
  parameters: args.map(typeOf),
  result: returns ? typeOf(returns) : "void",
});

export function bindPointer(address: number, args: readonly Word[], returns?: Word): NativeFunction {
  const bound = new deno.UnsafeFnPointer(pointerTo(address), definitionOf(args, returns));
  return (...values) => bound.call(...values);
}
