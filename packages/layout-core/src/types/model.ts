// What a type is: an immutable, tagged description that knows no target. The factories in this folder make them.
import type { Codec } from "../codec/codec.ts";
import type { Target } from "../targets.ts";
import type { CallOptions } from "./call-options.ts";

/**
 * A C type whose values are read as `Out` and may be written as `In`. No member uses `_Traits` (see traits.ts), so
 * types with the same values can stand for each other.
 */
export interface Type<Out = unknown, In = Out, _Traits = unknown> {
  readonly kind: Description["kind"];
  /** How deep the description nests. */
  readonly depth: number;
  /** For a `c.kept`: what keeps the argument, and the type without the mark. */
  readonly "~kept"?: { readonly by: KeptBy; readonly type: Type };
  /** For the type checker only: absent at run time. */
  readonly "~value"?: { readonly out: Out; accept(value: In): void };
  /** For the type checker only. A `c.result` lacks it, so that an array's type never merges one into its neighbours. */
  readonly "~passed"?: true;
}

export type KeptBy = "library" | "result" | "this" | { readonly arg: number };

export type ScalarName =
  | "bool"
  | "char"
  | "schar"
  | "uchar"
  | "short"
  | "ushort"
  | "int"
  | "uint"
  | "wchar_t"
  | "i8"
  | "u8"
  | "i16"
  | "u16"
  | "i32"
  | "u32"
  | "long"
  | "ulong"
  | "longlong"
  | "ulonglong"
  | "i64"
  | "u64"
  | "i128"
  | "u128"
  | "size_t"
  | "ssize_t"
  | "intptr_t"
  | "uintptr_t"
  | "float16"
  | "float"
  | "double"
  | "longdouble";

/** `wchar` is UTF-16 on Windows and UTF-32 elsewhere; `ansi` is the process's code page there and UTF-8 elsewhere. */
export type Encoding = "utf8" | "utf16" | "utf32" | "wchar" | "ansi" | "latin1" | "ascii" | (string & {});

/** A number that is kept outside a value: in a sibling member, or in a parameter counted from 0. */
export type Link = { readonly member: string } | { readonly arg: number };

/**
 * How many elements there are: a fixed number; as many as a link says (in elements, unless `unit` is "bytes");
 * all up to a zero element; or, when undefined, as many as the value has.
 */
export type Length = number | (Link & { readonly unit?: "bytes" }) | { readonly terminated: true } | undefined;

/** Who provides and takes back memory that changes hands. `alloc` may be left out for memory that only C makes. */
export interface Allocator {
  alloc?(size: number): bigint | null;
  free(address: bigint): unknown;
}

export interface VoidType extends Type {
  readonly kind: "void";
}
export interface OpaqueType extends Type {
  readonly kind: "opaque";
  readonly name: string;
}
export interface ScalarType extends Type {
  readonly kind: "scalar";
  readonly name: ScalarName;
  /** A byte order that holds on every target. Without it, the number has the target's. */
  readonly littleEndian?: boolean;
  /** It also takes the values of the other sign, and with "addresses" anything that has an address. */
  readonly alsoTakes?: "either sign" | "addresses";
}
/** A pointer that is never followed. `to` says what it points to, if that is known. */
export interface AddressType extends Type {
  readonly kind: "address";
  readonly to?: () => Type;
  /** It is a `c.pointer`, which a view can follow on request. */
  readonly typed?: boolean;
  /** C only reads what it points to, so a plain value may be given and copied. */
  readonly isConst?: boolean;
}
export interface StringType extends Type {
  readonly kind: "string";
  readonly encoding: Encoding;
  /** The four bytes before the text hold its size in bytes, as in a `BSTR`. */
  readonly prefixed: boolean;
  /** It also takes text that is encoded already. */
  readonly bytes?: boolean;
  /** A pointer below 65536 is a number, as that of a resource is on Windows. */
  readonly ordinals?: boolean;
}
export interface CharsType extends Type {
  readonly kind: "chars";
  readonly length: Length;
  readonly encoding: Encoding;
  /** Whether written text must leave room for a NUL. */
  readonly terminated: boolean;
  /** Several strings, with an empty one to end them. */
  readonly list: boolean;
}
export interface BytesType extends Type {
  readonly kind: "bytes";
  readonly length: Length;
}
export interface ArrayType extends Type {
  readonly kind: "array";
  readonly element: Type;
  readonly length: Length;
  /** A SIMD vector. It has an array's value, but an alignment of its own, and C passes it by value. */
  readonly vector?: true;
}
export interface PointerType extends Type {
  readonly kind: "pointer";
  readonly direction: "in" | "out" | "inout" | "result";
  readonly to: () => Type;
  /** The pointee was given as a function, so it may lead back here. */
  readonly deferred: boolean;
  /** A `c.status`: its value goes to the signature's `check`, and not to the caller. */
  readonly isStatus?: true;
  /** A `c.span`: its elements are read in place. */
  readonly isSpan?: true;
}
export interface OwnedType extends Type {
  readonly kind: "owned";
  readonly type: Type;
  readonly allocator: Allocator | undefined;
}

