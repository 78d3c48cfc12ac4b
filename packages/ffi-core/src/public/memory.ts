// The public ways to native memory.
import { copy } from "@offsetof/layout-core/codec/bytes";
import type { Codec } from "@offsetof/layout-core/codec/codec";
import { type StandIn, shared, toRead, toWrite } from "@offsetof/layout-core/codec/inline";
import { sizeFor } from "@offsetof/layout-core/codec/sizes";
import { Fault, located } from "@offsetof/layout-core/fault";
import { extentOf } from "@offsetof/layout-core/layout/extent";
import { expectType } from "@offsetof/layout-core/types/define";
import type { Infer, Input } from "@offsetof/layout-core/types/infer";
import type { Type } from "@offsetof/layout-core/types/model";
import { nameOf } from "@offsetof/layout-core/types/resolve";
import type { Pointer } from "@offsetof/layout-core/types/typed-pointers";
import { linkerFor, runnableTarget, type TargetOption } from "../linkers/native.ts";
import { expectAddress, find } from "../memory/foreign.ts";
import { offsetIn } from "../memory/memory.ts";
import { emptyAllocation } from "../memory/no-room.ts";
import { expectLive, readingScope, Scope } from "../memory/scope.ts";
import { encodeToTemporary } from "../memory/temporary.ts";
import type { Linker } from "../pointers/linker.ts";
import { expectLength } from "../pointers/pointee.ts";
import { type Block, NativeBlock } from "./block.ts";

/** `standInFor` gives an equal type whose codec is already made, so that a type can be written inline. */
function withMemory<Result>(
  type: Type,
  standInFor: (type: Type) => StandIn,
  options: TargetOption | undefined,
  use: (codec: Codec, linker: Linker, standIn: StandIn) => Result,
): Result {
  const target = runnableTarget(options);
  const linker = linkerFor(target);
  const standIn = standInFor(expectType(type, "the first argument"));
  let codec: Codec | undefined;
  try {
    codec = linker.codecOf(standIn.type);
    if (codec.dependence && standIn.count === undefined)
      throw new Fault("its length or tag is kept outside it, and there is none here");
    return use(codec, linker, standIn);
  } catch (error) {
    throw located(error, nameOf(type, target), codec ? "" : ` on ${target.name}`);
  }
}

const whole = (type: Type): StandIn => ({ type: shared(type), count: undefined });

/** A new Block, zeroed or holding `value`. A flexible array gets the room that the value needs. */
export function alloc<T extends Type>(type: T, value?: Input<T>, options?: TargetOption): Block<T> {
  return withMemory(type, whole, options, (codec, linker, same) => {
    const [size, { align }] = [sizeFor(codec, value), extentOf(same.type, linker.target)];
    const allocation = size === 0 ? emptyAllocation() : linker.space.allocate(size, align);
    const block = new NativeBlock(same.type as T, linker, allocation.address, allocation);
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
  return withMemory(type, whole, options, (_codec, linker, same) => {
    const start = expectAddress(address);
    expectLength(type, linker.target);
    expectLive(start);
    return new NativeBlock(same.type as T, linker, start);
  });
}

/**
 * The value at an address. It frees nothing, whatever is marked `c.owned`.
 *
 * `read(c.string, p)` reads a `char *` that lies at `p`. For the text that starts at `p`, use `stringAt(p)`.
 */
export function read<T extends Type>(type: T, address: Pointer<NoInfer<T>> | null, options?: TargetOption): Infer<T> {
  return withMemory(type, toRead, options, (codec, { target, space }, { count }) => {
    const start = expectAddress(address);
    if (codec.flexible && count === undefined) expectLength(type, target);
    expectLive(start);
    const { bytes, at } = find(space, codec, start, undefined, count);
    return codec.read(bytes, at, readingScope(), count) as Infer<T>;
  });
}

/**
 * Writes a value at an address, whole or not at all. What it points to must be `c.owned`, or a Block.
 *
 * A plain string or `c.ptr` is refused, since nobody would own the copy. To store one, write through `blockAt`.
 */
export function write<T extends Type>(
  type: T,
  address: Pointer<NoInfer<T>> | null,
  value: Input<T>,
  options?: TargetOption,
): void {
  withMemory(
    type,
    (given) => toWrite(given, value),
    options,
    (codec, { space }, { count }) => {
      const start = expectAddress(address);
      const scope = new Scope("foreign");
      expectLive(start);
      const size = sizeFor(codec, value, count);
      const written = encodeToTemporary(codec, size, value, scope, count);
      space.fill(start, size, (bytes, at) => copy(bytes, at, written, 0, size));
      scope.end();
    },
  );
}
