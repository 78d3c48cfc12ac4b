// A generated signature as JSON: small enough to shrink, and able to travel to a worker.
import { c } from "@offsetof/layout-core";
import { placementOf } from "@offsetof/layout-core/layout/extent";
import type { Target } from "@offsetof/layout-core/targets";
import type { MemberOptions, RecordOptions, RecordType, ScalarName, Type } from "@offsetof/layout-core/types/model";

export type Sketch = ScalarName | "address" | NumericSketch | ArraySketch | TypedefSketch | EnumSketch | RecordSketch;

export type NumericSketch =
  | { readonly kind: "complex" | "bigEndian"; readonly type: ScalarName }
  | { readonly kind: "vector"; readonly type: ScalarName; readonly length: number };
export interface ArraySketch {
  readonly kind: "array";
  readonly type: Sketch;
  /** Absent for a flexible array. */
  readonly length?: number;
}
export interface TypedefSketch {
  readonly kind: "typedef";
  readonly type: Sketch;
  readonly align: number;
}
export interface EnumSketch {
  readonly kind: "enum";
  readonly value: number;
  readonly packed: boolean;
}
export interface MemberSketch extends Pick<MemberOptions, "bits" | "align" | "packed" | "anonymous"> {
  readonly type: Sketch;
  /** In an explicit record: C declares it, and our description leaves a gap. */
  readonly reserved?: boolean;
}
export interface RecordSketch extends Pick<RecordOptions, "pack" | "packed" | "align"> {
  readonly kind: "struct" | "union";
  readonly members: readonly MemberSketch[];
  /** Our description gives every offset and the size. */
  readonly explicit?: boolean;
}

export interface Signature {
  readonly args: readonly Sketch[];
  readonly variadic?: readonly Sketch[];
  readonly returns?: Sketch;
  /** Where the numbering of the bytes starts. */
  readonly salt?: number;
  /** Bit n turns word n of every eight into the top of a NaN. */
  readonly nans?: number;
  /** Calls before the one whose result is compared, so that an optimising compiler takes over. */
  readonly warmUp?: number;
}

/** A signature in our types. */
export interface Typed {
  readonly args: readonly Type[];
  readonly variadic?: readonly Type[];
  readonly returns?: Type;
}

function explicitTwin(plain: RecordType, sketch: RecordSketch, target: Target): Type {
  const { members, size } = placementOf(plain, target);
  const kept = members.filter((_, index) => !sketch.members[index]?.reserved);
  const placed = kept.map(({ member, bitOffset }) => [member.name, c.member(member.type, { offset: bitOffset / 8 })]);
  return c.struct(plain.name, Object.fromEntries(placed), { size });
}

/** The types of a signature, as we describe them or as C declares them. The two differ in explicit records only. */
export function typed(signature: Signature, target: Target, side: "ours" | "c" = "ours"): Typed {
  let named = 0;

  function recordOf(sketch: RecordSketch): Type {
    const { kind, members, explicit, ...options } = sketch;
    const table = members.map(({ type, reserved: _, ...more }, index) => [`m${index}`, c.member(typeOf(type), more)]);
    const plain = c[kind](`${kind === "union" ? "U" : "S"}${named++}`, Object.fromEntries(table), options);
    return explicit && side === "ours" ? explicitTwin(plain as Type as RecordType, sketch, target) : plain;
  }

  function typeOf(sketch: Sketch): Type {
    if (typeof sketch === "string") return c[sketch];
    switch (sketch.kind) {
      case "complex":
      case "bigEndian":
        return c[sketch.kind](c[sketch.type] as Type);
      case "vector":
        return c.vector(c[sketch.type], sketch.length);
      case "array":
        return c.array(typeOf(sketch.type), sketch.length);
      case "typedef":
        return c.typedef(`T${named++}`, typeOf(sketch.type), { align: sketch.align });
      case "enum":
        return c.enum(`E${named}`, { [`E${named++}_A`]: sketch.value }, { packed: sketch.packed });
      default:
        return recordOf(sketch);
    }
  }

  const { args, variadic, returns } = signature;
  return {
    args: args.map(typeOf),
    ...(variadic && { variadic: variadic.map(typeOf) }),
    ...(returns && { returns: typeOf(returns) }),
  };
}

/** The fixed arguments, then the variadic ones. */
export function argumentsOf<T>({ args, variadic = [] }: { args: readonly T[]; variadic?: readonly T[] }): T[] {
  return [...args, ...variadic];
}
