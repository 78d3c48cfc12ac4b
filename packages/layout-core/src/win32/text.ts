// Windows' names for text. A pointer here is text that C reads or gives; a buffer that C fills is `c.out(c.chars(…))`.
import { show } from "../show.ts";
import * as c from "../types/c.ts";
import { define } from "../types/define.ts";
import type { Converted } from "../types/derived.ts";
import type { EncodedText } from "../types/pointers.ts";
import { CHAR, USHORT, WCHAR } from "./scalars.ts";

/** It also takes the number of a resource or an atom, such as `IDC_ARROW`, and reads one as `"#32512"`. */
type Text = c.Type<string | null, string | number | bigint | null>;
/** It also takes memory for C to write to. */
type WritableText = c.Type<string | null, c.Input<Text> | EncodedText>;

function text<T extends c.Type>(name: string, encoding: "ansi" | "utf16", bytes?: true): T {
  return c.typedef(
    name,
    define<c.Type>({ kind: "string", encoding, prefixed: false, ordinals: true, ...(bytes && { bytes }) }),
  ) as T;
}

/** `const char *` in the process's code page on Windows, and in UTF-8 elsewhere. */
export const LPCSTR: Text = text("LPCSTR", "ansi");
/** As `LPCSTR`, or a Block for C to write to. */
export const LPSTR: WritableText = text("LPSTR", "ansi", true);
/** As `LPCSTR`. */
export const PCSTR: Text = text("PCSTR", "ansi");
/** As `LPCSTR`, or a Block for C to write to. */
export const PSTR: WritableText = text("PSTR", "ansi", true);
/** `const WCHAR *`: UTF-16 on every target. */
export const LPCWSTR: Text = text("LPCWSTR", "utf16");
/** As `LPCWSTR`, or a Block for C to write to. */
export const LPWSTR: WritableText = text("LPWSTR", "utf16", true);
/** As `LPCWSTR`. */
export const PCWSTR: Text = text("PCWSTR", "utf16");
/** As `LPCWSTR`, or a Block for C to write to. */
export const PWSTR: WritableText = text("PWSTR", "utf16", true);
/** As `LPCWSTR`. One that COM hands over is `c.owned(LPOLESTR, coTaskMem)`. */
export const LPOLESTR: c.Type<string | null> = c.typedef("LPOLESTR", c.string16);
/** UTF-16 with its size before it, so it may hold NULs. `c.owned(BSTR)` is freed with `SysFreeString`. */
export const BSTR: c.Type<string | null> = c.typedef("BSTR", c.text("utf16", { prefixed: true }));

const Counted = c.struct("UNICODE_STRING", {
  Length: USHORT,
  MaximumLength: USHORT,
  Buffer: c.ptr(c.chars({ member: "Length", unit: "bytes" }, { encoding: "utf16", terminated: false })),
});

/** Counted UTF-16 with no terminator, as its text. It is written with no room to spare. */
export const UNICODE_STRING: Converted<string | null> = c.convert(Counted, {
  read: (stored) => stored.Buffer,
  write(text: string | null): c.Input<typeof Counted> {
    if (text !== null && typeof text !== "string") throw new TypeError(`expected string or null, got ${show(text)}`);
    const size = (text?.length ?? 0) * 2;
    if (size > 0xffff) throw new RangeError(`${size / 2} UTF-16 units do not fit in a UNICODE_STRING, which has 32767`);
    return { Length: size, MaximumLength: size, Buffer: text };
  },
});

/** The names that depend on `UNICODE` in C. */
export interface TextTypes {
  /** For a signature, where it picks the `A` or the `W` function. */
  readonly charset: "ansi" | "unicode";
  /** For `c.chars` and `c.strings`: `TCHAR name[260]` is `c.chars(260, encoding)`. */
  readonly encoding: "ansi" | "utf16";
  readonly TCHAR: c.Type<number>;
  readonly LPTSTR: Text;
  readonly LPCTSTR: Text;
}

/** `TCHAR` and its kin for one character set. */
export function tchar(charset: TextTypes["charset"]): TextTypes {
  if (charset === "ansi") return { charset, encoding: "ansi", TCHAR: CHAR, LPTSTR: LPSTR, LPCTSTR: LPCSTR };
  if (charset === "unicode") return { charset, encoding: "utf16", TCHAR: WCHAR, LPTSTR: LPWSTR, LPCTSTR: LPCWSTR };
  throw new TypeError(`tchar: expected "ansi" or "unicode", got ${show(charset)}`);
}