export interface MemberOptions {
  /** Width of a bit-field. */
  readonly bits?: number;
  /** `_Alignas`, the aligned attribute or `__declspec(align)` on the member. */
  readonly align?: number;
  /** The packed attribute on the member. */
  readonly packed?: boolean;
  /**
   * An explicit place, in bytes from the start of the record.
   *
   * Members may overlap, unless one is a pointer that would be followed. The later member is written last, except that
   * in a value that was read, the member that you changed wins.
   *
   * The member still aligns its record. A later member without an offset follows the furthest member before it, except
   * that a run of bit-fields goes on from where it began.
   */
  readonly offset?: number;
  /** Lifts a record's members into its parent; makes a bit-field unnamed padding. */
  readonly anonymous?: boolean;
  /** "size": holds its record's size when it is left out, and in an out parameter. */
  readonly default?: "size";
  /**
   * For a last member that C declares as `T a[1]` or `T a[0]` and allocates longer: the member that holds its real length.
   * The struct keeps C's size.
   */
  readonly count?: string | { readonly member: string; readonly unit?: "bytes" };
}
export interface Member extends MemberOptions {
  readonly name: string;
  readonly type: Type;
}
export interface RecordOptions {
  /** `#pragma pack(n)`. */
  readonly pack?: number;
  /** The packed attribute. */
  readonly packed?: boolean;
  /** The aligned attribute or `__declspec(align)`. */
  readonly align?: number;
  /** An explicit size. It must hold the members, and be a multiple of the alignment. */
  readonly size?: number;
  /**
   * The name of the first member, if that is a record. The type checker, which cannot tell the order of members, then
   * lets a pointer to this record pass for a pointer to that one.
   */
  readonly base?: string;
}
export interface RecordType extends Type, RecordOptions {
  readonly kind: "struct" | "union";
  readonly name: string;
  readonly members: readonly Member[];
  /** A `_Complex` number. It has the bytes and the value of `struct { T re, im; }`, but not always its registers. */
  readonly complex?: true;
}
export interface TaggedType extends Type {
  readonly kind: "tagged";
  readonly type: Type;
  readonly tag: Link;
  /** The tag values that select each member. */
  readonly cases: Readonly<Record<string, readonly bigint[]>>;
}
export interface EnumType extends Type {
  readonly kind: "enum";
  readonly name: string;
  readonly values: Readonly<Record<string, number | bigint>>;
  readonly base: Type | undefined;
  readonly packed: boolean;
  /** As for a {@link ScalarType}. */
  readonly littleEndian?: boolean;
}
export interface TypedefType extends Type {
  readonly kind: "typedef";
  readonly name: string;
  readonly type: Type;
  readonly align: number | undefined;
}
/** The bytes of `type`, with another JavaScript value. */
export interface ConvertedType extends Type {
  readonly kind: "converted";
  readonly type: Type;
  readonly read: (stored: unknown) => unknown;
  readonly write: (value: unknown) => unknown;
  readonly keepsBits: boolean;
  /** A codec in place of `read` and `write`, for a value that holds memory of its own. */
  readonly codecFor?: (target: Target, isOwned: boolean) => Codec;
  /** Whatever C writes to it changes hands, so an out parameter needs no `c.owned`. */
  readonly isOwnedAsOutput?: boolean;
}
export interface PerTargetType extends Type {
  readonly kind: "perTarget";
  readonly choose: (target: Target) => Type;
}

/** What a C function takes and gives. */
export interface Prototype {
  readonly args?: readonly Type[];
  /** Defaults to `c.void`. */
  readonly returns?: Type;
  /** Makes the function variadic, and lists what this binding passes for the `...`. */
  readonly variadic?: readonly Type[];
}
/** The other function pointers of its struct that a function pointer's signature calls. */
export interface Siblings {
  readonly types: readonly (readonly [member: string, type: FunctionType])[];
  /** The type whose checks and allocators call these functions. */
  readonly typeFor: (table: Readonly<Record<string, unknown>>) => FunctionType;
}
export interface FunctionType extends Type, Prototype, CallOptions {
  readonly kind: "fn";
  readonly args: readonly Type[];
  readonly returns: Type;
  readonly siblings?: Siblings;
  /** The member that it is the type of, if it stands in a record directly. */
  readonly place?: { readonly record: () => RecordType; readonly member: string };
}
export interface HandleType extends Type {
  readonly kind: "handle";
  readonly name: string;
  readonly close: ((address: bigint) => unknown) | undefined;
  /** The values besides NULL that mean "no handle". */
  readonly invalid: bigint | readonly bigint[] | undefined;
  /** The type of handle whose end closes this one first. */
  readonly within?: (() => Type) | undefined;
  /** What it points to, if that is known. */
  readonly to?: (() => Type) | undefined;
}
export interface ObjectType extends Type {
  readonly kind: "object";
}

/** Every kind of type, to switch over. */
export type Description =
  | VoidType
  | OpaqueType
  | ScalarType
  | AddressType
  | StringType
  | CharsType
  | BytesType
  | ArrayType
  | PointerType
  | OwnedType
  | RecordType
  | TaggedType
  | EnumType
  | TypedefType
  | ConvertedType
  | PerTargetType
  | FunctionType
  | HandleType
  | ObjectType;
