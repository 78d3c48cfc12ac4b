// The text encodings. None of them ever replaces a character: what cannot be carried is refused.
import { Fault } from "../../fault.ts";
import { encodingOn } from "../../layout/scalars.ts";
import { show } from "../../show.ts";
import type { Target } from "../../targets.ts";
import type { Encoding } from "../../types/model.ts";
import { bytesAt, isRemote, putBytes } from "../bytes.ts";
import { type CodePage, findCodePage } from "./code-pages.ts";
import { longBufferAt } from "./node-buffer.ts";
import { fromUnits, type TextEncoding, unencodable } from "./text-encoding.ts";
import { utf8 } from "./utf8.ts";

function utf16(littleEndian: boolean): TextEncoding {
  return {
    unit: 2,
    units: "UTF-16 units",
    sizeOf: (text) => text.length * 2,
    put(bytes, at, text) {
      if (littleEndian && !isRemote(bytes) && longBufferAt(bytes, at, text.length * 2)?.write(text, "utf16le")) return;
      for (let index = 0; index < text.length; index++)
        bytes.setUint16(at + index * 2, text.charCodeAt(index), littleEndian);
    },
    get: (bytes, at, size) =>
      (littleEndian && longBufferAt(bytes, at, size)?.toString("utf16le")) ||
      fromUnits(size / 2, (index) => bytes.getUint16(at + index * 2, littleEndian)),
  };
}

function utf32(littleEndian: boolean): TextEncoding {
  return {
    unit: 4,
    units: "UTF-32 units",
    sizeOf(text) {
      let size = 0;
      for (const _character of text) size += 4;
      return size;
    },
    put(bytes, start, text) {
      let at = start;
      for (const character of text) {
        bytes.setUint32(at, character.codePointAt(0) as number, littleEndian);
        at += 4;
      }
    },
    get: (bytes, at, size) =>
      fromUnits(size / 4, (index) => {
        const unit = bytes.getUint32(at + index * 4, littleEndian);
        if (unit <= 0x10ffff) return unit;
        throw new Fault(`0x${unit.toString(16)} at index ${index} is not a Unicode character`, RangeError);
      }),
  };
}

/** An encoding whose bytes are the first code points of Unicode. */
function firstCodePoints(name: string, last: number): TextEncoding {
  return {
    unit: 1,
    units: "bytes",
    sizeOf(text) {
      for (let index = 0; index < text.length; index++)
        if (text.charCodeAt(index) > last) throw unencodable(text, index, name);
      return text.length;
    },
    put(bytes, at, text) {
      for (let index = 0; index < text.length; index++) bytes.setUint8(at + index, text.charCodeAt(index));
    },
    get: (bytes, at, size) =>
      fromUnits(size, (index) => {
        const byte = bytes.getUint8(at + index);
        if (byte <= last) return byte;
        throw new Fault(`the byte 0x${byte.toString(16)} at index ${index} is not ${name}`, RangeError);
      }),
  };
}

function legacy(name: string, page: CodePage): TextEncoding {
  return {
    unit: 1,
    units: `bytes of ${name}`,
    sizeOf(text) {
      const encoded = page.encode(text);
      const back = page.decode(encoded);
      if (back === text) return encoded.length;
      let index = 0;
      while (back[index] === text[index]) index++;
      throw unencodable(text, index, name);
    },
    put: (bytes, at, text) => putBytes(bytes, at, page.encode(text)),
    get(bytes, at, size) {
      const stored = bytesAt(bytes, at, size);
      const text = page.decode(stored);
      if (!/\ufffd/.test(text) || page.encode(text).every((byte, index) => byte === stored[index])) return text;
      throw new Fault(`the bytes are not valid ${name}: read them with c.bytes, or name their encoding`, RangeError);
    },
  };
}

export function textEncoding(encoding: Encoding, target: Target): TextEncoding {
  const name = encodingOn(encoding, target);
  if (name === "utf8") return utf8;
  if (name === "latin1") return firstCodePoints("Latin-1", 0xff);
  if (name === "ascii") return firstCodePoints("ASCII", 0x7f);
  const [, bits, order] = /^utf(16|32)(le|be)?$/.exec(name) ?? [];
  if (bits) return (bits === "16" ? utf16 : utf32)(order ? order === "le" : target.littleEndian);
  const page = findCodePage(name);
  if (page) return legacy(name, page);
  if (name === "ansi") return firstCodePoints("ASCII, which is all that every ANSI code page shares", 0x7f);
  throw new Fault(
    `unknown encoding ${show(encoding)}: use utf8, utf16, utf32, wchar, ansi, latin1, ascii or a code page`,
  );
}
