// Random types for a target, leaning to the hard ones: bit-fields, packing, alignment and their mixtures.
// A few in a hundred are types that the compiler must refuse.
import { c, type Target, type Type } from "@offsetof/layout-core";
import { hasFloat16, padsVectors } from "@offsetof/layout-core/layout/rules/quirks";
import { scalarOf } from "@offsetof/layout-core/layout/scalars";
import type { Members } from "@offsetof/layout-core/types/infer";
import type { MemberOptions } from "@offsetof/layout-core/types/model";
import type { Random } from "./random.ts";

const usualIntegers: Type[] = [c.char, c.uchar, c.short, c.ushort, c.int, c.uint, c.long, c.longlong, c.ulonglong];
const plainIntegers: Type[] = [
  ...[c.schar, c.wchar_t, c.i8, c.u8, c.i16, c.u16, c.i32, c.u32],
  ...[c.ulong, c.i64, c.u64, c.size_t, c.ssize_t, c.intptr_t, c.uintptr_t],
];
const otherIntegers: Type[] = [c.bool, ...plainIntegers];
const floats: Type[] = [c.float, c.double, c.longdouble];
const pointers: Type[] = [c.address, c.address, c.string, c.wstring, c.ptr(c.int), c.fn({ args: [c.int] })];
const alignments = [1, 2, 2, 4, 4, 8, 8, 16, 16, 32, 64];
const awkwardNames = ["class", "int", "linux", "constructor", "größe", "$", "_Bool", "m_int", "NULL"];

/** Makes one type. Its parts get names that differ from each other. */
class Maker {
  readonly random: Random;
  readonly target: Target;
  /** How often attributes appear in this type. Many types have none, since real ones seldom do. */
  readonly oddness: number;
  readonly spareNames = [...awkwardNames];
  count = 0;
  /** Explicit offsets make members overlap, and another member's bytes are no pointer to follow, nor UTF-32. */
  mayOverlap = false;

  constructor(random: Random, target: Target) {
    this.random = random;
    this.target = target;
    this.oddness = random.pick([0, 0.3, 1, 1, 2]);
  }

  name(letter: string): string {
    return `${letter}${this.count++}`;
  }

  odd(probability: number): boolean {
    return this.random.chance(probability * this.oddness);
  }

  /** Whether to make a mistake here. */
  slips(): boolean {
    return this.random.chance(0.002);
  }

  alignment(probability: number): number | undefined {
    return this.odd(probability) ? this.random.pick(alignments) : undefined;
  }

  enumeration(): Type {
    const { random } = this;
    const base = random.chance(0.2) ? random.pick(usualIntegers) : undefined;
    const [width, signed] = [base ? 7 : random.pick([2, 7, 8, 15, 16, 31, 32, 63]), !base && random.chance(0.4)];
    const value = (): bigint => {
      const size = random.chance(0.3) ? 2n ** BigInt(width) - 1n : random.bits(width);
      return signed && random.chance(0.5) ? ~size : size;
    };
    const values = Object.fromEntries(random.list(random.between(1, 3), () => [this.name("K"), value()]));
    return c.enum(this.name("E"), values, { base, packed: !base && random.chance(0.4) });
  }

  integer(): Type {
    const { random } = this;
    if (random.chance(0.08)) return this.enumeration();
    if (this.target.align128 ? random.chance(0.06) : this.slips()) return random.pick([c.i128, c.u128]);
    return random.pick(random.chance(0.7) ? usualIntegers : otherIntegers);
  }

  float(): Type {
    return (hasFloat16(this.target) ? this.random.chance(0.2) : this.slips()) ? c.float16 : this.random.pick(floats);
  }

  /** A complex number, a vector, or a number in a fixed byte order. */
  numeric(): Type {
    const { random } = this;
    const form = random.pick(["complex", "vector", "vector", "ordered"]);
    const element = random.chance(0.6) ? this.float() : random.pick(random.chance(0.7) ? usualIntegers : plainIntegers);
    if (form === "complex") return c.complex(element);
    const narrow = element === c.longdouble ? c.double : element;
    if (form === "ordered")
      return random.pick([c.bigEndian, c.littleEndian])(random.chance(0.5) ? narrow : this.integer());
    const isPadded = padsVectors(this.target) ? random.chance(0.15) : this.target.compiler === "gcc" && this.slips();
    return c.vector(narrow, isPadded ? 3 : random.pick([1, 2, 2, 4, 4, 8, 16]));
  }

