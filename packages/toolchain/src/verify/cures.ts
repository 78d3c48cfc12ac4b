// Both sides of a mismatch in words, and what to write instead.
import { scalarOf } from "@offsetof/layout-core/layout/scalars";
import type { Target } from "@offsetof/layout-core/targets";
import type { Type } from "@offsetof/layout-core/types/model";
import { isPointer, storageOf } from "@offsetof/layout-core/types/resolve";
import { bare, type CType } from "../dwarf/c-type.ts";

export const counted = (count: number, unit: string): string => `${count} ${unit}${count === 1 ? "" : "s"}`;

/** A list of names that stays short. */
export const someOf = (names: readonly string[]): string =>
  names.slice(0, 4).join(", ") + (names.length > 4 ? ` and ${names.length - 4} more` : "");

const kindWords = {
  void: "void",
  bool: "a bool",
  integer: "an integer",
  float: "a float",
  pointer: "a pointer",
  array: "an array",
  struct: "a struct",
  union: "a union",
  function: "a function",
  opaque: "an opaque type",
};

export function kindInC(type: CType): string {
  const { kind, spelling } = bare(type);
  return kind === "other" ? spelling : kindWords[kind];
}

export function kindInModule(type: Type, target: Target): string {
  const stored = storageOf(type, target);
  if (isPointer(stored)) return kindWords.pointer;
  if (stored.kind === "chars" || stored.kind === "bytes") return kindWords.array;
  return kindWords[scalarOf(type, target)?.class ?? (stored.kind as keyof typeof kindWords)];
}

/** The scalars of `c` by the names that GCC, clang and the standard headers give them. */
const scalars: readonly (readonly [RegExp, string])[] = [
  [/^(size_t|ssize_t|u?intptr_t|wchar_t|char|int|float|double)$/, "$1"],
  [/^int(\d+)_t$/, "i$1"],
  [/^uint(\d+)_t$/, "u$1"],
  [/^(s|u)(?:igned|nsigned) char$/, "$1char"],
  [/^unsigned int$/, "uint"],
  [/^(short|long)( long)?(?: int)?$/, "$1$2"],
  [/^(?:unsigned (short|long|long long)|(short|long|long long) unsigned int)$/, "u$1$2"],
  [/^long double$/, "longdouble"],
];

/** How to write a C type with `c`. */
export function suggestion(type: CType): string {
  const named = scalars.find(([pattern]) => pattern.test(type.spelling));
  if (named) return `c.${type.spelling.replace(...named).replace(" ", "")}`;
  switch (type.kind) {
    case "typedef":
      return suggestion(type.type);
    case "integer":
      return type.values ? "c.enum" : `c.${type.signed ? "i" : "u"}${type.size * 8}`;
    case "float":
      return type.size === 4 ? "c.float" : type.size === 8 ? "c.double" : "c.longdouble";
    case "pointer": {
      const to = bare(type.to);
      if (to.kind === "function") return "c.fn";
      return to.spelling === "char" ? "c.string or c.address" : to.kind === "void" ? "c.address" : "c.ptr or c.address";
    }
    case "array": {
      const length = type.length === undefined ? [] : [type.length];
      if (bare(type.element).spelling === "char") return `c.chars(${length}) or c.bytes(${length})`;
      return `c.array(${[suggestion(type.element), ...length].join(", ")})`;
    }
    case "function":
      return "c.fn";
    case "other":
      return `c.bytes(${type.size})`;
    default:
      return `c.${type.kind}`;
  }
}

/** The cure for a wrong type: what C has, and its name in `c`. */
export function useInstead(type: CType): string {
  const { spelling } = bare(type);
  return `C has ${type.spelling}${spelling === type.spelling ? "" : ` (${spelling})`}: use ${suggestion(type)}`;
}
