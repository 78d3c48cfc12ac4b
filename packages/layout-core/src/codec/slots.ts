// A record's members, each with its codec and its place.
import { Fault, within } from "../fault.ts";
import { placementOf } from "../layout/extent.ts";
import { isLittleEndian, scalarOf } from "../layout/scalars.ts";
import type { Target } from "../targets.ts";
import type { Member, RecordType, Type } from "../types/model.ts";
import { peel } from "../types/resolve.ts";
import type { BitRange, Codec, Field, Holder, Lifted, Linked, PointerScope } from "./codec.ts";
import { convertedCodec } from "./converted.ts";
import { enclosed } from "./enclosed.ts";
import { keepText, restoreText } from "./hidden.ts";
import { memberOf } from "./holders.ts";
import { bitFieldCodec, integerCodec } from "./integers.ts";

export type CodecOf = (type: Type, target: Target) => Codec;

export interface Slot extends Field {
  readonly member: Member;
  readonly bitOffset: number;
  /** Present for an anonymous record, whose members are keys of its parent's value. */
  readonly lifted: Lifted | undefined;
  readonly keys: readonly string[];
  /** The step that it adds to a path. */
  readonly step: string;
}

function bitsCodec(type: Type, range: BitRange, target: Target): Codec {
  const it = peel(type, target, ["typedef"]);
  if (it.kind === "converted") return convertedCodec(it, bitsCodec(it.type, range, target));
  const scalar = scalarOf(it, target);
  if (!scalar || scalar.class === "float") throw new Fault("a bit-field must have an integer type");
  return bitFieldCodec(scalar, range, target.littleEndian);
}

/** The members that hold a value. In a struct, an anonymous struct is replaced by its own members. */
export function slotsOf(record: RecordType, target: Target, codecOf: CodecOf): Slot[] {
  const isUnion = record.kind === "union";
  return declaredSlots(record, target, codecOf, 0).map((slot, index, { length }) => {
    if (!slot.codec.flexible || (!isUnion && index === length - 1)) return slot;
    const codec = enclosed(slot.codec, isUnion ? placementOf(record, target).size : undefined);
    return { ...slot, codec, lifted: slot.lifted && codec.lifted };
  });
}

function declaredSlots(record: RecordType, target: Target, codecOf: CodecOf, startBit: number): Slot[] {
  return placementOf(record, target).members.flatMap(({ member, bitOffset: ownBitOffset }): Slot[] => {
    const { name, type, bits, anonymous } = member;
    const bitOffset = startBit + ownBitOffset;
    const step = anonymous ? "" : `.${name}`;
    if (anonymous && bits !== undefined) return [];
    try {
      const inner = peel(type, target, ["typedef"]);
      if (anonymous && record.kind === "struct" && inner.kind === "struct")
        return declaredSlots(inner, target, codecOf, bitOffset);
      const codec = bits ? bitsCodec(type, { shift: bitOffset % 8, width: bits }, target) : codecOf(type, target);
      const lifted = anonymous ? codec.lifted : undefined;
      if (anonymous && !lifted) throw within(new Fault("only a struct or a union can be anonymous"), `.${name}`);
      const offset = Math.floor(bitOffset / 8);
      return [
        { name, offset, codec, isBits: Boolean(bits), member, bitOffset, lifted, keys: lifted?.keys ?? [name], step },
      ];
    } catch (error) {
      throw within(error, step);
    }
  });
}

/** A slot that holds a count, a tag or a size, as the plain integer that C sees. */
export function integerIn({ member, bitOffset }: Slot, target: Target): Codec | undefined {
  const scalar = scalarOf(member.type, target);
  if (!scalar || scalar.class === "float") return undefined;
  const integer = { ...scalar, class: "integer" } as const;
  if (!member.bits) return integerCodec(integer, isLittleEndian(scalar, target));
  return bitFieldCodec(integer, { shift: bitOffset % 8, width: member.bits }, target.littleEndian);
}

/** Writes a slot from its parent's value into zeroed memory, and tells whether nothing of it was left out. */
export function fillSlot(
  slot: Slot,
  bytes: DataView,
  at: number,
  holder: Holder,
  space: PointerScope,
  linked: Linked,
): boolean {
  try {
    if (slot.lifted) return slot.lifted.fill(bytes, at + slot.offset, holder, space, linked);
    const value = memberOf(holder, slot.name);
    if (slot.codec.hides && restoreText(holder, slot.name, value, slot.codec, bytes, at + slot.offset)) return true;
    if (value !== undefined) slot.codec.write(bytes, at + slot.offset, value, space, linked);
    return value !== undefined;
  } catch (error) {
    throw within(error, slot.step);
  }
}

/** Reads a slot into its parent's value. */
export function assignSlot(
  slot: Slot,
  bytes: DataView,
  at: number,
  holder: Holder,
  space: PointerScope,
  linked: Linked,
): void {
  try {
    if (slot.lifted) {
      slot.lifted.assign(bytes, at + slot.offset, holder, space, linked);
      return;
    }
    const old = memberOf(holder, slot.name);
    const now = slot.codec.update(bytes, at + slot.offset, old, space, linked);
    // As in generated code, a struct that was filled in place is not assigned again: its parent may be frozen.
    if (now !== old || slot.codec.shape?.kind !== "struct") holder[slot.name] = now;
    if (slot.codec.hides) keepText(holder, slot.name, slot.codec, bytes, at + slot.offset, old);
  } catch (error) {
    throw within(error, slot.step);
  }
}
