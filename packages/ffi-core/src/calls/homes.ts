// A record that C keeps and writes to, as zlib does a `z_stream`. It gets a home: memory at a fixed address, which every
// later call with the same object passes too.
import { bytesAt, copy } from "@offsetof/layout-core/codec/bytes";
import type { Holder } from "@offsetof/layout-core/codec/codec";
import { stepping } from "@offsetof/layout-core/fault";
import { extentOf, fieldsOf } from "@offsetof/layout-core/layout/extent";
import { storageOf } from "@offsetof/layout-core/types/resolve";
import { Holdings } from "../memory/holdings.ts";
import { type NearAllocation, offsetIn } from "../memory/memory.ts";
import { Thing } from "../memory/owner.ts";
import { pointerMapOf } from "../memory/pointer-maps.ts";
import type { Scope } from "../memory/scope.ts";
import { UseCount } from "../memory/use-count.ts";
import type { Pointee } from "../pointers/pointee.ts";
import type { Parameter } from "../signatures/parameters.ts";
import { KeptScope } from "./kept.ts";
import type { Sent } from "./kinds/kind.ts";
import { expectOutputHolder } from "./output-copy.ts";

const homes = new WeakMap<object, Home>();

/** Generated code looks for a home only while there are some. */
export const homeCount = { open: 0 };

export const hasHome = (holder: object): boolean => homes.get(holder)?.thing.isGone === false;

/** The spans of bytes that are written as a whole, as offsets from and to. */
function membersOf({ type, linker: { target }, codec }: Pointee): [number, number][] {
  const stored = storageOf(type, target);
  if (stored.kind !== "struct") return [[0, codec.size]];
  return fieldsOf(stored, target).map(({ member, bitOffset }) => {
    const bits = member.bits ?? extentOf(member.type, target).size * 8;
    return [Math.floor(bitOffset / 8), Math.ceil((bitOffset + bits) / 8)];
  });
}

class Home {
  readonly pointee: Pointee;
  readonly thing: Thing;
  readonly #allocation: NearAllocation;
  readonly #calls = new UseCount();
  readonly #holdings: Holdings | undefined;
  /**
   * The record's bytes when the caller's object was last updated. A member that differs has been changed by the
   * program.
   */
  #shown: Buffer | undefined;

  constructor(pointee: Pointee) {
    const { type, codec, align, linker } = pointee;
    const pointers = pointerMapOf(type, linker.target);
    const allocation = linker.space.allocate(codec.size, align);
    this.pointee = pointee;
    this.#allocation = allocation;
    this.#holdings = pointers
      ? new Holdings(linker.space, allocation.address, codec.size, pointers, this.#calls)
      : undefined;
    homeCount.open++;
    this.thing = new Thing("copy", allocation.address, codec.size, this, () => {
      homeCount.open--;
      allocation.free();
      this.#holdings?.release();
    });
  }

  /** Writes the members that the program has changed. C may have changed the others since the last call. */
  write(content: unknown, isBlank: boolean, scope: Scope): void {
    const { codec } = this.pointee;
    const { memory, address, size } = this.#allocation;
    const bytes = new DataView(new ArrayBuffer(size));
    // What the first call stores is part of what C keeps. Later values last as they would in a Block.
    const inner = this.#shown || scope.kind !== "kept" ? new KeptScope(scope.call) : scope;
    if (isBlank) codec.seed?.(bytes, 0, size);
    else codec.write(bytes, 0, content, inner);
    const isChanged = ([from, to]: [number, number]): boolean =>
      isBlank || this.#shown?.compare(bytesAt(bytes, 0, size), from, to, from, to) !== 0;
    this.#calls.add(scope.call);
    scope.call.atDelivery(() => {
      for (const [from, to] of membersOf(this.pointee).filter(isChanged))
        copy(memory, offsetIn(memory, address) + from, bytes, from, to - from);
      this.#holdings?.noteWrite(
        0,
        size,
        inner.things.filter((thing) => thing !== this.thing),
      );
    });
  }

  update(old: unknown, scope: Scope): unknown {
    const { memory, address, size } = this.#allocation;
    const at = offsetIn(memory, address);
    this.#shown = Buffer.from(bytesAt(memory, at, size));
    return this.pointee.codec.update(memory, at, old, scope);
  }
}

/** Sends an output through its home. Undefined if the object has no home and this parameter is not `c.kept`. */
export function sendHome(
  { pointee, direction }: Parameter<"output">,
  holder: object,
  scope: Scope,
): (Sent & { address: number }) | undefined {
  const { codec } = pointee;
  if (scope.kind !== "kept" && homeCount.open === 0) return undefined;
  if (codec.flexible || codec.release || codec.dependence || codec.size === 0 || pointee.isBytes) return undefined;
  const known = hasHome(holder) ? homes.get(holder) : undefined;
  if (known?.pointee.codec !== codec && scope.kind !== "kept") return undefined;
  expectOutputHolder(pointee, holder);
  const home = known?.pointee.codec === codec ? known : new Home(pointee);
  const box = pointee.holder ? undefined : (holder as Holder);
  const step = box ? ".value" : "";
  homes.set(holder, home);
  scope.keep(home.thing);
  stepping(step, () => home.write(box ? box.value : holder, direction !== "inout", scope));
  return {
    address: home.thing.address,
    receive(call) {
      const value = stepping(step, () => home.update(box ? box.value : holder, call.scope));
      if (box) box.value = value;
      return value;
    },
    release() {},
  };
}
