import { define } from "./define.ts";
import type { ScalarName, Type } from "./model.ts";

/** An integer that may be wider than 32 bits: read as a `bigint`, written as that or as a safe integer. */
export type WideInteger<Form = unknown> = Type<bigint, bigint | number, { name: "wide integer"; form: Form }>;
/** An integer of at most 32 bits: a `number`. */
export type Integer<Bits extends number, Form = unknown> = Type<
  number,
  number,
  { name: `${Bits}-bit integer`; form: Form }
>;

const scalar = <T extends Type>(name: ScalarName): T => define({ kind: "scalar", name });

/** `bool` */
export const bool: Type<boolean, boolean, { name: "bool" }> = scalar("bool");
/** `char`, signed or not as the target says */
export const char: Integer<8, "Int8" | "Uint8"> = scalar("char");
/** `signed char` */
export const schar: Integer<8, "Int8"> = scalar("schar");
/** `unsigned char` */
export const uchar: Integer<8, "Uint8"> = scalar("uchar");
/** `short` */
export const short: Integer<16, "Int16"> = scalar("short");
/** `unsigned short` */
export const ushort: Integer<16, "Uint16"> = scalar("ushort");
/** `int` */
export const int: Integer<32, "Int32"> = scalar("int");
/** `unsigned` */
export const uint: Integer<32, "Uint32"> = scalar("uint");
/** `wchar_t` */
export const wchar_t: Type<number> = scalar("wchar_t");
/** `int8_t` */
export const i8: Integer<8, "Int8"> = scalar("i8");
/** `uint8_t` */
export const u8: Integer<8, "Uint8"> = scalar("u8");
/** `int16_t` */
export const i16: Integer<16, "Int16"> = scalar("i16");
/** `uint16_t` */
export const u16: Integer<16, "Uint16"> = scalar("u16");
/** `int32_t` */
export const i32: Integer<32, "Int32"> = scalar("i32");
/** `uint32_t` */
export const u32: Integer<32, "Uint32"> = scalar("u32");
/** `long` */
export const long: WideInteger<"BigInt64" | "Int32"> = scalar("long");
/** `unsigned long` */
export const ulong: WideInteger<"BigUint64" | "Uint32"> = scalar("ulong");
/** `long long` */
export const longlong: WideInteger<"BigInt64"> = scalar("longlong");
/** `unsigned long long` */
export const ulonglong: WideInteger<"BigUint64"> = scalar("ulonglong");
/** `int64_t` */
export const i64: WideInteger<"BigInt64"> = scalar("i64");
/** `uint64_t` */
export const u64: WideInteger<"BigUint64"> = scalar("u64");
/** `__int128` */
export const i128: WideInteger = scalar("i128");
/** `unsigned __int128` */
export const u128: WideInteger = scalar("u128");
/** `size_t` */
export const size_t: WideInteger<"BigUint64"> = scalar("size_t");
/** `ssize_t` */
export const ssize_t: WideInteger<"BigInt64"> = scalar("ssize_t");
/** `intptr_t` */
export const intptr_t: WideInteger<"BigInt64"> = scalar("intptr_t");
/** `uintptr_t` */
export const uintptr_t: WideInteger<"BigUint64"> = scalar("uintptr_t");
/** `_Float16` */
export const float16: Type<number, number, { name: "float16" }> = scalar("float16");
/** `float` */
export const float: Type<number, number, { name: "float"; form: "Float32" }> = scalar("float");
/** `double` */
export const double: Type<number, number, { name: "double"; form: "Float64" }> = scalar("double");
/** `long double`, rounded to a `number` when it is read */
export const longdouble: Type<number, number, { name: "long double" }> = scalar("longdouble");
