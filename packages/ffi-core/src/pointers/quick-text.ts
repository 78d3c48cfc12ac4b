// The usual text in a Unicode encoding, moved in one pass. Every target on which C is called is little-endian.
import { encodingOn } from "@offsetof/layout-core/layout/scalars";
import type { Target } from "@offsetof/layout-core/targets";
import type { Encoding } from "@offsetof/layout-core/types/model";
import { scratch, scratchAddress, scratchBytes, takeScratch } from "../memory/scratch.ts";
import { type TextPort, utf8Port, utf16Port } from "../memory/text-port.ts";

/** Up to so many UTF-16 units, a loop costs less than a call into the runtime. */
const SHORT_TEXT = 15;
/** Bytes that short text and its terminator may take in any encoding. */
export const SHORT_ROOM = (SHORT_TEXT + 1) * 4;

/** Copies short text and a terminator to an offset in scratch. False for any other value, and for unusual text. */
type PlaceShort = (text: unknown, at: number) => boolean;

function placeAscii(text: unknown, at: number): boolean {
  if (typeof text !== "string" || text.length > SHORT_TEXT) return false;
  const { length } = text;
  for (let index = 0; index < length; index++) {
    const code = text.charCodeAt(index);
    if (code === 0 || code > 0x7f) return false;
    scratchBytes.setUint8(at + index, code);
  }
  scratchBytes.setUint8(at + length, 0);
  return true;
}

function placeUtf16(text: unknown, at: number): boolean {
  if (typeof text !== "string" || text.length > SHORT_TEXT) return false;
  const { length } = text;
  for (let index = 0; index < length; index++) {
    const code = text.charCodeAt(index);
    if (code === 0) return false;
    scratchBytes.setUint16(at + index * 2, code, true);
  }
  scratchBytes.setUint16(at + length * 2, 0);
  return true;
}

/** No runtime converts to UTF-32, so this loop serves any length. */
function placeUtf32(text: string, at: number): boolean {
  const { length } = text;
  for (let index = 0; index < length; index++) {
    const code = text.charCodeAt(index);
    if (code === 0 || (code & 0xf800) === 0xd800) return false;
    scratchBytes.setUint32(at + index * 4, code, true);
  }
  scratchBytes.setUint32(at + length * 4, 0);
  return true;
}

export interface QuickText {
  readonly port: TextPort | undefined;
  readonly placeShort: PlaceShort;
  /** The address of a copy in scratch, which the running call gives back. It is 0 where that takes more care. */
  readonly place: (text: unknown) => number;
}

function throughPort(port: TextPort, placeShort: PlaceShort): QuickText {
  const place = (text: unknown): number => {
    const at = typeof text === "string" ? takeScratch(text.length * port.growth + 2) : -1;
    if (at < 0) return 0;
    const size = port.put(text as string, scratchAddress() + at);
    scratch.top = size < 0 ? at : (at + size + 18) & ~15;
    return size < 0 ? 0 : scratchAddress() + at;
  };
  return { port, placeShort, place };
}

const utf32: QuickText = {
  port: undefined,
  placeShort: (text, at) => typeof text === "string" && text.length <= SHORT_TEXT && placeUtf32(text, at),
  place(text) {
    const at = typeof text === "string" ? takeScratch(text.length * 4 + 4) : -1;
    return at >= 0 && placeUtf32(text as string, at) ? scratchAddress() + at : 0;
  },
};

const byEncoding = new Map<Encoding, QuickText>([
  ["utf8", throughPort(utf8Port, placeAscii)],
  ["utf16", throughPort(utf16Port, placeUtf16)],
  ["utf32", utf32],
]);

export const quickTextFor = (encoding: Encoding, target: Target): QuickText | undefined =>
  byEncoding.get(encodingOn(encoding, target));
