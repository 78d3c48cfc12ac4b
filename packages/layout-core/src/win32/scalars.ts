// Windows' names for numbers and pointers. Their widths are Windows' own on every target.
import { show } from "../show.ts";
import * as c from "../types/c.ts";
import type { Converted } from "../types/derived.ts";
import type { Addressed } from "../types/infer.ts";
import type { WideInteger } from "../types/scalars.ts";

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
      write(value: bigint | Addressed | null): bigint | Addressed | null {
        if (typeof value !== "bigint" || value >= 0n) return value;
        return BigInt.asIntN(pointerSize * 8, value) === value ? BigInt.asUintN(pointerSize * 8, value) : value;
      },
      keepsBits: true,
    }),
  );
}

/** One byte; any value but zero is true. */
export const BOOLEAN: Converted<boolean> = boolean("BOOLEAN", c.u8, 1);
/** Four bytes; any value but zero is true. */
export const BOOL: Converted<boolean> = boolean("BOOL", c.i32, 1);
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
/** 32 bits, unsigned. */
export const UINT: c.Type<number> = c.typedef("UINT", c.u32);
/** 32 bits, unsigned. */
export const ULONG: c.Type<number> = c.typedef("ULONG", c.u32);
/** 32 bits, unsigned. */
export const DWORD: c.Type<number> = c.typedef("DWORD", c.u32);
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
export const LPARAM: WideInteger = c.typedef("LPARAM", c.intptr_t);
/** As wide as a pointer, signed. */
export const LRESULT: WideInteger = c.typedef("LRESULT", c.intptr_t);
/** As wide as a pointer, signed. */
export const LONG_PTR: WideInteger = c.typedef("LONG_PTR", c.intptr_t);
/** As wide as a pointer, signed. */
export const INT_PTR: WideInteger = c.typedef("INT_PTR", c.intptr_t);
/** As wide as a pointer, unsigned. */
export const WPARAM: WideInteger = c.typedef("WPARAM", c.uintptr_t);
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
