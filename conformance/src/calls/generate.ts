// Seeded signatures. Most records are small and full of floats, since that is where the conventions have their rules.
import { extentOf } from "@offsetof/layout-core/layout/extent";
import type { Target } from "@offsetof/layout-core/targets";
import type { ScalarName } from "@offsetof/layout-core/types/model";
import { type Random, seeded } from "@offsetof/toolchain/fuzz/random";
import { randomNumeric } from "./generate-numeric.ts";
import { type MemberSketch, type RecordSketch, type Signature, type Sketch, typed } from "./sketch.ts";

const narrow = ["bool", "char", "schar", "uchar", "i8", "u8", "short", "ushort", "i16", "u16"] as const;
const middle = ["int", "uint", "i32", "u32", "wchar_t"] as const;
const wide = ["long", "ulong", "longlong", "i64", "u64", "size_t", "intptr_t", "address"] as const;
const bitFieldBases: readonly (readonly [ScalarName, number])[] = [
  ["bool", 1],
  ["uchar", 8],
  ["short", 16],
  ["int", 32],
  ["uint", 32],
  ["u64", 64],
];

class Sketcher {
  readonly random: Random;
  readonly target: Target;
  /** Empty records, arrays of no length, packed members and lowered alignment: what MSVC lacks. */
  readonly gnu: boolean;
  /** Whether this signature has the types of `randomNumeric`. */
  readonly numeric: boolean;

  constructor(random: Random, target: Target, numeric: boolean) {
    this.numeric = numeric;
    this.random = random;
    this.target = target;
    this.gnu = target.compiler !== "msvc";
  }

  sizeOf(sketch: Sketch): number {
    const [type] = typed({ args: [sketch] }, this.target).args;
    return type ? extentOf(type, this.target).size : 0;
  }

  scalar(): Sketch {
    const { chance, pick } = this.random;
    if (this.numeric && chance(0.5)) return randomNumeric(this.random, this.target);
    if (chance(0.4)) return pick(["float", "float", "double"]);
    if (chance(0.04) && this.target.align128) return pick(["i128", "u128"]);
    if (chance(0.04)) return { kind: "enum", value: pick([-1, 1, 300, 70_000]), packed: this.gnu && chance(0.5) };
    return pick(pick<readonly Sketch[]>([narrow, narrow, middle, wide]));
  }

  aligned(type: Sketch): Sketch {
    return { kind: "typedef", type, align: this.random.pick(this.gnu ? [1, 2, 4, 8, 16, 32] : [16, 32]) };
  }

  bitField(): MemberSketch {
    const { chance, pick, between } = this.random;
    const [type, most] = pick(bitFieldBases);
    if (chance(0.1)) return { type, bits: 0 };
    const bits = chance(0.25) ? Math.min(most, pick([8, 16, 32, 64])) : between(1, most);
    return { type, bits, ...(chance(0.1) && { anonymous: true }) };
  }

  member(leaf: () => Sketch, depth: number): MemberSketch {
    const { chance, pick, between } = this.random;
    if (this.gnu && chance(0.015)) return { type: { kind: "struct", members: [] } };
    let type = depth < 3 && chance(0.18) ? this.record(leaf, depth + 1) : leaf();
    if (chance(0.18)) type = { kind: "array", type, length: this.gnu && chance(0.07) ? 0 : between(1, 4) };
    else if (chance(0.03)) type = this.aligned(type);
    if (chance(0.03)) return { type, align: pick([2, 4, 8, 16, 16, 32]) };
    return this.gnu && chance(0.03) ? { type, packed: true } : { type };
  }

  record(leaf: () => Sketch, depth: number): RecordSketch {
    const { chance, pick, list } = this.random;
    const kind = chance(0.22) ? "union" : "struct";
    const bitFields = chance(0.15) ? 0.6 : 0.02;
    const members = list(pick([1, 1, 2, 2, 2, 3, 3, 4, 5]), () =>
      chance(bitFields) ? this.bitField() : this.member(leaf, depth),
    );
    const isNamed = members.some(({ bits, anonymous }) => bits !== 0 && !anonymous);
    if (!isNamed && !this.gnu) members.push({ type: leaf() });
    if (isNamed && depth === 0 && kind === "struct" && chance(0.02)) {
      members.push({ type: { kind: "array", type: leaf() } });
    }
    return {
      kind,
      members,
      ...(chance(0.1) ? { packed: true } : chance(0.08) && { pack: pick([1, 2, 4, 8]) }),
      ...(chance(0.06) && { align: pick([4, 8, 16, 16, 32, 64]) }),
    };
  }

