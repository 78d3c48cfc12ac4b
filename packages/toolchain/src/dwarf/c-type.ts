// A C type as a compiler describes it. Of the qualifiers, only a pointer to `const` is kept.

interface Sized {
  /** In bytes. An incomplete type, and an array without a length, has 0. */
  readonly size: number;
  /** As C would spell it. */
  readonly spelling: string;
}

export interface CMember {
  /** Undefined for an anonymous struct or union. */
  readonly name: string | undefined;
  readonly type: CType;
  /** From the start of the record, in allocation order. */
  readonly bitOffset: number;
  readonly bitWidth: number | undefined;
}

export interface CRecord extends Sized {
  readonly kind: "struct" | "union";
  readonly complete: boolean;
  /** Compilers leave out unnamed bit-fields. */
  readonly members: readonly CMember[];
  /** Given only where an attribute sets it. */
  readonly alignment: number | undefined;
  /** A `_Complex` number, with the members `re` and `im`. */
  readonly complex?: true;
}
interface CNumber extends Sized {
  /** GCC's `scalar_storage_order` attribute reverses its bytes. */
  readonly swapped?: true;
}
export interface CFloat extends CNumber {
  readonly kind: "float";
}
export interface CInteger extends CNumber {
  readonly kind: "integer";
  readonly signed: boolean;
  /** The debug information does not say whether it is signed, as for the parts of a complex integer. */
  readonly hasUnknownSign?: true;
  /** The constants of an enum. */
  readonly values?: ReadonlyMap<string, bigint>;
}
export interface CPointer extends Sized {
  readonly kind: "pointer";
  readonly to: CType;
  readonly toConst: boolean;
}
export interface CArray extends Sized {
  readonly kind: "array";
  readonly element: CType;
  readonly length: number | undefined;
  /** A SIMD vector. Its size may be more than that of its elements. */
  readonly vector?: true;
}
export interface CFunction extends Sized {
  readonly kind: "function";
  /** Undefined for `f()`, which says nothing of them. */
  readonly parameters: readonly CType[] | undefined;
  readonly variadic: boolean;
  readonly returns: CType;
  /** An attribute such as `ms_abi` gives it another calling convention. Only clang tells. */
  readonly isForeign: boolean;
}
export interface CTypedef extends Sized {
  readonly kind: "typedef";
  readonly type: CType;
  /** Given only where an attribute sets it. */
  readonly alignment: number | undefined;
}
/** `other` is what `c` has no word for: `_BitInt`, `__bf16`, decimal floats, `__float128` beside a long double. */
export interface CPlain extends Sized {
  readonly kind: "void" | "bool" | "other";
}

export type BareCType = CRecord | CInteger | CFloat | CPointer | CArray | CFunction | CPlain;
export type CType = BareCType | CTypedef;

/** A type behind its typedefs. */
export function bare(type: CType): BareCType {
  let current = type;
  while (current.kind === "typedef") current = current.type;
  return current;
}

/** The typedefs that lead to a type, outermost first. */
export function typedefsOf(type: CType): CTypedef[] {
  return type.kind === "typedef" ? [type, ...typedefsOf(type.type)] : [];
}

/** What an array of any number of dimensions holds. Any other type is its own element. */
export function elementOf(type: CType): CType {
  const inC = bare(type);
  return inC.kind === "array" && !inC.vector ? elementOf(inC.element) : type;
}

export function isCRecord(type: CType): type is CRecord {
  return type.kind === "struct" || type.kind === "union";
}
