// Windows' names for text. A pointer here is text that C reads or gives; a buffer that C fills is `c.out(c.chars(…))`.
import { show } from "../show.ts";
import * as c from "../types/c.ts";
import type { Converted } from "../types/derived.ts";
import { CHAR, USHORT, WCHAR } from "./scalars.ts";

type Text = c.Type<string | null>;

/** `const char *` in the process's code page on Windows, and in UTF-8 elsewhere. */
export const LPCSTR: Text = c.typedef("LPCSTR", c.text("ansi"));
/** As `LPCSTR`. */
export const LPSTR: Text = c.typedef("LPSTR", c.text("ansi"));
/** As `LPCSTR`. */
export const PCSTR: Text = c.typedef("PCSTR", c.text("ansi"));
/** As `LPCSTR`. */
export const PSTR: Text = c.typedef("PSTR", c.text("ansi"));
/** `const WCHAR *`: UTF-16 on every target. */
export const LPCWSTR: Text = c.typedef("LPCWSTR", c.string16);
/** As `LPCWSTR`. */
export const LPWSTR: Text = c.typedef("LPWSTR", c.string16);
/** As `LPCWSTR`. */
export const PCWSTR: Text = c.typedef("PCWSTR", c.string16);
/** As `LPCWSTR`. */
export const PWSTR: Text = c.typedef("PWSTR", c.string16);
/** As `LPCWSTR`. One that COM hands over is `c.owned(LPOLESTR, coTaskMem)`. */
export const LPOLESTR: Text = c.typedef("LPOLESTR", c.string16);
/** UTF-16 with its size before it, so it may hold NULs. `c.owned(BSTR)` is freed with `SysFreeString`. */
export const BSTR: Text = c.typedef("BSTR", c.text("utf16", { prefixed: true }));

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
