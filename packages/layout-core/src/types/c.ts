// The vocabulary that users reach as `c.*`.
export { macro } from "../macros/macro.ts";
export { asNumber, convert, enumType as enum, perTarget, typedef } from "./derived.ts";
export { fn } from "./functions.ts";
export type { Box, Infer, Input } from "./infer.ts";
export { kept } from "./kept.ts";
export type { Type } from "./model.ts";
export { bigEndian, complex, littleEndian, vector } from "./numeric.ts";
export {
  address,
  handle,
  inout,
  object,
  opaque,
  out,
  owned,
  ptr,
  ref,
  result,
  span,
  status,
  string,
  string16,
  text,
  voidType as void,
  wstring,
} from "./pointers.ts";
export { bits, member, struct, tagged, union } from "./records.ts";
export {
  bool,
  char,
  double,
  float,
  float16,
  i8,
  i16,
  i32,
  i64,
  i128,
  int,
  intptr_t,
  long,
  longdouble,
  longlong,
  schar,
  short,
  size_t,
  ssize_t,
  u8,
  u16,
  u32,
  u64,
  u128,
  uchar,
  uint,
  uintptr_t,
  ulong,
  ulonglong,
  ushort,
  wchar_t,
} from "./scalars.ts";
export { array, bytes, chars, strings } from "./sequences.ts";
export { pointer } from "./typed-pointers.ts";
