// Live views of the memory behind a pointer, which is C's to keep alive.
import { copy } from "@offsetof/layout-core/codec/bytes";
import type { Codec, Linked, PointerScope } from "@offsetof/layout-core/codec/codec";
import { sizeFor, sizeWithin } from "@offsetof/layout-core/codec/sizes";
import { Fault } from "@offsetof/layout-core/fault";
import { extentOf } from "@offsetof/layout-core/layout/extent";
import type { Target } from "@offsetof/layout-core/targets";
import type { Type } from "@offsetof/layout-core/types/model";
import { nameOf, storageOf } from "@offsetof/layout-core/types/resolve";
import type { Anchor, Draft, Lifetime } from "@offsetof/layout-core/view/anchor";
import { type Cell, using } from "@offsetof/layout-core/view/cell";
import { viewFactory } from "@offsetof/layout-core/view/live";
import { linkerFor, nativeCodecOf } from "../linkers/native.ts";
import { expectAddress, find, measure } from "../memory/foreign.ts";
import { loadPointer, type Memory, offsetIn } from "../memory/memory.ts";
import { expectLive, readingScope, Scope } from "../memory/scope.ts";
import { encodeDraft } from "../memory/temporary.ts";
import { expectWhole } from "../memory/typed-arrays.ts";
import type { Linker } from "../pointers/linker.ts";
import { expectLength, Pointee } from "../pointers/pointee.ts";

/** Where a pointer leads, and what is known of the memory there. */
export interface Destination {
  readonly pointer: unknown;
  /** In bytes. */
  readonly size?: number | undefined;
  /** Of the Block or the Handle through which it was reached. */
  readonly lifetime?: Lifetime | undefined;
}

/** It shares the lifetime of the Block or Handle that it was reached through, so those need no list of their views. */
class PointedAnchor implements Anchor {
  readonly lifetime: Lifetime | undefined;
  readonly end: number | undefined;
  lives: Anchor["lives"];
  readonly #memory: Memory;
  readonly #reach: number;

  /** `reach` is where the value ends in `memory`. */
  constructor(memory: Memory, reach: number, end: number | undefined, lifetime: Lifetime | undefined) {
    this.#memory = memory;
    this.#reach = reach;
    this.end = end;
    this.lifetime = lifetime;
    if (lifetime) lifetime.lives ??= new Map();
    this.lives = lifetime?.lives;
  }

  get bytes(): Memory | null {
    return this.lifetime?.bytes === null ? null : this.#memory;
  }

  scope(): PointerScope {
    const scope = readingScope();
    // A handle that is read through this view may need the handle or Block that the view was made from.
    if (this.lifetime && "lender" in this.lifetime) scope.noteLent(this.lifetime.lender);
    return scope;
  }

  draft(codec: Codec, at: number, value: unknown, linked: Linked): Draft {
    const end = this.end ?? (codec.flexible ? this.#reach : undefined);
    const size = end === undefined ? sizeFor(codec, value, linked) : sizeWithin(end - at, codec, value, linked);
    const scope = new Scope("foreign");
    const written = encodeDraft(codec, size, value, scope, linked);
    const commit = (): void => {
      if (!this.bytes) throw new Fault("the memory of this view was freed while the value was being read", Error);
      scope.deliver();
      copy(this.#memory, at, written, 0, size);
      scope.end();
    };
    return { commit, discard: () => scope.end() };
  }
}

/** The address of `pointer[index]`, and how many bytes are known to follow it. */
function elementOf(type: Type, target: Target, { pointer, size }: Destination, given: unknown): [number, number?] {
  const codec = nativeCodecOf(type, target);
  const index = expectWhole(given, "an index", -Infinity);
  if (codec.dependence) throw new Fault("its length or tag is kept outside it, and there is none here");
  if (codec.flexible && index !== 0) throw new Fault("its size varies, so there is no array of them to index");
  expectLength(type, target);
  const offset = index * extentOf(type, target).size;
  if (size !== undefined && (offset < 0 || offset + codec.size > size))
    throw new Fault(
      `the memory has ${size} bytes, so there is no ${nameOf(type, target)} at index ${index}`,
      RangeError,
    );
  const start = expectAddress(pointer);
  const address = offset === 0 ? start : expectAddress(BigInt(start + offset));
  expectLive(address);
  return size === undefined ? [address] : [address, size - offset];
}

/** The view of `pointer[index]`. Throws a `Fault`. */
export function pointedView(type: Type, target: Target, destination: Destination, index: unknown): unknown {
  const [address, room] = elementOf(type, target, destination, index);
  const { space, codecOf } = linkerFor(target);
  const size = room ?? measure(space, codecOf(type), address, undefined);
  const memory = space.memoryAt(address, size);
  const at = offsetIn(memory, address);
  const anchor = new PointedAnchor(memory, at + size, room && at + room, destination.lifetime);
  return liveView(type, target, anchor, at, nameOf(type, target));
}

/** Where a view's pointer member leads. A Block knows the size of the memory that was stored through it. */
function destinationOf(pointer: unknown, from: Anchor): Destination {
  const size = typeof pointer === "bigint" ? (from.scope() as Scope).regionAt(Number(pointer))?.size : undefined;
  const lifetime = from instanceof PointedAnchor ? from.lifetime : from;
  return { pointer, size: size === Infinity ? undefined : size, lifetime };
}

/** Refuses a counted pointer member whose count is more than the memory behind it holds, where that is known. */
export function expectRoom(cell: Cell, member: Type, linker: Linker): void {
  const type = storageOf(member, linker.target);
  if (type.kind !== "pointer") return;
  using(cell, (bytes) => {
    const [address, scope] = [loadPointer(bytes, cell.at), cell.anchor.scope() as Scope];
    if (address !== 0 && scope.regionAt(address))
      new Pointee(type.to(), linker).find(address, scope, cell.linked(bytes));
  });
}

/** Makes live views of native memory, which can follow their `c.pointer` members. */
export const liveView: ReturnType<typeof viewFactory> = viewFactory(nativeCodecOf, {
  view: (type, target, pointer, index, from) => pointedView(type, target, destinationOf(pointer, from), index),
  read(type, target, pointer, index, from) {
    const [address, room] = elementOf(type, target, destinationOf(pointer, from), index);
    const codec = nativeCodecOf(type, target);
    const { bytes, at, linked } = find(linkerFor(target).space, codec, address, codec.flexible && room, undefined);
    return codec.read(bytes, at, from.scope(), linked);
  },
});
