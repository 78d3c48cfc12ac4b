// UTF-8 that loses nothing. A byte that is not valid reads as U+DC80 to U+DCFF, and those are written back as that
// byte, as Python does for file names (PEP 383). Any other lone surrogate is refused.
import { bytesAt, isRemote, putBytes } from "../bytes.ts";
import { nodeBuffer } from "./node-buffer.ts";
import { fromUnits, isWellFormed, type TextEncoding, unencodable } from "./text-encoding.ts";

const encoder = new TextEncoder();
const strictDecoder = new TextDecoder("utf-8", { fatal: true, ignoreBOM: true });

// Below this length, a loop costs less than a call into the runtime's own encoder.
const SHORT = 32;

const isEscape = (code: number): boolean => code >= 0xdc80 && code <= 0xdcff;
const isSurrogate = (code: number): boolean => code >= 0xd800 && code <= 0xdfff;
const sizeOfCode = (code: number): number =>
  code < 0x80 || isEscape(code) ? 1 : code < 0x800 ? 2 : code < 0x10000 ? 3 : 4;

function sizeOf(text: string): number {
  if (text.length > SHORT && nodeBuffer && isWellFormed(text)) return nodeBuffer.byteLength(text);
  let size = 0;
  for (let index = 0; index < text.length; index++) {
    const code = text.codePointAt(index) as number;
    if (isSurrogate(code) && !isEscape(code)) throw unencodable(text, index, "UTF-8: it is half of a surrogate pair");
    size += sizeOfCode(code);
    if (code > 0xffff) index++;
  }
  return size;
}

function put(bytes: DataView, start: number, text: string): void {
  if (text.length > SHORT && !/[\udc80-\udcff]/u.test(text)) {
    if (isRemote(bytes)) putBytes(bytes, start, encoder.encode(text));
    else encoder.encodeInto(text, bytesAt(bytes, start, Math.min(text.length * 3, bytes.byteLength - start)));
    return;
  }
  let at = start;
  for (let index = 0; index < text.length; index++) {
    const code = text.codePointAt(index) as number;
    const size = sizeOfCode(code);
    bytes.setUint8(at++, size === 1 ? code : (0xff00 >> size) | (code >> (6 * (size - 1))));
    for (let rest = size - 2; rest >= 0; rest--) bytes.setUint8(at++, 0x80 | ((code >> (6 * rest)) & 0x3f));
    if (code > 0xffff) index++;
  }
}

/** The character that starts at `index`, or the escape for its first byte. */
function codeAt(stored: Uint8Array, index: number): number {
  const lead = stored[index] as number;
  if (lead < 0x80) return lead;
  const size = Math.clz32(~(lead << 24));
  let code = size > 4 ? -1 : lead & (0x7f >> size);
  for (let next = 1; next < size && code >= 0; next++) {
    const byte = stored[index + next] ?? 0;
    code = byte >> 6 === 2 ? (code << 6) | (byte & 0x3f) : -1;
  }
  const isValid = code >= 0x80 && code <= 0x10ffff && !isSurrogate(code) && sizeOfCode(code) === size;
  return isValid ? code : 0xdc00 | lead;
}

function decode(stored: Uint8Array): string {
  try {
    return strictDecoder.decode(stored);
  } catch {
    const codes = new Uint32Array(stored.length);
    let count = 0;
    for (let index = 0; index < stored.length; count++) {
      const code = codeAt(stored, index);
      codes[count] = code;
      index += sizeOfCode(code);
    }
    return fromUnits(count, (index) => codes[index] as number);
  }
}

function get(bytes: DataView, at: number, size: number): string {
  if (size > SHORT) return decode(bytesAt(bytes, at, size));
  let text = "";
  let done = 0;
  let seen = 0;
  for (; done + 4 <= size; done += 4) {
    const four = bytes.getInt32(at + done, true);
    seen |= four;
    text += String.fromCharCode(four & 0xff, (four >> 8) & 0xff, (four >> 16) & 0xff, four >>> 24);
  }
  for (; done < size; done++) {
    const byte = bytes.getUint8(at + done);
    seen |= byte;
    text += String.fromCharCode(byte);
  }
  return seen & 0x80808080 ? decode(bytesAt(bytes, at, size)) : text;
}

export const utf8: TextEncoding = { unit: 1, units: "bytes of UTF-8", sizeOf, put, get };
