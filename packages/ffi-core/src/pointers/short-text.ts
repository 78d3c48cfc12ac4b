// Short text, copied to scratch in one pass. What is unusual is left to the encodings, which say what is wrong with it.
import { bytesAt } from "@offsetof/layout-core/codec/bytes";
import { encodingOn } from "@offsetof/layout-core/layout/scalars";
import type { Target } from "@offsetof/layout-core/targets";
import type { Encoding } from "@offsetof/layout-core/types/model";
import { scratchBytes, takeScratch } from "../memory/scratch.ts";

/** The most UTF-16 units in short text. Win32's `MAX_PATH` fits. */
export const SHORT_TEXT = 271;
/** Bytes that short text and its terminator may take in any encoding. */
export const TEXT_ROOM = (SHORT_TEXT + 1) * 4;

/** Copies short text and a terminator to an offset in scratch, unless it has a NUL or needs more care. */
export type Placer = (text: string, at: number) => boolean;

const isSurrogate = (code: number): boolean => (code & 0xf800) === 0xd800;

/** Above this length, the runtime's own encoder is faster than a loop. */
const LOOPED = 48;
const encoder = new TextEncoder();
/** A generated call has its text at the same offsets each time. */
const targets = new Map<number, Uint8Array>();

function encodeUtf8(text: string, at: number): boolean {
  if (targets.size > 1024) targets.clear();
  const target = targets.get(at) ?? bytesAt(scratchBytes, at, Math.min(TEXT_ROOM, scratchBytes.byteLength - at));
  targets.set(at, target);
  const { written } = encoder.encodeInto(text, target);
  target[written] = 0;
  // The encoder has replaced any lone surrogate.
  return !text.includes("\0") && (written === text.length || !/[\ud800-\udfff]/u.test(text));
}

function placeBeyondAscii(text: string, from: number, start: number): boolean {
  let at = start + from;
  for (let index = from; index < text.length; index++) {
    const code = text.charCodeAt(index);
    if (code === 0 || isSurrogate(code)) return encodeUtf8(text, start);
    if (code > 0x7ff) scratchBytes.setUint8(at++, 0xe0 | (code >> 12));
    if (code > 0x7f) scratchBytes.setUint8(at++, code > 0x7ff ? 0x80 | ((code >> 6) & 0x3f) : 0xc0 | (code >> 6));
    scratchBytes.setUint8(at++, code > 0x7f ? 0x80 | (code & 0x3f) : code);
  }
  scratchBytes.setUint8(at, 0);
  return true;
}

function placeUtf8(text: string, at: number): boolean {
  const { length } = text;
  if (length > LOOPED) return encodeUtf8(text, at);
  for (let index = 0; index < length; index++) {
    const code = text.charCodeAt(index);
    if (code === 0 || code > 0x7f) return placeBeyondAscii(text, index, at);
    scratchBytes.setUint8(at + index, code);
  }
  scratchBytes.setUint8(at + length, 0);
  return true;
}

function placeUtf16(text: string, at: number): boolean {
  const { length } = text;
  for (let index = 0; index < length; index++) {
    const code = text.charCodeAt(index);
    if (code === 0) return false;
    scratchBytes.setUint16(at + index * 2, code, true);
  }
  scratchBytes.setUint16(at + length * 2, 0);
  return true;
}

function placeUtf32(text: string, at: number): boolean {
  const { length } = text;
  for (let index = 0; index < length; index++) {
    const code = text.charCodeAt(index);
    if (code === 0 || isSurrogate(code)) return false;
    scratchBytes.setUint32(at + index * 4, code, true);
  }
  scratchBytes.setUint32(at + length * 4, 0);
  return true;
}

const placers = new Map<Encoding, Placer>([
  ["utf8", placeUtf8],
  ["utf16", placeUtf16],
  ["utf32", placeUtf32],
]);

/** Every target on which C is called is little-endian. */
export const placerOf = (encoding: Encoding, target: Target): Placer | undefined =>
  placers.get(encodingOn(encoding, target));

/** The offset in scratch of a copy of short text, or -1 for any other value. */
export function placeInScratch(place: Placer, text: unknown): number {
  const at = typeof text === "string" && text.length <= SHORT_TEXT ? takeScratch((text.length + 1) * 4) : -1;
  return at >= 0 && place(text as string, at) ? at : -1;
}