  /** The same type, now and then under a typedef or chosen by target. */
  dressed(type: Type): Type {
    const align = this.alignment(0.08);
    if (align || this.random.chance(0.04)) return this.dressed(c.typedef(this.name("T"), type, { align }));
    return this.random.chance(0.02) ? c.perTarget({ [this.target.os]: type, default: c.void }) : type;
  }

  sequence(depth: number, length: number | undefined): Type {
    const { random } = this;
    if (random.chance(0.7)) return c.array(this.any(depth - 1), length);
    if (length === 0 || random.chance(0.4)) return c.bytes(length);
    const encodings = ["utf8", "utf8", "utf16", "latin1", ...(this.mayOverlap ? [] : ["utf32", "wchar"])];
    return c.chars(length && length * 3, random.pick(encodings));
  }

  any(depth: number): Type {
    const { random } = this;
    const roll = random.between(1, 100);
    if (depth > 0 && roll <= 22) return this.dressed(this.record(depth - 1));
    if (depth >= 0 && roll > 84) {
      return this.dressed(this.sequence(depth, this.slips() ? undefined : this.odd(0.06) ? 0 : random.between(1, 3)));
    }
    if (roll > 68) return this.dressed(this.float());
    if (roll > 50 && roll <= 60) return this.dressed(this.numeric());
    return this.dressed(roll <= 60 ? this.integer() : this.mayOverlap ? c.address : random.pick(pointers));
  }

  bitField(previous: Type | undefined): [Type, MemberOptions] {
    const { random } = this;
    if (this.slips()) return [random.pick([...floats, c.address]), { bits: 1 }];
    const type = previous && random.chance(0.3) ? previous : this.dressed(this.integer());
    const most = widthOf(type, this.target);
    if (this.slips()) return [type, { bits: most + 1 }];
    const widths = [0, random.between(1, 4), random.pick([8, 16, 32, 64]), most, most - 1];
    const bits = random.chance(0.5) ? random.between(1, most) : Math.min(random.pick(widths), most);
    return [type, { bits, anonymous: random.chance(0.15) }];
  }

  record(depth: number): Type {
    const { random } = this;
    const kind = random.chance(0.25) ? "union" : "struct";
    const explicit = this.odd(0.03);
    this.mayOverlap ||= explicit;
    const bitFields = explicit ? 0 : random.pick([0, 0, 0.4, 0.7, 1]);
    const members: Members = {};
    let previous: Type | undefined;
    for (let left = this.odd(0.02) ? 0 : random.between(1, depth > 0 ? 7 : 4); left > 0; left--) {
      let [type, options]: [Type, MemberOptions] = [c.void, {}];
      if (random.chance(bitFields)) {
        [type, options] = this.bitField(previous);
        previous = type;
      } else if (depth > 0 && !explicit && random.chance(0.1))
        [type, options] = [this.record(depth - 1), { anonymous: true }];
      else if (left === 1 && !explicit && random.chance(0.08)) type = this.sequence(depth, undefined);
      else type = this.any(depth);
      const offset = explicit && random.chance(0.5) ? random.between(0, 10) * random.pick([1, 4, 8]) : undefined;
      const name = (random.chance(0.02) && this.spareNames.pop()) || this.name("m");
      const attributes = { align: this.alignment(0.08), packed: this.odd(0.06), offset };
      Object.assign(members, { [name]: c.member(type, { ...options, ...attributes }) });
    }
    return c[kind](this.name(kind === "union" ? "U" : "S"), members, {
      pack: this.odd(0.22) ? random.pick([1, 2, 4, 8, 16]) : undefined,
      packed: this.odd(0.12),
      align: this.alignment(0.1),
      size: explicit && random.chance(0.3) ? 64 * random.between(4, 6) : undefined,
    });
  }
}

function widthOf(type: Type, target: Target): number {
  try {
    const scalar = scalarOf(type, target);
    return scalar?.class === "bool" ? 1 : (scalar?.size ?? 1) * 8;
  } catch {
    // The target lacks this type, and will refuse it whatever its width.
    return 8;
  }
}

/** A random type. Most are records; the target may refuse it. */
export function randomType(random: Random, target: Target): Type {
  const maker = new Maker(random, target);
  return random.chance(0.92) ? maker.record(random.pick([0, 1, 1, 2])) : maker.any(1);
}
