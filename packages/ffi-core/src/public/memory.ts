// The public ways to native memory.
import { copy } from "@offsetof/layout-core/codec/bytes";
import type { Codec } from "@offsetof/layout-core/codec/codec";
import { sizeFor } from "@offsetof/layout-core/codec/sizes";
import { Fault, located } from "@offsetof/layout-core/fault";
import { extentOf } from "@offsetof/layout-core/layout/extent";
import { ask } from "@offsetof/layout-core/layout/queries";
import type { Infer, Input } from "@offsetof/layout-core/types/infer";
import type { Type } from "@offsetof/layout-core/types/model";
import { nameOf } from "@offsetof/layout-core/types/resolve";
import type { Pointer } from "@offsetof/layout-core/types/typed-pointers";
import { linkerFor, runnableTarget, type TargetOption } from "../linkers/native.ts";
import { expectAddress, find } from "../memory/foreign.ts";
import { offsetIn } from "../memory/memory.ts";
import { expectLive, Scope } from "../memory/scope.ts";
import { encodeToTemporary } from "../memory/temporary.ts";
import type { Linker } from "../pointers/linker.ts";
import { expectLength } from "../pointers/pointee.ts";
import { type Block, NativeBlock } from "./block.ts";

function withMemory<Result>(
  type: Type,
  options: TargetOption | undefined,
  use: (codec: Codec, linker: Linker) => Result,
): Result {
  const target = runnableTarget(options);
  const linker = linkerFor(target);
  const codec = ask(type, target, () => linker.codecOf(type));
  try {
    if (codec.dependence) throw new Fault("its length or tag is kept outside it, and there is none here");
    return use(codec, linker);
  } catch (error) {
    throw located(error, nameOf(type, target));
  }
}

/** A new Block, zeroed or holding `value`. A flexible array gets the room that the value needs. */
export function alloc<T extends Type>(type: T, value?: Input<T>, options?: TargetOption): Block<T> {
  return withMemory(type, options, (codec, linker) => {
    const allocation = linker.space.allocate(sizeFor(codec, value), extentOf(type, linker.target).align);
    const block = new NativeBlock(type, linker, allocation.address, allocation);
    try {
      const { memory } = allocation;
      if (value === undefined) codec.seed?.(memory, offsetIn(memory, allocation.address), allocation.size);
      else block.write(value);
    } catch (error) {
      allocation.free();
      throw error;
    }
    return block;
  });
}

/** A Block over memory that C owns. Freeing it releases only what was written through it. */
export function blockAt<T extends Type>(
  type: T,
  address: Pointer<NoInfer<T>> | null,
  options?: TargetOption,
): Block<T> {
  return withMemory(type, options, (_codec, linker) => {
    const start = expectAddress(address);
    expectLength(type, linker.target);
    expectLive(start);
    return new NativeBlock(type, linker, start);
  });
}

/** The value at an address. It frees nothing, whatever is marked `c.owned`. */
export function read<T extends Type>(type: T, address: Pointer<NoInfer<T>> | null, options?: TargetOption): Infer<T> {
  return withMemory(type, options, (codec, { target, space }) => {
    const start = expectAddress(address);
    const scope = new Scope("foreign");
    expectLength(type, target);
    expectLive(start);
    scope.isOver = true;
    const { bytes, at } = find(space, codec, start, undefined, undefined);
    return codec.read(bytes, at, scope) as Infer<T>;
  });
}

/** Writes a value at an address, whole or not at all. What it points to must be `c.owned`, or a Block. */
export function write<T extends Type>(
  type: T,
  address: Pointer<NoInfer<T>> | null,
  value: Input<T>,
  options?: TargetOption,
): void {
  withMemory(type, options, (codec, { space }) => {
    const start = expectAddress(address);
    const scope = new Scope("foreign");
    expectLive(start);
    const size = sizeFor(codec, value);
    const written = encodeToTemporary(codec, size, value, scope, undefined);
    space.fill(start, size, (bytes, at) => copy(bytes, at, written, 0, size));
    scope.end();
  });
}
