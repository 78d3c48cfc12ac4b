// A codec moves one type's values to and from bytes on one target. Each kind of type has a "careful" codec, made of
// closures, which handles every value and so defines what is right. Numbers, records and arrays also have a `shape`, from
// which `generate/` writes straight-line code for the usual values. That code hands any other value to the careful codec.
import { Fault } from "../fault.ts";
import { show } from "../show.ts";
import type { Link, Member } from "../types/model.ts";

/**
 * The lifetime of the memory behind a value's pointers, such as one call. Codecs only pass it on. The pointer codecs of
 * ffi-core, which know its real class, allocate from it.
 */
export interface PointerScope {
  /** A scope for decoding a union's members, which happens after this read has ended. */
  later(): PointerScope;
  /**
   * Called on a scope from `later` when its union is written into the scope `into`, so that the memory which the union's
   * `bytes` point to lasts as long as that scope. The first `overwritten` bytes have been replaced.
   */
  share?(bytes: DataView, into: PointerScope, overwritten: number): void;
}

/** The scope for a codec that has no pointers. */
export const nowhere: PointerScope = { later: () => nowhere };

/**
 * The count or tag that another member or parameter holds for a value. A flexible array with no count gets the number of
 * bytes that are available to it instead, if that is known.
 */
export type Linked = number | bigint | undefined;

export interface Access {
  /** Writes all `size` bytes, and the flexible part if there is one. */
  write(bytes: DataView, at: number, value: unknown, scope: PointerScope, linked?: Linked): void;
  read(bytes: DataView, at: number, scope: PointerScope, linked?: Linked): unknown;
  /** Reads into the object `old` and returns it. If `old` cannot hold the value, returns a new value. */
  update(bytes: DataView, at: number, old: unknown, scope: PointerScope, linked?: Linked): unknown;
}

export interface Codec extends Access {
  /** In bytes, without the flexible part. */
  readonly size: number;
  /** Reading it dereferences a pointer. */
  readonly follows: boolean;
  /** It holds a pointer of any kind, so it needs a real scope and not `nowhere`. */
  readonly pointers: boolean;
  readonly shape: Shape | undefined;
  /** The typed arrays, such as "Int32Array", that store this type or its elements exactly as C does. */
  readonly forms: readonly string[];
  readonly dependence: Dependence | undefined;
  readonly flexible: Flexible | undefined;
  /** Present for a record, so that it can be an anonymous member. */
  readonly lifted: Lifted | undefined;
  /** Present for inline text of a fixed length: whether its bytes hold more than writing `text` would give back. */
  readonly hides: ((bytes: DataView, at: number, text: string) => boolean) | undefined;
  /** Writes the members' defaults into `room` bytes of zeroed memory. Present only if a member has a default. */
  readonly seed: ((bytes: DataView, at: number, room: number) => void) | undefined;
  /** Frees what the value's `c.owned` pointers point to. Present only if the type has such a pointer. */
  readonly release: ((bytes: DataView, at: number, scope: PointerScope, linked?: Linked) => void) | undefined;
}

/** A count or a tag that is kept outside the value. */
export interface Dependence {
  readonly link: Link;
  readonly isTag?: boolean;
  /** The count is the size of a buffer, which the value need not fill. */
  readonly isCapacity?: boolean;
  /** The count or tag that `value` needs, for when the caller leaves it out. */
  implied(value: unknown): Linked;
}

/** For a type whose size depends on its value. */
export interface Flexible {
  /** It has neither a count nor a terminator, so it takes all the bytes that are available. */
  readonly open: boolean;
  /** The bytes needed to write `value`. For `undefined`, the bytes that the count asks for. */
  sizeFor(value: unknown, linked: Linked): number;
  /** The bytes that a read would touch. It reads only within `room`, and a larger result means "does not fit". */
  measure(bytes: DataView, at: number, room: number, linked: Linked): number;
}

/** Moves a record's members to and from an existing object: its own value or, if it is anonymous, its parent's. */
export interface Lifted {
  readonly keys: readonly string[];
  /** Writes the members that `holder` has into zeroed memory. Returns whether it had them all. */
  fill(bytes: DataView, at: number, holder: Holder, scope: PointerScope, linked?: Linked): boolean;
  /** Reads the members into `holder`. */
  assign(bytes: DataView, at: number, holder: Holder, scope: PointerScope, linked?: Linked): void;
}
/** An object whose properties are a record's members. */
export type Holder = Record<string, unknown>;

/** One `DataView` accessor pair, and the JavaScript values that it stores exactly. */
export interface NumberShape {
  readonly kind: "number";
  readonly accessor: Accessor;
  readonly littleEndian: boolean;
  readonly value: "number" | "boolean" | "bigint" | "address";
  /** Present for a bit-field. Its `accessor` then says only whether it is signed. */
  readonly bits?: BitRange;
}
/** `width` bits, which start `shift` bits into the byte at which the codec is used, in allocation order. */
export interface BitRange {
  readonly shift: number;
  readonly width: number;
}
export type Accessor = `${"Int" | "Uint"}${8 | 16 | 32}` | `Big${"Int" | "Uint"}64` | `Float${32 | 64}`;

/** A record's member, with its codec and its place on one target. */
export interface Field {
  readonly member: Member;
  readonly name: string;
  readonly offset: number;
  readonly bitOffset: number;
  readonly codec: Codec;
  /** A bit-field shares bytes with its neighbours, so those bytes are zeroed first and never copied whole. */
  readonly isBits: boolean;
  /** Present for an anonymous record, whose members are keys of its parent's value. */
  readonly lifted: Lifted | undefined;
  /** The keys that it has in its record's value. */
  readonly keys: readonly string[];
  /** What it adds to an error's path, such as ".name". */
  readonly step: string;
}
export interface StructShape {
  readonly kind: "struct";
  readonly fields: readonly Field[];
  readonly careful: Access;
  /** The careful write, for a value whose `members` have been read already: a getter must run only once. */
  writeMembers(bytes: DataView, at: number, value: unknown, members: readonly unknown[], scope: PointerScope): void;
}
export interface ArrayShape {
  readonly kind: "array";
  readonly element: Codec;
  readonly count: number;
  readonly careful: Access;
}
export type Shape = NumberShape | StructShape | ArrayShape;

export type CodecParts = Pick<Codec, "size" | "write" | "read"> & Partial<Codec>;

/** Fills in a codec's defaults. Every codec gets the same properties in the same order, so engines see one class. */
export function codec(parts: CodecParts): Codec {
  const { read } = parts;
  return {
    size: parts.size,
    write: parts.write,
    read,
    update: parts.update ?? ((bytes, at, _old, scope, linked) => read(bytes, at, scope, linked)),
    follows: parts.follows ?? false,
    pointers: parts.pointers ?? false,
    shape: parts.shape,
    forms: parts.forms ?? [],
    dependence: parts.dependence,
    flexible: parts.flexible,
    lifted: parts.lifted,
    hides: parts.hides,
    seed: parts.seed,
    release: parts.release,
  };
}

export function mismatch(expected: string, value: unknown): Fault {
  return new Fault(`expected ${expected}, got ${show(value)}`);
}
