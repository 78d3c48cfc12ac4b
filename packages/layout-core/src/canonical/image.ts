// Byte images: hex with `..` for padding and pointers, such as "1e 00 00 00 .. .. .. ..".
import type { Target } from "../targets.ts";
import { images } from "./images.ts";

/** What a target's compiler stores for a sample, or undefined where it cannot declare the type. */
export function expectedImage(sample: string, target: Target): string | undefined {
  const groups = images[sample] ?? {};
  const group = Object.keys(groups).find((names) => names.split(" ").includes(target.name)) ?? "others";
  return groups[group]?.replace(/(\S\S)\*(\d+)/g, (_, byte, count) => Array(Number(count)).fill(byte).join(" "));
}

/** Bytes as an image with nothing masked. */
export function hexOf(bytes: Iterable<number>): string {
  return Array.from(bytes, (byte) => byte.toString(16).padStart(2, "0")).join(" ");
}
