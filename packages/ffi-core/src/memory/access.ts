// The public ways to native memory.
import { copy } from "@offsetof/layout-core/codec/bytes";
import type { Codec } from "@offsetof/layout-core/codec/codec";
import { sizeFor } from "@offsetof/layout-core/codec/sizes";
import { Fault, located } from "@offsetof/layout-core/fault";
import { extentOf } from "@offsetof/layout-core/layout/extent";
import { ask } from "@offsetof/layout-core/layout/queries";
import { type Target, type TargetLike, targetOf } from "@offsetof/layout-core/targets";
import type { Infer, Input } from "@offsetof/layout-core/types/infer";
import type { Type } from "@offsetof/layout-core/types/model";
import { nameOf } from "@offsetof/layout-core/types/resolve";
import { codecOf } from "../pointers/codecs.ts";
import { expectLength } from "../pointers/pointee.ts";
import { allocate } from "../system/heap.ts";
import { hostTarget } from "../system/symbols.ts";
import { type Block, draft, NativeBlock } from "./block.ts";
import { expectAddress, find } from "./foreign.ts";
import { Scope } from "./scope.ts";
import { memoryAt, offsetIn } from "./windows.ts";

export interface TargetOption {
  /** Another ABI of this machine, such as MinGW's, that the C code was built for. */
  readonly target?: TargetLike;
}

/** The target that an option names, which must be one that this process can run. */
export function runnableTarget(options: TargetOption | undefined): Target {
  const host = hostTarget();
  const target = options?.target === undefined ? host : targetOf(options.target);
  if (target.arch === host.arch && target.os === host.os) return target;
  throw new TypeError(`code for ${target.name} cannot run in this process, which is ${host.name}`);
}

function withMemory<Result>(
  type: Type,
  options: TargetOption | undefined,
  use: (codec: Codec, target: Target) => Result,
): Result {
  const target = runnableTarget(options);
  const codec = ask(type, target, () => codecOf(type, target));
  try {
    if (codec.dependence) throw new Fault("its length or tag is kept outside it, and there is none here");
    return use(codec, target);
  } catch (error) {
    throw located(error, nameOf(type, target));
  }
}

/** A new Block, zeroed or holding `value`. A flexible array gets the room that the value needs. */
export function alloc<T extends Type>(type: T, value?: Input<T>, options?: TargetOption): Block<T> {
  return withMemory(type, options, (codec, target) => {
    const allocation = allocate(sizeFor(codec, value), extentOf(type, target).align);
    const block = new NativeBlock(type, target, allocation.address, allocation);
    try {
      const memory = memoryAt(allocation.address, allocation.size);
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
export function blockAt<T extends Type>(type: T, address: bigint | null, options?: TargetOption): Block<T> {
  return withMemory(type, options, (_codec, target) => {
    const start = expectAddress(address);
    expectLength(type, target);
    new Scope("foreign").holdingAt(start);
    return new NativeBlock(type, target, start);
  });
}

/** The value at an address. It frees nothing, whatever is marked `c.owned`. */
export function read<T extends Type>(type: T, address: bigint | null, options?: TargetOption): Infer<T> {
  return withMemory(type, options, (codec, target) => {
    const start = expectAddress(address);
    const scope = new Scope("foreign");
    expectLength(type, target);
    scope.holdingAt(start);
    scope.isOver = true;
    const { bytes, at } = find(codec, start, undefined, undefined);
    return codec.read(bytes, at, scope) as Infer<T>;
  });
}

/** Writes a value at an address, whole or not at all. What it points to must be `c.owned`, or a Block. */
export function write<T extends Type>(type: T, address: bigint | null, value: Input<T>, options?: TargetOption): void {
  withMemory(type, options, (codec) => {
    const start = expectAddress(address);
    const scope = new Scope("foreign");
    scope.holdingAt(start);
    const bytes = draft(codec, sizeFor(codec, value), value, scope, undefined);
    const memory = memoryAt(start, bytes.byteLength);
    copy(memory, offsetIn(memory, start), bytes, 0, bytes.byteLength);
    scope.end();
  });
}
