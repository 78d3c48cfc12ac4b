// Putting into C's memory what a callback changed in a `c.inout` value, and nothing else: C's own pointers stay C's,
// and a change behind one is made where it points.

import { cachedPerTarget } from "@offsetof/layout-core/cache";
import { copy } from "@offsetof/layout-core/codec/bytes";
import type { Codec, Holder, Linked } from "@offsetof/layout-core/codec/codec";
import { impliedBy, type LinkedSlot, linkCounts, linkedAt, partOf } from "@offsetof/layout-core/codec/count-members";
import { enclosed } from "@offsetof/layout-core/codec/enclosed";
import { refuseUnknownKeys } from "@offsetof/layout-core/codec/holders";
import { sizeWithin } from "@offsetof/layout-core/codec/sizes";
import { slotsOf } from "@offsetof/layout-core/codec/slots";
import type { Snapshot } from "@offsetof/layout-core/codec/snapshot";
import { copiesIn } from "@offsetof/layout-core/codec/union-copy";
import { Fault, stepping, within } from "@offsetof/layout-core/fault";
import type { RecordType, Type } from "@offsetof/layout-core/types/model";
import { peel } from "@offsetof/layout-core/types/resolve";
import { measure } from "../memory/foreign.ts";
import { loadPointer, offsetIn } from "../memory/memory.ts";
import type { Scope } from "../memory/scope.ts";
import { encodeToTemporary } from "../memory/temporary.ts";
import type { Linker } from "../pointers/linker.ts";

/** A value that was read from C's memory, and what stands in its place now. */
export interface Change {
  readonly type: Type;
  readonly codec: Codec;
  readonly address: number;
  readonly linked: Linked;
  readonly before: unknown;
  readonly now: unknown;
  readonly path: string;
}

const membersOf = cachedPerTarget((record: RecordType, { target, codecOf }: Linker) =>
  linkCounts(slotsOf(record, target, codecOf), target),
);

/** C would not see the new elements. */
function expectNoGrowth(slot: LinkedSlot, holder: Holder, count: Linked): void {
  const needed = slot.codec.dependence?.isTag ? undefined : impliedBy(slot, partOf(slot, holder));
  if (!(Number(needed) > Number(count))) return;
  const reason = `it has grown to ${needed}, and its count is still ${count}: set ${slot.count?.slot.name} too`;
  throw within(new Fault(reason, RangeError), slot.step);
}

export class Changes {
  readonly #snapshot: Snapshot;
  readonly #linker: Linker;
  /** Frees the owned memory that is replaced. */
  readonly #scope: Scope;
  readonly #scopeForNew: () => Scope;
  readonly #waiting: Change[] = [];

  constructor(snapshot: Snapshot, linker: Linker, scope: Scope, scopeForNew: () => Scope) {
    this.#snapshot = snapshot;
    this.#linker = linker;
    this.#scope = scope;
    this.#scopeForNew = scopeForNew;
  }

  apply(root: Change): void {
    for (let change: Change | undefined = root; change; change = this.#waiting.pop()) {
      try {
        if (!this.#goInside(change)) this.#replace(change);
      } catch (error) {
        throw within(error, change.path);
      }
    }
  }

  /** Deals with a value that is the same object as before, part by part. False if it must be written whole. */
  #goInside(change: Change): boolean {
    const { address, linked, now, path } = change;
    if (!Object.is(change.before, now)) return false;
    const parts = this.#snapshot.before(now);
    if (!parts) return true;
    const type = peel(change.type, this.#linker.target, ["typedef", "owned"]);
    const isResized = Array.isArray(now) && now.length !== parts.length;
    if (type.kind === "pointer" && !isResized) {
      const { bytes, at } = this.#live(change.codec, address, undefined);
      const to = type.to();
      this.#waiting.push({
        ...change,
        type: to,
        codec: this.#linker.codecOf(to),
        address: loadPointer(bytes, at),
        path: path.slice(-200),
      });
    } else if (type.kind === "array" && !isResized) {
      const codec = enclosed(this.#linker.codecOf(type.element));
      for (const [index, element] of (now as unknown[]).entries()) {
        if (Object.is(element, parts[index]) && typeof element !== "object") continue;
        const place = { address: address + index * codec.size, path: `${path}[${index}]` };
        this.#waiting.push({ type: type.element, codec, linked, before: parts[index], now: element, ...place });
      }
    } else if (type.kind === "struct") this.#goInsideStruct(change, membersOf(type, this.#linker), parts);
    else return !this.#snapshot.hasChanged(now);
    return true;
  }

