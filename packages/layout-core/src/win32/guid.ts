// A GUID as its usual text.
import { show } from "../show.ts";
import * as c from "../types/c.ts";
import type { Converted } from "../types/derived.ts";
import { DWORD, WORD } from "./scalars.ts";

const Stored = c.struct("GUID", { Data1: DWORD, Data2: WORD, Data3: WORD, Data4: c.bytes(8) });
type Stored = c.Infer<typeof Stored>;

const hex = (value: number, digits: number): string => value.toString(16).padStart(digits, "0");

function format({ Data1, Data2, Data3, Data4 }: Stored): string {
  const tail = Array.from(Data4, (byte) => hex(byte, 2)).join("");
  return `${hex(Data1, 8)}-${hex(Data2, 4)}-${hex(Data3, 4)}-${tail.slice(0, 4)}-${tail.slice(4)}`;
}

function parse(text: string): Stored {
  const bare = typeof text === "string" ? text.replace(/^\{(.*)\}$/, "$1") : "";
  if (!/^[\da-f]{8}(-[\da-f]{4}){3}-[\da-f]{12}$/i.test(bare)) {
    throw new TypeError(`expected a GUID such as "00000000-0000-0000-c000-000000000046", got ${show(text)}`);
  }
  const digits = bare.replaceAll("-", "");
  const numberAt = (start: number, length: number): number => Number.parseInt(digits.slice(start, start + length), 16);
  return {
    Data1: numberAt(0, 8),
    Data2: numberAt(8, 4),
    Data3: numberAt(12, 4),
    Data4: Uint8Array.from({ length: 8 }, (_, index) => numberAt(16 + index * 2, 2)),
  };
}

/** Read as lower-case text without braces. It may be written in either case, with braces or without. */
export const GUID: Converted<string> = c.convert(Stored, { read: format, write: parse, keepsBits: true });
