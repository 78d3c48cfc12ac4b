// A C type as a compiler describes it. Qualifiers are left out: none changes how a value is passed.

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
  readonly members: readonly CMember[];
}
export interface CInteger extends Sized {
  readonly kind: "integer";
  readonly signed: boolean;
  /** The constants of an enum. */
  readonly values?: ReadonlyMap<string, bigint>;
}
export interface CPointer extends Sized {
  readonly kind: "pointer";
  readonly to: CType;
}
export interface CArray extends Sized {
  readonly kind: "array";
  readonly element: CType;
  readonly length: number | undefined;
}
export interface CFunction extends Sized {
  readonly kind: "function";
  /** Undefined for `f()`, which says nothing of them. */
  readonly parameters: readonly CType[] | undefined;
  readonly variadic: boolean;
  readonly returns: CType;
}
export interface CTypedef extends Sized {
  readonly kind: "typedef";
  readonly type: CType;
}
/** `other` is what `c` has no word for: complex numbers, vectors, `_Float16`. */
export interface CPlain extends Sized {
  readonly kind: "void" | "bool" | "float" | "other";
}

export type BareCType = CRecord | CInteger | CPointer | CArray | CFunction | CPlain;
export type CType = BareCType | CTypedef;

/** A type behind its typedefs. */
export function bare(type: CType): BareCType {
  let current = type;
  while (current.kind === "typedef") current = current.type;
  return current;
}

export function isCRecord(type: BareCType): type is CRecord {
  return type.kind === "struct" || type.kind === "union";
}
