// Signatures that every run has, whatever its seed: the ones that FFIs are known to get wrong.
import type { Target } from "@offsetof/layout-core/targets";
import type { MemberSketch, RecordSketch, Signature, Sketch } from "./sketch.ts";

const members = (types: Sketch[]): MemberSketch[] => types.map((type) => ({ type }));
const struct = (...types: Sketch[]): RecordSketch => ({ kind: "struct", members: members(types) });
const union = (...types: Sketch[]): RecordSketch => ({ kind: "union", members: members(types) });
const array = (type: Sketch, length: number): Sketch => ({ kind: "array", type, length });
const times = (count: number, ...types: Sketch[]): Sketch[] => Array.from({ length: count }, () => types).flat();
/** Twice as an argument, between two scalars, and as the result. */
const through = (type: Sketch): Signature => ({ args: ["int", type, type, "double"], returns: type });

/** The salt sets the top bit of each byte, where a wrong sign would show. */
const hot = { warmUp: 30_000, salt: 129 };

const vec3 = struct("float", "float", "float");
const pair = struct("i64", "i64");
const bitFields: MemberSketch[] = [{ type: "uint", bits: 3 }, { type: "int", bits: 20 }, { type: "float" }];

const everywhere: Record<string, Signature> = {
  "packed-char-int": through({ ...struct("char", "int"), packed: true }),
  "packed-char-double": through({ ...struct("char", "double"), packed: true }),
  "double-then-int": through(struct("double", "int")),
  "int-then-double": through(struct("int", "double")),
  "three-floats": through(vec3),
  "four-doubles": through(struct(array("double", 4))),
  "three-bytes": through(struct(array("u8", 3))),
  "bit-fields": through({ kind: "struct", members: bitFields }),
  "over-aligned": through({ ...struct("float", "int"), align: 64 }),
  "nan-beside-a-float": { ...through(struct("float", "float")), nans: 0b10 },
  "nan-in-a-union": { ...through(union(array("float", 2), "double")), nans: 0b10 },
  "signalling-nans-in-a-union": { ...through(union(array("float", 4))), nans: 0xff, salt: 2 },
  "integer-registers-run-out": { args: [...times(5, "i64"), pair, "i64", pair, "i64"], returns: pair },
  "float-registers-run-out": { args: [...times(7, "double"), vec3, "float"], returns: vec3 },
  "small-values-on-the-stack": { args: [...times(8, "i64", "double"), ...times(3, "i8", "short", "float", "bool")] },
  "4-kib-record": through(struct(array("u8", 4096))),
  "127-parameters": { args: [...times(42, "int", "double", vec3), "u8"], returns: "i8" },
  "hot-scalars": { args: ["u32", "i8", "u64", "float", "address", "u16", "i64"], returns: "u32", ...hot },
  "hot-wide-result": { args: ["bool", "double"], returns: "u64", ...hot },
  "hot-records": { ...through(struct("float", "float", "i64")), nans: 0b10, ...hot },
  variadic: { args: ["int"], variadic: [...times(5, "float", "short", "double", "u64"), vec3], returns: "double" },
};

const beyondMsvc: Record<string, Signature> = {
  "128-bit-integers": through("i128"),
  "empty-record": through(struct()),
  "long-double-in-a-record": through(struct("longdouble", "longdouble")),
};

/** The named signatures that a target's compiler can declare. */
export function namedSignatures(target: Target): Readonly<Record<string, Signature>> {
  return target.compiler === "msvc" ? everywhere : { ...everywhere, ...beyondMsvc };
}
