// Both sides of a mismatch in words, and what to write instead.
import { c } from "@offsetof/layout-core";
import { scalarOf } from "@offsetof/layout-core/layout/scalars";
import type { Target } from "@offsetof/layout-core/targets";
import type { ScalarName, Type } from "@offsetof/layout-core/types/model";
import { isPointer, storageOf } from "@offsetof/layout-core/types/resolve";

import { bare, type CPointer, type CType, isCRecord } from "../dwarf/c-type.ts";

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
  const inC = bare(type);
  return inC.kind === "other" || "complex" in inC || "vector" in inC ? inC.spelling : kindWords[inC.kind];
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

/** Bytes can stand for a type in memory, but not for one that is passed as a "value". */
export type Use = "value" | "memory";

/** The scalar of this name, unless the header has its own idea of it, as in `typedef int size_t`. */
function namedScalar(type: CType, target: Target): string | undefined {
  const named = scalars.find(([pattern]) => pattern.test(type.spelling));
  const name = named && type.spelling.replace(...named).replace(" ", "");
  if (!name || !Object.hasOwn(c, name)) return undefined;
  const [inC, ours] = [bare(type), scalarOf(c[name as ScalarName], target)];
  const isSame =
    ours?.class === inC.kind && ours.size === inC.size && (inC.kind !== "integer" || ours.signed === inC.signed);
  return isSame ? `c.${name}` : undefined;
}

function pointerSuggestion({ to, toConst }: CPointer): string {
  const inC = bare(to);
  if (inC.kind === "function") return "c.fn";
  if (inC.kind === "void") return "c.address";
  if (isCRecord(inC) && !inC.complete) return "c.handle or c.address";
  if (toConst) return inC.spelling === "char" ? "c.string or c.address" : "c.ptr or c.address";
  if (inC.spelling === "char") return "c.address, or c.string if C does not write to it";
  return "c.address, or c.ptr, c.out or c.inout as the data goes";
}

function inTargetOrder(type: CType, target: Target, use?: Use): string {
  const named = namedScalar(type, target);
  if (named) return named;
  switch (type.kind) {
    case "typedef":
      return inTargetOrder(type.type, target, use);
    case "integer":
      return type.values ? "c.enum" : `c.${type.signed ? "i" : "u"}${type.size * 8}`;
    case "float":
      return `c.${{ 2: "float16", 4: "float", 8: "double" }[type.size] ?? "longdouble"}`;
    case "pointer":
      return pointerSuggestion(type);
    case "array": {
      const length = type.length === undefined ? [] : [type.length];
      if (bare(type.element).spelling === "char" && !type.vector) return `c.chars(${length}) or c.bytes(${length})`;
      return `c.${type.vector ? "vector" : "array"}(${[suggestion(type.element, target), ...length].join(", ")})`;
    }
    case "function":
      return "c.fn";
    case "other":
      return use === "value" ? "a C wrapper that takes it by pointer" : `c.bytes(${type.size})`;
    default: {
      const part = type.kind === "struct" && type.complex ? type.members[0] : undefined;
      return part ? `c.complex(${suggestion(part.type, target)})` : `c.${type.kind}`;
    }
  }
}

/** How to write a C type with `c`. */
export function suggestion(type: CType, target: Target, use?: Use): string {
  const plain = inTargetOrder(type, target, use);
  return "swapped" in bare(type) ? `c.${target.littleEndian ? "big" : "little"}Endian(${plain})` : plain;
}

/** The cure for a wrong type: what C has, and its name in `c`. */
export function useInstead(type: CType, target: Target, use?: Use): string {
  const { spelling } = bare(type);
  return `C has ${type.spelling}${spelling === type.spelling ? "" : ` (${spelling})`}: use ${suggestion(type, target, use)}`;
}