  /** Members and gaps of one size, so that no gap could be taken for padding. */
  explicit(): RecordSketch {
    const { chance, pick, list, between } = this.random;
    const length = pick([4, 4, 8]);
    const member = (): MemberSketch => ({ type: pick<Sketch>(length === 4 ? ["float", "i32"] : ["double", "i64"]) });
    const gap: MemberSketch = { type: { kind: "array", type: "uchar", length }, reserved: true };
    const members = list(between(0, 3), () => (chance(0.4) ? gap : member()));
    members.splice(between(0, members.length), 0, member());
    return { kind: "struct", members, explicit: true };
  }

  large(): RecordSketch {
    const { chance, pick, between } = this.random;
    const length = chance(0.1) ? 4096 : between(17, 300);
    const filler: Sketch = chance(0.5)
      ? { kind: "array", type: "u8", length }
      : { kind: "array", type: pick(["float", "u32"]), length: Math.ceil(length / 4) };
    return { kind: "struct", members: [{ type: filler }, ...(chance(0.5) ? [{ type: this.scalar() }] : [])] };
  }

  /** A record that is tried again, a few times, until it is no larger than `size`. */
  within(size: number, leaf: () => Sketch): RecordSketch {
    for (let tries = 0; ; tries++) {
      const record = this.record(leaf, 0);
      if (this.sizeOf(record) <= (tries < 8 ? size : 1024)) return record;
    }
  }

  anyRecord(position: "argument" | "result"): Sketch {
    const { chance, pick } = this.random;
    if (chance(0.03)) return this.large();
    if (chance(0.03)) return this.explicit();
    if (chance(0.01) && this.gnu) return { kind: "struct", members: [] };
    if (chance(0.02) && (position === "argument" || this.numeric))
      return this.within(64, () => (chance(0.7) ? "longdouble" : this.scalar()));
    if (chance(0.3)) {
      const float = this.numeric ? randomNumeric(this.random, this.target) : pick(["float", "double"] as const);
      return this.within(this.numeric ? 64 : 40, () => float);
    }
    return this.within(chance(0.8) ? 16 : 128, () => this.scalar());
  }

  value(position: "argument" | "result", recordShare: number): Sketch {
    const type = this.random.chance(recordShare) ? this.anyRecord(position) : this.scalar();
    return this.random.chance(0.02) ? this.aligned(type) : type;
  }
}

/**
 * The signature that a seed and an index stand for on a target. Every third has complex numbers, vectors and the like,
 * unless `numeric` is false: MSVC cannot declare those, nor can other FFIs.
 */
export function generateSignature(
  seed: number,
  index: number,
  target: Target,
  numeric: boolean = target.compiler !== "msvc",
): Signature {
  const random = seeded(seed, index);
  const { chance, pick, list, between } = random;
  const sketcher = new Sketcher(random, target, numeric && index % 3 === 2);
  const many = chance(0.01);
  // Functions of a few scalars have paths of their own through a backend.
  const plain = chance(0.12);
  const argument = (): Sketch => sketcher.value("argument", plain ? 0 : many ? 0.15 : sketcher.numeric ? 0.4 : 0.6);
  // A run of scalars leaves the records after it with few registers, or none.
  const run = (type: Sketch): Sketch[] => (!plain && chance(0.3) ? list(between(3, 8), () => type) : []);
  const args = [
    ...run("i64"),
    ...run("double"),
    ...list(many ? between(65, 130) : between(0, plain ? 10 : 6), argument),
  ];
  const variadic = chance(0.15) && list(between(0, 8), argument);
  // va_start needs a last parameter that promotion leaves alone.
  if (variadic) args.push(pick(["int", "address", "double"]));
  return {
    args,
    ...(variadic && { variadic }),
    ...(chance(0.92) && { returns: sketcher.value("result", plain ? 0 : sketcher.numeric ? 0.5 : 0.8) }),
    salt: between(0, 250),
    ...(chance(0.25) && { nans: between(1, 255) }),
  };
}
