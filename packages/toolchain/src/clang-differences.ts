// The shapes that clang lays out differently from a target's own compiler: MSVC, GCC or MinGW's GCC. For these,
// clang and libclang are no judge. A rule names a shape that can differ, not one that always does.
import { cachedPerTarget } from "@offsetof/layout-core/cache";
import { extentOf } from "@offsetof/layout-core/layout/extent";
import { type FamilyName, familyOf } from "@offsetof/layout-core/layout/place";
import { msvcPack } from "@offsetof/layout-core/layout/rules/quirks";
import { scalarOf } from "@offsetof/layout-core/layout/scalars";
import type { Target } from "@offsetof/layout-core/targets";
import type { Member, RecordType, Type } from "@offsetof/layout-core/types/model";
import { type Resolved, resolve, storageOf } from "@offsetof/layout-core/types/resolve";

export interface ClangDifference {
  readonly name: string;
  readonly families: readonly FamilyName[];
  /** What the target's compiler does, and clang does not. */
  readonly reason: string;
  /** Whether the type itself has the shape, whatever its parts have. */
  matches(type: Resolved, target: Target): boolean;
}

function anyMember(test: (member: Member, record: RecordType, target: Target) => unknown): ClangDifference["matches"] {
  return (type, target) => "members" in type && type.members.some((member) => test(member, type, target));
}

const isBitField = ({ bits }: Member): boolean => bits !== undefined;

/** Whether a typedef has changed a type's alignment. */
const isRealigned = (type: Type, target: Target): boolean =>
  extentOf(type, target).align !== extentOf(storageOf(type, target), target).align;

const isPacked = (member: Member, record: RecordType): boolean => Boolean(member.packed || record.packed);

/** Whether MSVC would lower a member's alignment to `align`, were it not required. */
function packsBelow(align: number, member: Member, record: RecordType, target: Target): boolean {
  // In C, only packing gets a member to a misaligned explicit offset.
  const isMisplaced = (member.offset ?? 0) % align !== 0;
  return (isPacked(member, record) || isMisplaced ? 1 : msvcPack(record.pack, target)) < align;
}

/** Whether a type, or an array's element, has an aligned attribute that asks for less than it has anyway. */
const asksForLess: (type: Type, target: Target) => boolean = cachedPerTarget((given: Type, target) => {
  const type = resolve(given, target);
  const { align, required } = extentOf(type, target);
  if ("align" in type && type.align && required < align) return true;
  return partsOf(type).some((part) => asksForLess(part, target));
});

export const clangDifferences: readonly ClangDifference[] = [
  {
    name: "aligned-bit-field",
    families: ["gcc", "mingw"],
    reason: "a bit-field with an alignment of its own, or of its typedef, moves and aligns its record by other rules",
    matches: anyMember((member, _, target) => isBitField(member) && (member.align || isRealigned(member.type, target))),
  },
  {
    name: "bit-field-in-union",
    families: ["mingw"],
    reason: "in a union MinGW treats a bit-field as GCC does, and clang as MSVC does",
    matches: anyMember((member, record) => isBitField(member) && record.kind === "union"),
  },
  {
    name: "packed-bit-field",
    families: ["mingw"],
    reason: "MinGW applies the packed attribute to a bit-field, and #pragma pack to one of zero width",
    matches: anyMember(
      (member, record) => isBitField(member) && (isPacked(member, record) || (record.pack && !member.bits)),
    ),
  },
  {
    name: "packed-aligned-bit-field",
    families: ["msvc"],
    reason: "MSVC rounds a record's size to a bit-field's own alignment only as far as packing allows",
    matches: anyMember(
      (member, record, target) =>
        isBitField(member) &&
        packsBelow(Math.max(member.align ?? 1, extentOf(member.type, target).required), member, record, target),
    ),
  },
  {
    name: "default-packing",
    families: ["msvc"],
    reason: "on arm64 MSVC packs to 8 unless told, which shows for a member that only a bit-field aligns further",
    matches: anyMember((member, record, target) => {
      const { align, required } = extentOf(member.type, target);
      return !record.pack && !isPacked(member, record) && Math.max(required, msvcPack(undefined, target)) < align;
    }),
  },
  {
    name: "misaligned-elements",
    families: ["msvc"],
    reason: "MSVC makes an array of a type whose size is no multiple of its alignment, and clang refuses or pads it",
    matches(type, target) {
      const element = "element" in type ? extentOf(type.element, target) : undefined;
      return element !== undefined && element.size % element.align !== 0;
    },
  },
  {
    name: "lowering-typedef",
    families: ["msvc", "mingw"],
    reason: "MSVC lets no typedef lower an alignment, and MinGW lets all do so, where clang does each in part",
    matches: (type, target) => type.kind === "typedef" && (type.align ?? Infinity) < extentOf(type.type, target).align,
  },
  {
    name: "packed-aligned-record",
    families: ["msvc"],
    reason: "under packing MSVC keeps the alignment that a record asked for, and clang all that it has",
    matches: anyMember(
      (member, record, target) =>
        packsBelow(extentOf(member.type, target).align, member, record, target) && asksForLess(member.type, target),
    ),
  },
  {
    name: "record-without-bytes",
    families: ["msvc"],
    reason: "a record whose members take no room gets another size",
    matches: (type, target) =>
      "members" in type && type.members.every(({ type: held, bits }) => (bits ?? extentOf(held, target).size) === 0),
  },
  {
    name: "small-integer-vector",
    families: ["gcc"],
    reason: "on i686 GCC aligns a vector of eight bytes of integers to 4",
    matches: (type, target) => "vector" in type && target.arch === "i686" && extentOf(type, target).size === 8,
  },
  {
    name: "wide-bool-bit-field",
    families: ["msvc"],
    reason: "MSVC takes a bool bit-field of more than one bit, and clang refuses it in C",
    matches: anyMember(({ type, bits = 0 }, _, target) => bits > 1 && scalarOf(type, target)?.class === "bool"),
  },
];

/** The types that lie inside a type's own bytes. */
export function partsOf(type: Resolved): readonly Type[] {
  if ("members" in type) return type.members.map((member) => member.type);
  return "element" in type ? [type.element] : "type" in type ? [type.type] : [];
}

const firstDifference: (type: Type, target: Target) => string | null = cachedPerTarget((given: Type, target) => {
  const type = resolve(given, target);
  const family = familyOf(target);
  const own = clangDifferences.find(({ families, matches }) => families.includes(family) && matches(type, target));
  return (
    own?.name ?? partsOf(type).reduce<string | null>((found, part) => found ?? firstDifference(part, target), null)
  );
});

/** The name of the first rule that a type or any of its parts falls under. The target must accept the type. */
export function clangDifference(type: Type, target: Target): string | undefined {
  return firstDifference(type, target) ?? undefined;
}
