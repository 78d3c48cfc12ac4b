// A record's members, each with its codec and its place.
import { Fault, within } from "../fault.ts";
import { placementOf } from "../layout/extent.ts";
import { isLittleEndian, scalarOf } from "../layout/scalars.ts";
import type { Target } from "../targets.ts";
import type { Member, RecordType, Type } from "../types/model.ts";
import { peel } from "../types/resolve.ts";
import type { BitRange, Codec, Field, Holder, Linked, PointerScope } from "./codec.ts";
import { convertedCodec } from "./converted.ts";
import { enclosed } from "./enclosed.ts";
import { keepText, restoreText } from "./hidden.ts";
import { memberOf } from "./holders.ts";
import { bitFieldCodec, integerCodec } from "./integers.ts";

export type CodecOf = (type: Type, target: Target) => Codec;

function bitsCodec(type: Type, range: BitRange, target: Target): Codec {
  const it = peel(type, target, ["typedef"]);
  if (it.kind === "converted") return convertedCodec(it, bitsCodec(it.type, range, target));
  const scalar = scalarOf(it, target);
  if (!scalar || scalar.class === "float") throw new Fault("a bit-field must have an integer type");
  return bitFieldCodec(scalar, range, target.littleEndian);
}

/** A trailing `T a[1]` as the flexible array that its values are. Its layout stays that of the declared member. */
function trailing(member: Member, record: RecordType, target: Target): Member {
  const type = peel(member.type, target, ["typedef"]);
  const isArray = type.kind === "array" || type.kind === "bytes" || type.kind === "chars";
  if (!isArray || record.kind !== "struct" || record.members.at(-1) !== member)
    throw new Fault("a count option is for an array, bytes or text that is the last member of a struct");
  const length = typeof member.count === "string" ? { member: member.count } : member.count;
  return { ...member, type: Object.freeze({ ...type, length }) };
}

/** A record's fields, without unnamed bit-fields. In a struct, an anonymous struct is replaced by its own fields. */
export function codedFieldsOf(record: RecordType, target: Target, codecOf: CodecOf): Field[] {
  const isUnion = record.kind === "union";
  return declaredFields(record, target, codecOf, 0).map((field, index, { length }) => {
    if (!field.codec.flexible || (!isUnion && index === length - 1)) return field;
    const codec = enclosed(field.codec, isUnion ? placementOf(record, target).size : undefined);
    return { ...field, codec, lifted: field.lifted && codec.lifted };
  });
}

function declaredFields(record: RecordType, target: Target, codecOf: CodecOf, startBit: number): Field[] {
  return placementOf(record, target).members.flatMap(({ member: declared, bitOffset: ownBitOffset }): Field[] => {
    const { name, bits, anonymous } = declared;
    const bitOffset = startBit + ownBitOffset;
    const step = anonymous ? "" : `.${name}`;
    if (anonymous && bits !== undefined) return [];
    try {
      const member = declared.count ? trailing(declared, record, target) : declared;
      const { type } = member;
      const inner = peel(type, target, ["typedef"]);
      if (anonymous && record.kind === "struct" && inner.kind === "struct")
        return declaredFields(inner, target, codecOf, bitOffset);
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

/** The codec for the raw integer of a count, a tag or a size. Undefined if the field is not an integer. */
export function integerIn({ member, bitOffset }: Field, target: Target): Codec | undefined {
  const scalar = scalarOf(member.type, target);
  if (!scalar || scalar.class === "float") return undefined;
  const integer = { ...scalar, class: "integer" } as const;
  if (!member.bits) return integerCodec(integer, isLittleEndian(scalar, target));
  return bitFieldCodec(integer, { shift: bitOffset % 8, width: member.bits }, target.littleEndian);
}

/** Writes a field from its record's value into zeroed memory. Returns false if any of it was left out. */
export function fillField(
  field: Field,
  bytes: DataView,
  at: number,
  holder: Holder,
  scope: PointerScope,
  linked: Linked,
): boolean {
  try {
    if (field.lifted) return field.lifted.fill(bytes, at + field.offset, holder, scope, linked);
    const value = memberOf(holder, field.name);
    if (field.codec.hides && restoreText(holder, field.name, value, field.codec, bytes, at + field.offset)) return true;
    if (value !== undefined) field.codec.write(bytes, at + field.offset, value, scope, linked);
    return value !== undefined;
  } catch (error) {
    throw within(error, field.step);
  }
}

/** Reads a field into its parent's value. */
export function assignField(
  field: Field,
  bytes: DataView,
  at: number,
  holder: Holder,
  scope: PointerScope,
  linked: Linked,
): void {
  try {
    if (field.lifted) {
      field.lifted.assign(bytes, at + field.offset, holder, scope, linked);
      return;
    }
    const old = memberOf(holder, field.name);
    const now = field.codec.update(bytes, at + field.offset, old, scope, linked);
    // A struct that was updated in place is not assigned again, since its parent may be frozen. Generated code agrees.
    if (now !== old || field.codec.shape?.kind !== "struct") holder[field.name] = now;
    if (field.codec.hides) keepText(holder, field.name, field.codec, bytes, at + field.offset, old);
  } catch (error) {
    throw within(error, field.step);
  }
}
