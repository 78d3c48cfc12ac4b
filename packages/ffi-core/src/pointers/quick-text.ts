// The usual text in a Unicode encoding, moved in one pass. Every target on which C is called is little-endian.
import { encodingOn } from "@offsetof/layout-core/layout/scalars";
import { limits } from "@offsetof/layout-core/limits";
import type { Target } from "@offsetof/layout-core/targets";
import type { Encoding } from "@offsetof/layout-core/types/model";
import { nodeApi } from "../machine/node-api.ts";
import { bufferPorts } from "../memory/buffer-ports.ts";
import { canBeFollowed } from "../memory/memory.ts";
import { nodeApiUtf8Port, nodeApiUtf16Port } from "../memory/node-api-ports.ts";
import { isFinished, type Scope } from "../memory/scope.ts";
import { scratch, scratchAddress, scratchBytes, takeScratch } from "../memory/scratch.ts";
import { SPARE_ROOM, type TextPort, type TextPorts } from "../memory/text-port.ts";
import { once } from "../once.ts";

/** Up to this many UTF-16 units, a loop costs less than a call into the runtime. */
export const SHORT_TEXT = 15;
/** Bytes that short text and its terminator may take in any encoding. */
export const SHORT_ROOM = (SHORT_TEXT + 1) * 4;

/** Copies short text and a terminator to an offset in scratch. False for any other value, and for unusual text. */
type PlaceShort = (text: unknown, at: number) => boolean;

/** The rest of short text, from its first character that is not ASCII. Surrogates take more care. */
function placeNonAscii(text: string, first: number, start: number): boolean {
  let at = start;
  for (let index = first; index < text.length; index++) {
    const code = text.charCodeAt(index);
    if (code === 0 || (code & 0xf800) === 0xd800) return false;
    if (code >= 0x800) scratchBytes.setUint8(at++, 0xe0 | (code >> 12));
    if (code >= 0x80) scratchBytes.setUint8(at++, (code >= 0x800 ? 0x80 : 0xc0) | ((code >> 6) & 0x3f));
    scratchBytes.setUint8(at++, code >= 0x80 ? 0x80 | (code & 0x3f) : code);
  }
  scratchBytes.setUint8(at, 0);
  return true;
}

function placeUtf8(text: unknown, at: number): boolean {
  if (typeof text !== "string" || text.length > SHORT_TEXT) return false;
  const { length } = text;
  for (let index = 0; index < length; index++) {
    const code = text.charCodeAt(index);
    if (code === 0 || code > 0x7f) return placeNonAscii(text, index, at + index);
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

/** Fast paths for text. Each declines unusual text, by returning false, the address 0 or undefined. */
export interface QuickText {
  readonly port: keyof TextPorts | undefined;
  readonly placeShort: PlaceShort;
  /** The address of a copy in scratch, which the running call gives back. */
  readonly place: (text: unknown) => number;
  /** The same for text of any length, in the scope of a synchronous call. */
  readonly placeIn: (scope: Scope, text: string) => number;
  readonly read: (address: number) => string | undefined;
  readonly readSized: (address: number, size: number) => string | undefined;
  /** As `read`, and then frees the text with the C runtime's `free`. */
  readonly take: (address: number) => string | undefined;
}

const overBuffer = once(bufferPorts);

function openPort(name: keyof TextPorts): TextPort {
  const api = nodeApi();
  if (!api) return overBuffer()[name];
  return name === "utf8" ? nodeApiUtf8Port(api) : nodeApiUtf16Port(api);
}

/** Whether an address can be followed with no scope's help. */
export const isReadable = (address: number): boolean => canBeFollowed(address) && !isFinished(address);

/** `growth` is the most bytes that one UTF-16 unit may take. */
function throughPort(name: keyof TextPorts, growth: number, placeShort: PlaceShort): QuickText {
  const port = once(() => openPort(name));
  const place = (text: unknown): number => {
    const at = typeof text === "string" ? takeScratch(text.length * growth + SPARE_ROOM) : -1;
    if (at < 0) return 0;
    const address = scratchAddress() + at;
    const size = port().put(text as string, address);
    scratch.top = size < 0 ? at : (at + size + 18) & ~15;
    return size < 0 ? 0 : address;
  };
  return {
    port: name,
    placeShort,
    place,
    placeIn(scope, text) {
      const room = text.length * growth + SPARE_ROOM;
      if (room < 2 ** 19) return place(text);
      const address = room <= limits.stringSize ? scope.take(room, 4) : 0;
      return address && port().put(text, address) >= 0 ? address : 0;
    },
    read: (address) => (isReadable(address) ? port().get(address) : undefined),
    readSized: (address, size) =>
      isReadable(address) && size >= 0 && size <= limits.stringSize ? port().getSized(address, size) : undefined,
    take: (address) => (isReadable(address) ? port().take(address) : undefined),
  };
}

function placeLongUtf32(text: unknown): number {
  const at = typeof text === "string" ? takeScratch(text.length * 4 + 4) : -1;
  return at >= 0 && placeUtf32(text as string, at) ? scratchAddress() + at : 0;
}

const utf32: QuickText = {
  port: undefined,
  placeShort: (text, at) => typeof text === "string" && text.length <= SHORT_TEXT && placeUtf32(text, at),
  place: placeLongUtf32,
  placeIn: (_scope, text) => placeLongUtf32(text),
  read: () => undefined,
  readSized: () => undefined,
  take: () => undefined,
};

const byEncoding = new Map<Encoding, QuickText>([
  ["utf8", throughPort("utf8", 3, placeUtf8)],
  ["utf16", throughPort("utf16", 2, placeUtf16)],
  ["utf32", utf32],
]);

export const quickTextFor = (encoding: Encoding, target: Target): QuickText | undefined =>
  byEncoding.get(encodingOn(encoding, target));
