// A spec's layout against the C library's report.
import { layoutOf, type Target, type Type } from "@offsetof/layout-core";
import type { Spec } from "@offsetof/layout-core/canonical/spec";
import { scalarOf } from "@offsetof/layout-core/layout/scalars";
import { isPointer, storageOf } from "@offsetof/layout-core/types/resolve";
import type { Difference } from "../../differences.ts";
import type { ForeignLayout } from "../../foreign/adapter.ts";
import { partsOf } from "../../parts.ts";
import type { NativeMember, NativeSample } from "./native-report.ts";

const differing = (path: string, expected: string, actual: string): Difference[] =>
  expected === actual ? [] : [{ path, expected, actual }];

const amount = (bits: number): string =>
  bits % 8 ? `${bits} ${bits === 1 ? "bit" : "bits"}` : `${bits / 8} ${bits === 8 ? "byte" : "bytes"}`;
const place = (bits: number): string => `offset ${Math.floor(bits / 8)}${bits % 8 ? `, bit ${bits % 8}` : ""}`;

function kindOf(type: Type, target: Target): NativeMember["kind"] {
  const scalar = scalarOf(type, target);
  if (!scalar) return isPointer(storageOf(type, target)) ? "pointer" : "whole";
  return scalar.class === "integer" ? (scalar.signed ? "signed" : "unsigned") : scalar.class;
}

function membersOf(samples: readonly NativeSample[]): Map<string, NativeMember> {
  return new Map(samples.flatMap(({ type, members }) => members.map((member) => [`${type}.${member.path}`, member])));
}

function extentDifferences({ type, size, align }: NativeSample, actual: ForeignLayout): Difference[] {
  return [
    ...differing(type, `size ${size}`, `size ${actual.size}`),
    ...differing(type, `alignment ${align}`, `alignment ${actual.align}`),
  ];
}

/** Size, alignment, and each member's place, size and kind. A member that only one side has differs too. */
export function layoutDifferences(
  { name, type }: Spec,
  samples: readonly NativeSample[],
  target: Target,
): Difference[] {
  const extent = extentDifferences(samples[0] as NativeSample, layoutOf(type, target));
  const inC = membersOf(samples);
  const ours = new Map(partsOf(type, target, name).map((part) => [part.path, part]));
  const members = [...inC].flatMap(([path, { kind, bitOffset, bitSize }]): Difference[] => {
    const part = ours.get(path);
    if (!part) return [{ path, expected: `a member at ${place(bitOffset)}`, actual: "none" }];
    const found = [
      ...differing(path, place(bitOffset), place(part.bitOffset)),
      ...differing(path, amount(bitSize), amount(part.bitSize)),
      ...differing(path, kind, kindOf(part.type, target)),
    ];
    const widenedBool = kind === "bool" && bitSize === 8 && part.bitSize > 8;
    return widenedBool
      ? found.map((it, at) => (at ? it : { ...it, cure: "C's bool is one byte: use c.bool, not BOOL" }))
      : found;
  });
  const extra = [...ours.values()].filter(({ path, opened }) => !opened && !inC.has(path));
  return [...extent, ...members, ...extra.map(({ path }) => ({ path, expected: "no such member", actual: "one" }))];
}

/** The same for another FFI's layout, which has only the outermost members' offsets. */
export function foreignLayoutDifferences(layout: ForeignLayout, samples: readonly NativeSample[]): Difference[] {
  const first = samples[0] as NativeSample;
  const inC = membersOf(samples);
  const members = layout.members.flatMap(({ name, offset }) => {
    const member = inC.get(`${first.type}.${name}`);
    const expected = member ? `offset ${Math.floor(member.bitOffset / 8)}` : "no such member";
    return differing(`${first.type}.${name}`, expected, `offset ${offset}`);
  });
  return [...extentDifferences(first, layout), ...members];
}
