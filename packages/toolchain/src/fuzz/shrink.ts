// Makes a failing type smaller for as long as it still fails.
import { c, type Target, type Type } from "@offsetof/layout-core";
import type { Member, RecordType } from "@offsetof/layout-core/types/model";
import { resolve } from "@offsetof/layout-core/types/resolve";
import { rebuilt } from "./rebuild.ts";

/** Each is simpler than those after it, and than any other type. */
const plainTypes: readonly Type[] = [c.char, c.int, c.longlong];

function simplerMembers(member: Member, target: Target): Member[] {
  const { bits = 0, anonymous } = member;
  const options = (["align", "packed", "offset"] as const).filter(
    (key) => member[key] !== undefined && member[key] !== false,
  );
  const widths = [...new Set([1, bits >> 1, bits - 1])].filter((width) => width > 0 && width < bits);
  return [
    ...options.map((key) => ({ ...member, [key]: undefined })),
    ...(anonymous && member.bits !== 0 ? [{ ...member, anonymous: false }] : []),
    ...(member.bits === undefined ? [] : [{ ...member, bits: undefined, anonymous: false }]),
    ...simpler(member.type, target).map((type) => ({ ...member, type })),
    ...widths.map((width) => ({ ...member, bits: width })),
  ];
}

function simplerRecords(record: RecordType, target: Target): Type[] {
  const { members } = record;
  const options = (["pack", "packed", "align", "size"] as const).filter((key) => record[key]);
  return [
    ...members.map(({ type }) => type),
    ...members.map((_, at) => rebuilt(record, { members: members.toSpliced(at, 1) })),
    ...options.map((key) => rebuilt(record, { [key]: undefined })),
    ...members.flatMap((member, at) =>
      simplerMembers(member, target).map((other) => rebuilt(record, { members: members.with(at, other) })),
    ),
  ];
}

/** The types that are one step simpler, the boldest steps first. */
export function simpler(given: Type, target: Target): Type[] {
  const type = resolve(given, target);
  const plainer = plainTypes.slice(0, plainTypes.includes(type) ? plainTypes.indexOf(type) : undefined);
  switch (type.kind) {
    case "struct":
    case "union":
      return type.complex ? plainer : [...plainer, ...simplerRecords(type, target)];
    case "typedef":
      return [
        type.type,
        ...simpler(type.type, target).map((inner) => c.typedef(type.name, inner, { align: type.align })),
      ];
    case "array":
      if (type.vector) return plainer;
      return [
        type.element,
        ...(type.length === 1 ? [] : [c.array(type.element, 1)]),
        ...simpler(type.element, target).map((inner) => c.array(inner, type.length)),
      ];
    default:
      return plainer;
  }
}

/** A type none of whose simpler forms fails. `firstFailing` tries a whole round at once, as that is one compile. */
export function shrink(type: Type, target: Target, firstFailing: (types: readonly Type[]) => Type | undefined): Type {
  let smallest = type;
  for (let next: Type | undefined = type; next; next = firstFailing(simpler(smallest, target))) smallest = next;
  return smallest;
}
