// Putting into C's memory what a callback changed in a `c.inout` value, and nothing else: C's own pointers stay C's,
// and a change behind one is made where it points.

import { cachedPerTarget } from "@offsetof/layout-core/cache";
import { copy } from "@offsetof/layout-core/codec/bytes";
import type { Codec, Holder, Linked } from "@offsetof/layout-core/codec/codec";
import {
  impliedBy,
  type LinkedField,
  linkCounts,
  linkedAt,
  partOf,
  valuesOf,
} from "@offsetof/layout-core/codec/count-members";
import { enclosed } from "@offsetof/layout-core/codec/enclosed";
import { codedFieldsOf } from "@offsetof/layout-core/codec/fields";
import { writeCount } from "@offsetof/layout-core/codec/following";
import { refuseUnknownKeys } from "@offsetof/layout-core/codec/holders";
import { sizeWithin } from "@offsetof/layout-core/codec/sizes";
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
  linkCounts(codedFieldsOf(record, target, codecOf), target),
);

/** Refuses an array that has grown beyond its count member, since C would not see the new elements. */
function expectNoGrowth(field: LinkedField, holder: Holder, count: Linked): void {
  const needed = field.codec.dependence?.isTag ? undefined : impliedBy(field, partOf(field, holder));
  if (!(Number(needed) > Number(count))) return;
  const reason = `it has grown to ${needed}, and its count is still ${count}: set ${field.count?.field.name} too`;
  throw within(new Fault(reason, RangeError), field.step);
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

  /** Writes only the changed parts of a value that is still the same object. False if it must be written whole. */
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

  #goInsideStruct({ codec, address, now, path }: Change, fields: readonly LinkedField[], before: Holder): void {
    const holder = now as Holder;
    refuseUnknownKeys(holder, new Set(fields.flatMap(({ keys }) => keys)));
    const { bytes, at } = this.#live(codec, address, undefined);
    const links = fields.map((field) => linkedAt(field, bytes, at, undefined));
    const isNew = (key: string): boolean => !Object.is(holder[key], before[key]);
    // Counts and tags are written first, since they decide how the members that they describe are written.
    for (const field of fields) {
      const count = fields.find(({ count }) => count?.field.name === field.name)?.count;
      if (count && isNew(field.name)) writeCount(count, bytes, at, holder, valuesOf(count, holder), this.#scope);
    }
    for (const [index, field] of fields.entries()) {
      const member = {
        type: field.member.type,
        codec: field.codec,
        address: address + field.offset,
        linked: links[index],
        path: path + field.step,
      };
      const linked = linkedAt(field, bytes, at, undefined);
      if (fields.some(({ count }) => count?.field.name === field.name)) continue;
      if (field.isBits) {
        if (isNew(field.name))
          stepping(field.step, () => field.codec.write(bytes, at + field.offset, holder[field.name], this.#scope));
      } else if (field.lifted) {
        const union = copiesIn(holder).find(({ keys }) => keys[0] === field.keys[0]);
        const isChanged = union
          ? union.hasChanged()
          : field.keys.some((key) => isNew(key) || this.#snapshot.hasChanged(holder[key]));
        const { fill } = field.lifted;
        const write: Codec["write"] = (to, where, _value, scope) => void fill(to, where, holder, scope, linked);
        if (isChanged)
          this.#replace({ ...member, codec: { ...field.codec, write }, before: undefined, now: holder }, linked);
      } else {
        if (field.count && !isNew(field.count.field.name)) expectNoGrowth(field, holder, linked);
        const change = { ...member, before: before[field.name], now: holder[field.name] };
        stepping(field.step, () => {
          if (isNew(field.name) || !this.#goInside(change)) this.#replace(change, linked);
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

  /** Writes a value whole. `linked` is its count or tag now, and the change's own `linked` is that of the old value. */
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
