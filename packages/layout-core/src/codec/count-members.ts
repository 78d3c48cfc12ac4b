// Members whose length or tag is kept in another member of the same struct.
import { Fault, within } from "../fault.ts";
import type { Target } from "../targets.ts";
import { type Codec, type Field, type Holder, type Linked, nowhere } from "./codec.ts";
import { integerIn } from "./fields.ts";
import { memberOf } from "./holders.ts";

/** The member that holds a count or a tag. */
export interface CountMember {
  readonly field: Field;
  /** The codec for its raw integer, without any conversion. */
  readonly integer: Codec;
  /** The members that it describes. */
  readonly counted: Field[];
  isTag: boolean;
}

/** A struct's member, with the member that holds its count or tag. */
export interface LinkedField extends Field {
  readonly count: CountMember | undefined;
  /** Its index in `count.counted`. */
  readonly nth: number;
}

export function linkCounts(fields: readonly Field[], target: Target): LinkedField[] {
  const byName = new Map(fields.map((field) => [field.name, field]));
  const counts = new Map<Field, CountMember>();
  return fields.map((field) => {
    const link = field.codec.dependence?.link;
    if (!link) return { ...field, count: undefined, nth: 0 };
    const other = "member" in link ? byName.get(link.member) : undefined;
    const integer = other && integerIn(other, target);
    if (!integer) {
      const reason =
        "member" in link
          ? `its length or tag is to be in ${link.member}, which is not an integer member of the same struct`
          : "a member's length or tag cannot be in a parameter: name a member beside it";
      throw within(new Fault(reason), field.step);
    }
    const count = counts.get(other) ?? { field: other, integer, counted: [], isTag: false };
    counts.set(other, count);
    count.counted.push(field);
    if (field.codec.dependence?.isTag) count.isTag = true;
    return { ...field, count, nth: count.counted.length - 1 };
  });
}

/** The counts and tags of a struct, each once. */
export const countsIn = (fields: readonly LinkedField[]): CountMember[] => [
  ...new Set(fields.flatMap(({ count }) => count ?? [])),
];

export const storedCount = ({ integer, field }: CountMember, bytes: DataView, at: number): Linked =>
  integer.read(bytes, at + field.offset, nowhere) as Linked;

/** Writes a count as a `number` if possible, since only the codecs of 64 bits and more take a bigint. */
export function storeCount({ integer, field }: CountMember, bytes: DataView, at: number, value: number | bigint): void {
  try {
    integer.write(bytes, at + field.offset, Number.isSafeInteger(Number(value)) ? Number(value) : value, nowhere);
  } catch (error) {
    throw within(error, field.step);
  }
}

/** The `linked` for a field's codec: its count or tag in memory, or else the bytes of `room` that are left for it. */
export function linkedAt(field: LinkedField, bytes: DataView, at: number, room: Linked): Linked {
  if (field.count) return storedCount(field.count, bytes, at);
  return room === undefined || !field.codec.flexible ? undefined : Number(room) - field.offset;
}

/** A count or tag as the user gave it, with the members that it describes. Read once, so that a getter runs once. */
export interface CountValues {
  readonly given: unknown;
  /** The values of the members that it describes, in their order. */
  readonly parts: unknown[];
}

/** A field's value. An anonymous union has none of its own: its members are in `holder`. */
export const partOf = (field: Field, holder: Holder): unknown => (field.lifted ? holder : memberOf(holder, field.name));

export const valuesOf = ({ field, counted }: CountMember, holder: Holder): CountValues => ({
  given: memberOf(holder, field.name),
  parts: counted.map((each) => partOf(each, holder)),
});

/** The count or tag that a field's value needs. Undefined for a member that is left out or NULL. */
export function impliedBy(field: Field, value: unknown): Linked {
  try {
    return value === undefined || value === null ? undefined : field.codec.dependence?.implied(value);
  } catch (error) {
    throw within(error, field.step);
  }
}

/** The count or tag to fill in for these values of its members. Throws if two arrays need different counts. */
export function impliedCount({ field, counted }: CountMember, parts: readonly unknown[]): Linked {
  let found: Linked;
  let by: Field | undefined;
  for (let nth = 0; nth < counted.length; nth++) {
    const each = counted[nth] as Field;
    const implied = impliedBy(each, parts[nth]);
    if (implied === undefined) continue;
    if (by && implied !== found && !each.codec.dependence?.isTag) {
      const reason = `it is left out, and ${by.name} needs ${found} but ${each.name} needs ${implied}: give ${field.name}`;
      throw within(new Fault(reason, RangeError), field.step);
    }
    found = implied;
    by = each;
  }
  return found;
}
