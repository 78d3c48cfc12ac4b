// The bytes of a signature's values. They are numbered straight through the call, modulo a prime, so a run of bytes
// that arrives in the wrong place tells which argument and member it belongs to.
import { extentOf, fieldsOf } from "@offsetof/layout-core/layout/extent";
import { type Scalar, scalarOf } from "@offsetof/layout-core/layout/scalars";
import type { Target } from "@offsetof/layout-core/targets";
import type { Type } from "@offsetof/layout-core/types/model";
import { storageOf } from "@offsetof/layout-core/types/resolve";
import type { Span } from "../report/model.ts";
import { argumentsOf, type Signature, type Typed } from "./sketch.ts";

/** A number or a pointer in a value. */
export interface Leaf extends Span {
  readonly scalar: Scalar | undefined;
  /** A union crosses JavaScript as bytes, so any bits must survive in it. */
  readonly inUnion: boolean;
}

/** One argument, or the result. */
export interface Image {
  /** `a0`, `a1`… or `result`. */
  readonly name: string;
  readonly type: Type;
  readonly leaves: readonly Leaf[];
  readonly bytes: Uint8Array;
  /** The bits that must arrive. */
  readonly mask: Uint8Array;
}

function leavesOf(type: Type, target: Target, path: string, bitOffset = 0, inUnion = false, bits?: number): Leaf[] {
  const stored = storageOf(type, target);
  if (stored.kind === "struct" || stored.kind === "union") {
    const overlaid = inUnion || stored.kind === "union";
    return fieldsOf(stored, target).flatMap(({ member, bitOffset: at }) =>
      leavesOf(member.type, target, `${path}.${member.name}`, bitOffset + at, overlaid, member.bits),
    );
  }
  if (stored.kind === "array") {
    const step = extentOf(stored.element, target).size * 8;
    return Array.from({ length: typeof stored.length === "number" ? stored.length : 0 }, (_, index) =>
      leavesOf(stored.element, target, `${path}[${index}]`, bitOffset + index * step, inUnion),
    ).flat();
  }
  const scalar = scalarOf(stored, target);
  const isX87 = scalar?.class === "float" && scalar.size > 8 && target.longDouble.format === "x87";
  return [{ path, bitOffset, bitSize: bits ?? (isX87 ? 80 : extentOf(stored, target).size * 8), scalar, inUnion }];
}

const update = (bytes: Uint8Array, at: number, keep: number, set = 0): void => {
  bytes[at] = ((bytes[at] ?? 0) & keep) | set;
};

/** Tops of words that make a NaN of a float, of a double, or of both; quiet ones and signalling ones. */
const nanTops = [0xfff8, 0x7ff0, 0xff80, 0x7ff8, 0xfff0];

function plantNans(bytes: Uint8Array, { nans = 0, salt = 0 }: Signature): void {
  for (let word = 0; word * 4 + 3 < bytes.length; word++) {
    if (!((nans >> (word % 8)) & 1)) continue;
    const top = nanTops[(salt + word) % nanTops.length] ?? 0;
    update(bytes, word * 4 + 2, 0x07, top & 0xff);
    update(bytes, word * 4 + 3, 0, top >> 8);
  }
}

/** Leaves a long double with no more digits or range than a `number` has. */
function roundLongDouble(bytes: Uint8Array, at: number, bitSize: number): void {
  const lost = bitSize === 80 ? 2 : 8;
  bytes.fill(0, at, at + lost);
  if (bitSize === 80) update(bytes, at + 7, 0xff, 0x80);
  bytes[at + bitSize / 8 - 1] = 0x40;
}

/** Makes a leaf hold what a JavaScript value can. A `number` keeps no NaN's payload, so any quiet NaN will do. */
function fitToJavaScript({ scalar, bitOffset, bitSize }: Leaf, bytes: Uint8Array, mask: Uint8Array): void {
  const at = bitOffset / 8;
  if (scalar?.class === "bool" && bitSize === 8) update(bytes, at, 1);
  if (scalar?.class !== "float") return;
  if (scalar.size > 8) {
    roundLongDouble(bytes, at, bitSize);
    return;
  }
  // The two bytes that hold the sign and the exponent, and in them the bits of an infinity and of a quiet NaN.
  const [top, littleEndian] = scalar.swapped ? [at, false] : [at + scalar.size - 2, true];
  const [infinity, quiet] =
    scalar.size === 2 ? [0x7c00, 0x7e00] : scalar.size === 4 ? [0x7f80, 0x7fc0] : [0x7ff0, 0x7ff8];
  const view = new DataView(bytes.buffer);
  const bits = view.getUint16(top, littleEndian);
  if ((bits & infinity) !== infinity) return;
  view.setUint16(top, bits | quiet, littleEndian);
  new DataView(mask.fill(0, at, at + scalar.size).buffer).setUint16(top, quiet, littleEndian);
}

/** The arguments in order, then the result unless it is void. */
export function imagesOf(signature: Signature, types: Typed, target: Target): Image[] {
  const named = argumentsOf(types).map((type, index): [string, Type] => [`a${index}`, type]);
  if (types.returns) named.push(["result", types.returns]);
  let number = signature.salt ?? 0;
  return named.map(([name, type]) => {
    const bytes = Uint8Array.from({ length: extentOf(type, target).size }, () => 1 + (number++ % 251));
    const mask = new Uint8Array(bytes.length);
    const leaves = leavesOf(type, target, name);
    plantNans(bytes, signature);
    for (const leaf of leaves) {
      const end = leaf.bitOffset + leaf.bitSize;
      for (let bit = leaf.bitOffset; bit < end; bit = (bit | 7) + 1) {
        update(mask, bit >> 3, 0xff, ((1 << Math.min(end - bit, 8)) - 1) << (bit & 7));
      }
      if (!leaf.inUnion) fitToJavaScript(leaf, bytes, mask);
    }
    return { name, type, leaves, bytes, mask };
  });
}
