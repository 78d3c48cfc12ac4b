// Structs, unions and their members.
import { show } from "../show.ts";
import { define, expectName, expectOptions, expectTable, expectType, type Rule, rules } from "./define.ts";
import type {
  Infer,
  Input,
  MemberOf,
  Members,
  OneArm,
  OneMember,
  RecordValue,
  StructInput,
  UnionInput,
} from "./infer.ts";
import type { Member, MemberOptions, RecordOptions, RecordType, Type } from "./model.ts";
import { expectLength } from "./sequences.ts";
import type { TraitsOf } from "./traits.ts";

const memberRules: Record<keyof MemberOptions, Rule> = {
  bits: rules.count,
  align: rules.alignment,
  packed: rules.flag,
  offset: rules.count,
  anonymous: rules.flag,
  default: ['"size"', (value) => value === "size"],
  count: ["a member's name or { member, unit }", (value) => typeof value === "string" || "member" in Object(value)],
};
const recordRules: Record<keyof RecordOptions, Rule> = {
  pack: ["1, 2, 4, 8 or 16", (value) => [1, 2, 4, 8, 16].includes(value as number)],
  packed: rules.flag,
  align: rules.alignment,
  size: rules.count,
  base: rules.text,
};

/** A member with more to say than its type. */
export function member<T extends Type, const Options extends MemberOptions>(
  type: T,
  options: Options,
): MemberOf<T, Options> {
  expectType(type, "c.member");
  expectOptions(options, memberRules, "c.member");
  expectLength(options.count, "c.member");
  return Object.freeze({ kind: "member", type, options: Object.freeze({ ...options }) });
}

/** A bit-field: `T name : width`. A width of 0 is unnamed. */
export function bits<T extends Type, const Width extends number>(type: T, width: Width): MemberOf<T, { bits: Width }> {
  if (width === undefined) throw new TypeError("c.bits: expected a width as the second argument");
  return member(type, { bits: width });
}

function toMember(name: string, given: unknown, owner: string): Member {
  if ((given as MemberOf | undefined)?.kind !== "member") {
    return Object.freeze({ name, type: expectType(given, `${owner}.${name}`) });
  }
  const { type, options } = given as MemberOf;
  return Object.freeze({ ...options, ...(options.bits === 0 && { anonymous: true }), name, type });
}

function record<T>(kind: "struct" | "union", given: string, table: Members, options: RecordOptions): T {
  const name = given === "" ? `unnamed ${kind}` : expectName(given, `c.${kind}`);
  expectOptions(options, recordRules, name);
  const placed = (it: Member): Member => {
    if (it.type.kind !== "fn") return it;
    return Object.freeze({
      ...it,
      type: Object.freeze({ ...it.type, place: { record: () => made, member: it.name } }),
    });
  };
  const members = Object.freeze(expectTable(table, name).map(([key, value]) => placed(toMember(key, value, name))));
  if (options.base !== undefined && (options.base !== members[0]?.name || members[0].offset))
    throw new TypeError(`${name}: base must name the member that the record starts with, got ${show(options.base)}`);
  const made: RecordType = define(
    { ...options, kind, name, members },
    members.map(({ type }) => type),
  );
  return made as T;
}

// With these names, a declaration file lists a record's members once and not three times.
/** What `c.struct` gives. */
export type Struct<M, Name, Base = never> = Type<
  RecordValue<M>,
  StructInput<M>,
  { name: Name; members: M; base: Base }
>;
/** What `c.union` gives. */
export type Union<M, Name, Base = never> = Type<RecordValue<M>, UnionInput<M>, { name: Name; members: M; base: Base }>;

/**
 * A struct. Its members lie in the order in which they are written.
 *
 * Writing a struct zeroes its padding and the members that are left out, and reads each getter once. The struct's name
 * may be any string. A member's name is a C identifier other than `__proto__`.
 */
export function struct<M extends Members, Name extends string = string, Base extends string = never>(
  name: Name,
  members: M,
  options: Omit<RecordOptions, "base"> & { readonly base?: Base } = {},
): Struct<M, Name, NoInfer<Base>> {
  return record("struct", name, members, options);
}

/**
 * A union: written with exactly one member, and read with each member decoded on access.
 *
 * In a value that was read, the members that would follow a pointer are not enumerable.
 */
export function union<M extends Members, Name extends string = string, Base extends string = never>(
  name: Name,
  members: M,
  options: Omit<RecordOptions, "base"> & { readonly base?: Base } = {},
): Union<M, Name, NoInfer<Base>> {
  return record("union", name, members, options);
}

type TagValue = number | bigint;
type Cases<T> = { readonly [K in keyof Infer<T>]?: TagValue | readonly TagValue[] };
type Arms<T, C> = OneArm<Infer<T>, keyof C & keyof Infer<T>>;
type OneInput<T> = TraitsOf<T> extends { readonly members: infer M } ? OneMember<M> : Exclude<Input<T>, Infer<T>>;

export interface Tagged<T, Tag, C> extends Type<Arms<T, C>, OneInput<T> | Arms<T, C>> {
  readonly kind: "tagged";
  /** For the type checker only. */
  readonly "~union"?: T;
  /** For the type checker only: which tag goes with which arm. */
  readonly "~cases"?: {
    [K in keyof C & keyof Infer<T>]: {
      tag: Tag;
      is: C[K] extends readonly (infer Each)[] ? Each : C[K];
      arm: Pick<Infer<T>, K>;
    };
  }[keyof C & keyof Infer<T>];
}

/**
 * A union whose member in use is told by a sibling member or a parameter: `cases` gives each member's tag.
 *
 * `tag` is the sibling's name or `{ arg }`, and a member may have a list of tags. Any tag that is not listed is an
 * error, so use a plain union where some tags have no data.
 */
export function tagged<T extends Type, const Tag extends string | { readonly arg: number }, const C extends Cases<T>>(
  type: T,
  tag: Tag,
  cases: C,
): Tagged<T, Tag, C> {
  expectType(type, "c.tagged");
  if (typeof tag !== "string" && !rules.count[1](tag?.arg)) {
    throw new TypeError(`c.tagged: a tag is a member's name or { arg }, got ${show(tag)}`);
  }
  const seen = new Set<bigint>();
  const tagValue = (value: unknown, arm: string): bigint => {
    if (typeof value !== "bigint" && !Number.isSafeInteger(value)) {
      throw new TypeError(`c.tagged: ${arm}: expected an integer, got ${show(value)}`);
    }
    const integer = BigInt(value as TagValue);
    if (seen.has(integer)) throw new TypeError(`c.tagged: ${arm}: the tag ${integer} is used twice`);
    seen.add(integer);
    return integer;
  };
  const table = expectTable(cases, "c.tagged").map(([arm, values]) => [
    arm,
    Object.freeze([values].flat().map((value) => tagValue(value, arm))),
  ]);
  const link = Object.freeze(typeof tag === "string" ? { member: tag } : { arg: tag.arg });
  return define({ kind: "tagged", type, tag: link, cases: Object.freeze(Object.fromEntries(table)) }, [type]);
}
