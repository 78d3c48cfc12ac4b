// The names that TypeScript shows for what `c.*` makes. A project that emits declarations must be able to import each.
export type { Converted, Enum } from "./derived.ts";
export type { Fn } from "./functions.ts";
export type {
  Addressed,
  AddressInput,
  ArrayInput,
  BlockOf,
  CallbackOf,
  Callee,
  Caller,
  InPlace,
  MemberOf,
  NumberArray,
  OneArm,
  RawMemory,
  RecordValue,
  StructInput,
  UnionInput,
  Updated,
} from "./infer.ts";
export type { CodeUnit, EncodedText, Result, Status, Void, Writable } from "./pointers.ts";
export type { Struct, Tagged, Union } from "./records.ts";
export type { Integer, WideInteger } from "./scalars.ts";
export type { Chars } from "./sequences.ts";
export type { Pointer, PointerTo } from "./typed-pointers.ts";
