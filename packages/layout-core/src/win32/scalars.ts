// Windows' names for numbers and pointers. Their widths are Windows' own on every target.
import { show } from "../show.ts";
import * as c from "../types/c.ts";
import { define } from "../types/define.ts";
import type { Converted } from "../types/derived.ts";
import type { Addressed } from "../types/infer.ts";
import type { ScalarName, ScalarType } from "../types/model.ts";
import type { WideInteger } from "../types/scalars.ts";
import type { TraitsOf } from "../types/traits.ts";
import { handleValue } from "./handle-value.ts";

function lenient<T extends c.Type>(name: string, scalar: ScalarName, alsoTakes: ScalarType["alsoTakes"] & string): T {
  return c.typedef(name, define<c.Type>({ kind: "scalar", name: scalar, alsoTakes })) as T;
}

/** A message's parameter: a number of either sign, or a Block or a handle for its address. */
type Word = c.Type<bigint, bigint | number | Addressed, TraitsOf<WideInteger>>;

/** A boolean that C keeps in an integer: any value but zero reads as true. */
function boolean(name: string, stored: c.Type<number>, truth: number): Converted<boolean> {
  return c.convert(c.typedef(name, stored), {
    read: (value) => value !== 0,
    write(value: boolean): number {
      if (typeof value !== "boolean") throw new TypeError(`expected boolean, got ${show(value)}`);
      return value ? truth : 0;
    },
  });
}

/** A pointer that is only ever a number, and a signed one, so that -1 is -1 at any width. */
function handle(name: string): Converted<bigint | null, bigint | Addressed | null> {
  return c.perTarget(({ pointerSize }) =>
    c.convert(c.typedef(name, c.address), {
      read: (value) => (value === null ? null : BigInt.asIntN(pointerSize * 8, value)),
      write: (value: bigint | Addressed | null) => handleValue(value, pointerSize * 8),
      keepsBits: true,
    }),
  );
}

/** One byte; any value but zero is true. */
export const BOOLEAN: Converted<boolean> = boolean("BOOLEAN", c.u8, 1);
/** Four bytes; any value but zero is true. It takes a number too, such as `TRUE` or another binding's result. */
export const BOOL: Converted<boolean, boolean | number> = c.convert(c.typedef("BOOL", c.i32), {
  read: (value) => value !== 0,
  write(value: boolean | number): number {
    if (typeof value === "boolean" || typeof value === "number") return Number(value);
    throw new TypeError(`expected boolean, got ${show(value)}`);
  },
});
/** Two bytes; true is written as -1. */
export const VARIANT_BOOL: Converted<boolean> = boolean("VARIANT_BOOL", c.i16, -1);

/** 8 bits, unsigned. */
export const BYTE: c.Type<number> = c.typedef("BYTE", c.u8);
/** 8 bits, unsigned. */
export const UCHAR: c.Type<number> = c.typedef("UCHAR", c.u8);
/** 8 bits, signed. */
export const CHAR: c.Type<number> = c.typedef("CHAR", c.i8);
/** 16 bits, signed. */
export const SHORT: c.Type<number> = c.typedef("SHORT", c.i16);
/** 16 bits, signed. */
export const CSHORT: c.Type<number> = c.typedef("CSHORT", c.i16);
/** 16 bits, unsigned. */
export const USHORT: c.Type<number> = c.typedef("USHORT", c.u16);
/** 16 bits, unsigned. */
export const WORD: c.Type<number> = c.typedef("WORD", c.u16);
/** 16 bits, unsigned. */
export const ATOM: c.Type<number> = c.typedef("ATOM", c.u16);
/** 16 bits, unsigned. */
export const WCHAR: c.Type<number> = c.typedef("WCHAR", c.u16);
/** 32 bits, signed. */
export const INT: c.Type<number> = c.typedef("INT", c.i32);
/** 32 bits, signed. */
export const LONG: c.Type<number> = c.typedef("LONG", c.i32);
/** 32 bits, signed. */
export const NTSTATUS: c.Type<number> = c.typedef("NTSTATUS", c.i32);
/** 32 bits, unsigned. The negative number that `A | B` may give passes for its bits. */
export const UINT: c.Type<number> = lenient("UINT", "u32", "either sign");
/** 32 bits, unsigned. The negative number that `A | B` may give passes for its bits. */
export const ULONG: c.Type<number> = lenient("ULONG", "u32", "either sign");
/** 32 bits, unsigned. The negative number that `A | B` may give passes for its bits. */
export const DWORD: c.Type<number> = lenient("DWORD", "u32", "either sign");
/** 64 bits, signed. */
export const LONGLONG: WideInteger = c.typedef("LONGLONG", c.i64);
/** 64 bits, signed. */
export const LARGE_INTEGER: WideInteger = c.typedef("LARGE_INTEGER", c.i64);
/** 64 bits, unsigned. */
export const QWORD: WideInteger = c.typedef("QWORD", c.u64);
/** 64 bits, unsigned. */
export const ULONGLONG: WideInteger = c.typedef("ULONGLONG", c.u64);
/** 64 bits, unsigned. */
export const ULARGE_INTEGER: WideInteger = c.typedef("ULARGE_INTEGER", c.u64);
/** As wide as a pointer, signed. */
export const LPARAM: Word = lenient("LPARAM", "intptr_t", "addresses");
/** As wide as a pointer, signed. */
export const LRESULT: Word = lenient("LRESULT", "intptr_t", "addresses");
/** As wide as a pointer, signed. */
export const LONG_PTR: Word = lenient("LONG_PTR", "intptr_t", "addresses");
/** As wide as a pointer, signed. */
export const INT_PTR: WideInteger = c.typedef("INT_PTR", c.intptr_t);
/** As wide as a pointer, unsigned. */
export const WPARAM: Word = lenient("WPARAM", "uintptr_t", "addresses");
/** As wide as a pointer, unsigned. */
export const UINT_PTR: WideInteger = c.typedef("UINT_PTR", c.uintptr_t);
/** As wide as a pointer, unsigned. */
export const ULONG_PTR: WideInteger = c.typedef("ULONG_PTR", c.uintptr_t);
/** As wide as a pointer, unsigned. */
export const SIZE_T: WideInteger = c.typedef("SIZE_T", c.uintptr_t);

/** `void *`. */
export const PVOID: typeof c.address = c.address;
/** `null`, or a signed `bigint`. */
export const HANDLE: ReturnType<typeof handle> = handle("HANDLE");
/** `null`, or a signed `bigint`. */
export const HWND: ReturnType<typeof handle> = handle("HWND");
/** `null`, or a signed `bigint`. */
export const HINSTANCE: ReturnType<typeof handle> = handle("HINSTANCE");
/** What `CreateFile` and its kin return when they fail. */
export const INVALID_HANDLE_VALUE: bigint = -1n;
