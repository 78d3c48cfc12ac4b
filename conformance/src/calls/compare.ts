// Turns what arrived into mismatches that name the member, and whose bytes came in its place.
import type { Target } from "@offsetof/layout-core/targets";
import type { Mismatch, Picture } from "../report/model.ts";
import { type Image, imagesOf, type Leaf } from "./images.ts";
import { type Signature, typed } from "./sketch.ts";
import type { Log } from "./witness.ts";

/** A mismatch, before it is put under the name of a check. */
export type Finding = Omit<Mismatch, "check">;

const leafAt = ({ leaves }: Image, bit: number): Leaf | undefined =>
  leaves.find(({ bitOffset, bitSize }) => bitOffset <= bit && bit < bitOffset + bitSize);

function hex(bytes: Uint8Array, mask: Uint8Array): string {
  return Array.from(bytes, (byte, at) => (mask[at] ? byte.toString(16).padStart(2, "0") : "..")).join(" ");
}

/** Where in the call these bytes belong. One byte alone could be anybody's. */
function originOf(stray: Uint8Array, all: readonly Image[]): string {
  for (const image of stray.length > 1 ? all : []) {
    const at = Buffer.from(image.bytes).indexOf(stray);
    if (at >= 0) return ` (from ${leafAt(image, at * 8)?.path ?? image.name}, at byte ${at} of ${image.name})`;
  }
  return "";
}

/** The first member of a value whose bits did not arrive. */
export function compareBytes(image: Image, actual: Uint8Array, all: readonly Image[]): Finding[] {
  const { bytes, mask } = image;
  const wrongBits = (at: number): number => ((bytes[at] ?? 0) ^ (actual[at] ?? 0)) & (mask[at] ?? 0);
  const at = bytes.findIndex((_, index) => wrongBits(index) !== 0);
  if (at < 0) return [];
  const leaf = leafAt(image, at * 8 + 31 - Math.clz32(wrongBits(at)));
  const own = [Math.floor((leaf?.bitOffset ?? 0) / 8), Math.ceil(((leaf?.bitOffset ?? 0) + (leaf?.bitSize ?? 0)) / 8)];
  const offset = at - (at % 32);
  const around = [offset, Math.min(offset + 32, bytes.length)];
  const shown = (side: Uint8Array, range: number[]): string => hex(side.subarray(...range), mask.subarray(...range));
  return [
    {
      path: leaf?.path ?? image.name,
      expected: shown(bytes, own),
      actual: shown(actual, own) + originOf(actual.subarray(...own), all),
      bytes: { offset, expected: shown(bytes, around), actual: shown(actual, around) },
    },
  ];
}

/** What C found wrong, when it should have checked `count` values. */
export function compareLog({ checked, wrong }: Log, count: number, all: readonly Image[]): Finding[] {
  const image = wrong && all[wrong.index];
  if (!wrong || !image) {
    return checked === count ? [] : [{ path: "f", expected: `${count} values checked`, actual: String(checked) }];
  }
  const { complaint, detail, seen } = wrong;
  const path = image.name;
  switch (complaint) {
    case "bytes":
      return compareBytes(image, seen, all);
    case "size":
      return [{ path: `sizeof ${path}`, expected: String(detail), actual: String(image.bytes.length) }];
    case "extension":
      return [{ path, expected: `${hex(image.bytes, image.mask)}, extended to an int`, actual: String(detail) }];
    case "alignment":
      return [{ path, expected: "an aligned address", actual: `${detail} bytes past one` }];
    case "stack":
      return [{ path: "the stack", expected: "aligned to 16 bytes", actual: `${detail} bytes past that` }];
  }
}

/** The value that `path` lies in, or else the one with the most members. Over 64 members are drawn as one. */
export function pictureOf(signature: Signature, target: Target, path = ""): Picture {
  const images = imagesOf(signature, typed(signature, target), target).sort(
    (a, b) => b.leaves.length - a.leaves.length,
  );
  const image = images.find(({ name }) => name === path.split(".")[0]) ?? images[0];
  if (!image) return { size: 0, members: [] };
  const { name, leaves, bytes, mask } = image;
  const spans = leaves.map(({ path, bitOffset, bitSize }) => ({ path, bitOffset, bitSize }));
  const members = spans.length > 64 ? [{ path: name, bitOffset: 0, bitSize: bytes.length * 8 }] : spans;
  return { size: bytes.length, members, bytes: hex(bytes, mask) };
}
