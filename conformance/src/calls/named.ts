// Signatures that every run has, whatever its seed: the ones that FFIs are known to get wrong.
import type { Target } from "@offsetof/layout-core/targets";
import type { ScalarName } from "@offsetof/layout-core/types/model";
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

const complex = (type: ScalarName): Sketch => ({ kind: "complex", type });
const vector = (type: ScalarName, length: number): Sketch => ({ kind: "vector", type, length });
const big = (type: ScalarName): Sketch => ({ kind: "bigEndian", type });
const m128 = vector("float", 4);
const numbers = ["float16", "longdouble", complex("float"), complex("double"), complex("longdouble"), m128] as const;

const numerics: Record<string, Signature> = {
  "complex-float": through(complex("float")),
  "complex-double": through(complex("double")),
  "complex-long-double": through(complex("longdouble")),
  "long-double": through("longdouble"),
  "record-of-one-long-double": through(struct("longdouble")),
  float16: through("float16"),
  "three-float16s": through(struct(array("float16", 3))),
  "vector-of-16-bytes": through(m128),
  "vector-of-8-bytes": through(vector("i64", 1)),
  "four-vectors": through(struct(array(m128, 4))),
  "vector-over-an-integer": through(union(m128, "i64")),
  "vector-registers-run-out": { args: [...times(9, m128), "float", m128], returns: m128 },
  "big-endian": {
    args: [big("i16"), big("float"), ...times(8, big("u32"), big("double"))],
    returns: big("i16"),
    salt: 129,
  },
  "variadic-numbers": { args: ["int"], variadic: times(3, ...numbers), returns: "longdouble" },
  // The x87's stack has eight places, so a result that is left there shows after as many calls.
  "hot-long-double": { args: ["longdouble"], returns: complex("longdouble"), ...hot },
  "hot-numbers": { args: [big("u64"), "float16", complex("double"), m128], returns: big("u32"), ...hot },
};

/** The named signatures that a target's compiler can declare. `numeric` is as for `generateSignature`. */
export function namedSignatures(
  target: Target,
  numeric: boolean = target.compiler !== "msvc",
): Readonly<Record<string, Signature>> {
  return { ...everywhere, ...(target.compiler !== "msvc" && beyondMsvc), ...(numeric && numerics) };
}
