// Scalars and enums.
import { type Scalar, scalarOf } from "@offsetof/layout-core/layout/scalars";
import type { EnumType, Type } from "@offsetof/layout-core/types/model";
import { storageOf } from "@offsetof/layout-core/types/resolve";
import { bare, type CInteger, type CType } from "../dwarf/c-type.ts";
import { type Comparison, differ, once } from "./comparison.ts";
import { counted, kindInC, kindInModule, someOf, type Use, useInstead } from "./cures.ts";
import { integerAnswer } from "./measure.ts";

const orderWord = (littleEndian: boolean): string => (littleEndian ? "little-endian" : "big-endian");
const signWord = (signed: boolean): string => (signed ? "signed" : "unsigned");

/** Compares an enum's constants with those of `theirs`, or of the whole header. Those it lacks count if `needed`. */
export function compareConstants(
  ours: EnumType,
  theirs: CInteger | undefined,
  needed: boolean,
  path: string,
  at: Comparison,
): void {
  const { enumerators, macros } = at.header;
  for (const [name, value] of Object.entries(ours.values)) {
    const inC =
      theirs?.values?.get(name) ??
      enumerators.get(name) ??
      (macros.has(name) ? integerAnswer(name, at.measures) : undefined);
    if (inC === undefined) {
      const twin = [...(theirs?.values ?? [])].find(([other, its]) => its === BigInt(value) && !(other in ours.values));
      const cure = twin ? `C calls this value ${twin[0]}` : "remove it, or mend its spelling";
      if (needed && !macros.has(name))
        differ(at, `${path}.${name}`, "not in the header", ["no such constant", `${value}`], cure);
      continue;
    }
    // MSVC keeps every enumerator in an int, so that 0xFFFFFFFF is -1 there.
    const wraps = at.target.compiler === "msvc" && BigInt.asIntN(32, BigInt(value)) === inC && value < 2 ** 32;
    if (inC !== BigInt(value) && !wraps) differ(at, `${path}.${name}`, "value", [`${inC}`, `${value}`], `write ${inC}`);
  }
  const unnamed = [...(theirs?.values?.keys() ?? [])].filter((name) => !Object.hasOwn(ours.values, name));
  if (unnamed.length > 0) at.notes.push(`${path} leaves out ${someOf(unnamed)}`);
}

/** An enum's signedness is the compiler's choice. It does not matter while every constant reads the same. */
function readsTheSame(values: Iterable<number | bigint> | undefined, bits: number): boolean {
  return values !== undefined && [...values].every((value) => BigInt(value) >> BigInt(bits - 1) === 0n);
}

/** Compares a scalar or an enum. `bitWidth` is that of a bit-field. */
export function compareNumber(
  ours: Type,
  theirs: CType,
  path: string,
  at: Comparison,
  bitWidth?: number,
  use?: Use,
): void {
  const scalar = scalarOf(ours, at.target) as Scalar;
  const [stored, inC] = [storageOf(ours, at.target), bare(theirs)];
  const cure = (): string => useInstead(theirs, at.target, use);
  // A bit-field's declared size shows only in the layout, which is compared anyway.
  if (scalar.size !== inC.size && bitWidth === undefined && inC.size > 0) {
    differ(at, path, "size", [counted(inC.size, "byte"), counted(scalar.size, "byte")], cure());
  } else if (inC.kind !== scalar.class) {
    differ(at, path, "kind", [kindInC(theirs), kindInModule(ours, at.target)], cure());
  } else if ("swapped" in inC && !scalar.swapped) {
    differ(at, path, "byte order", [orderWord(!at.target.littleEndian), orderWord(at.target.littleEndian)], cure());
  } else if (inC.kind === "integer" && inC.signed !== scalar.signed && !inC.hasUnknownSign) {
    const values = inC.values?.values() ?? (stored.kind === "enum" ? Object.values(stored.values) : undefined);
    if (!readsTheSame(values, bitWidth ?? inC.size * 8)) {
      differ(at, path, "signedness", [signWord(inC.signed), signWord(scalar.signed)], cure());
    }
  }
  // A port in network order is a plain integer to C.
  if (scalar.swapped && !("swapped" in inC))
    at.notes.push(`C's type does not say that ${path} is ${orderWord(!at.target.littleEndian)}`);
  if (stored.kind !== "enum" || inC.kind !== "integer") return;
  const { values } = inC;
  const names = Object.keys(stored.values);
  if (values && !names.some((name) => values.has(name)) && names.some((name) => at.header.enumerators.has(name))) {
    differ(
      at,
      path,
      "enum",
      [theirs.spelling, stored.name],
      `none of its constants is one of ${theirs.spelling}: use that enum`,
    );
  } else if (values) once(stored, inC, path, at, (first, inner) => compareConstants(stored, inC, true, first, inner));
  else compareConstants(stored, inC, at.subject !== undefined, path, at);
}