  #goInsideStruct({ codec, address, now, path }: Change, slots: readonly LinkedSlot[], before: Holder): void {
    const holder = now as Holder;
    refuseUnknownKeys(holder, new Set(slots.flatMap(({ keys }) => keys)));
    const { bytes, at } = this.#live(codec, address, undefined);
    const links = slots.map((slot) => linkedAt(slot, bytes, at, undefined));
    const isNew = (key: string): boolean => !Object.is(holder[key], before[key]);
    // Counts and tags first, since the members that they describe are written by them.
    for (const slot of slots) {
      if (slots.some(({ count }) => count?.slot.name === slot.name) && isNew(slot.name)) {
        stepping(slot.step, () => slot.codec.write(bytes, at + slot.offset, holder[slot.name], this.#scope));
      }
    }
    for (const [index, slot] of slots.entries()) {
      const member = {
        type: slot.member.type,
        codec: slot.codec,
        address: address + slot.offset,
        linked: links[index],
        path: path + slot.step,
      };
      const linked = linkedAt(slot, bytes, at, undefined);
      if (slot.isBits) {
        if (isNew(slot.name))
          stepping(slot.step, () => slot.codec.write(bytes, at + slot.offset, holder[slot.name], this.#scope));
      } else if (slot.lifted) {
        const union = copiesIn(holder).find(({ keys }) => keys[0] === slot.keys[0]);
        const isChanged = union
          ? union.hasChanged()
          : slot.keys.some((key) => isNew(key) || this.#snapshot.hasChanged(holder[key]));
        const { fill } = slot.lifted;
        const write: Codec["write"] = (to, where, _value, space) => void fill(to, where, holder, space, linked);
        if (isChanged)
          this.#replace({ ...member, codec: { ...slot.codec, write }, before: undefined, now: holder }, linked);
      } else {
        if (slot.count && !isNew(slot.count.slot.name)) expectNoGrowth(slot, holder, linked);
        const change = { ...member, before: before[slot.name], now: holder[slot.name] };
        stepping(slot.step, () => {
          if (isNew(slot.name) || !this.#goInside(change)) this.#replace(change, linked);
        });
      }
    }
  }

  /** The memory of a value, to be written in place. */
  #live(codec: Codec, address: number, linked: Linked): { bytes: DataView; at: number } {
    const { space } = this.#linker;
    const bytes = space.memoryAt(address, codec.flexible?.open ? codec.size : measure(space, codec, address, linked));
    return { bytes, at: offsetIn(bytes, address) };
  }

  /** `linked` is the count or tag as it is now; the change has the one that the old value had. */
  #replace({ codec, address, linked: old, now }: Change, linked: Linked = old): void {
    if (now === undefined) throw new Fault("it was read from C, and cannot be taken away");
    const { bytes, at } = this.#live(codec, address, old);
    const room = codec.flexible?.measure(bytes, at, bytes.byteLength - at, old) ?? codec.size;
    const size = sizeWithin(room, codec, now, linked);
    const written = encodeToTemporary(codec, size, now, this.#scopeForNew(), linked);
    codec.release?.(bytes, at, this.#scope, old);
    copy(bytes, at, written, 0, size);
  }
}
