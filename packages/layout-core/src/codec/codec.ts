// A codec moves one type's values to and from bytes on one target. Each kind of type has a careful codec made of
// closures, which is the definition of what is right. Records and arrays also have a `shape`, from which `generate/`
// writes straight-line code for the usual values; anything unusual falls back to the careful one.
import { Fault } from "../fault.ts";
import { show } from "../show.ts";
import type { Link } from "../types/model.ts";

/** Where a value's pointers lead. Codecs only hand it on to the pointer codecs, which know what it really is. */
export interface PointerScope {
  /** The space in which to decode a union's members after this read is over. */
  later(): PointerScope;
  /**
   * For such a space: the union's `bytes`, but for the first that are `overwritten`, are being written into `space`,
   * where what they point to must last.
   */
  share?(bytes: DataView, space: PointerScope, overwritten: number): void;
}

/** For a codec that needs no pointers followed. */
export const nowhere: PointerScope = { later: () => nowhere };

/** The value of a codec's {@link Link}. For an `open` codec, the bytes there are room for, if that is known. */
export type Linked = number | bigint | undefined;

export interface Access {
  /** Writes all `size` bytes, and the flexible part if there is one. */
  write(bytes: DataView, at: number, value: unknown, space: PointerScope, linked?: Linked): void;
  read(bytes: DataView, at: number, space: PointerScope, linked?: Linked): unknown;
  /** Reads into `old` where that can be done, and returns it or its replacement. */
  update(bytes: DataView, at: number, old: unknown, space: PointerScope, linked?: Linked): unknown;
}

export interface Codec extends Access {
  /** Without the flexible part. */
  readonly size: number;
  /** Reading it dereferences a pointer. */
  readonly follows: boolean;
  /** It holds a pointer of any kind, so its space must be a real one. */
  readonly pointers: boolean;
  readonly shape: Shape | undefined;
  /** Typed arrays whose elements have the C form of this type, or of its elements. */
  readonly forms: readonly string[];
  readonly dependence: Dependence | undefined;
  readonly flexible: Flexible | undefined;
  /** Present for a record, so that it can be an anonymous member. */
  readonly lifted: Lifted | undefined;
  /** Present for inline text of a fixed length: whether its bytes hold more than writing `text` would give back. */
  readonly hides: ((bytes: DataView, at: number, text: string) => boolean) | undefined;
  /** Fills in the defaults of zeroed memory, of which there are `room` bytes. */
  readonly seed: ((bytes: DataView, at: number, room: number) => void) | undefined;
  /** Gives back the memory that has changed hands. Present only where there may be some. */
  readonly release: ((bytes: DataView, at: number, space: PointerScope, linked?: Linked) => void) | undefined;
}

/** A count or a tag that is kept outside the value. */
export interface Dependence {
  readonly link: Link;
  readonly isTag?: boolean;
  /** The count is room, which the value need not fill. */
  readonly isCapacity?: boolean;
  /** What the link must hold for a value, for when the caller leaves it out. */
  implied(value: unknown): Linked;
}

/** For a type whose size depends on its value. */
export interface Flexible {
  /** Nothing in memory tells its length: it takes whatever room there is. */
  readonly open: boolean;
  /** Bytes that writing `value` takes; for `undefined`, bytes that the link asks for. */
  sizeFor(value: unknown, linked: Linked): number;
  /** Bytes that reading touches. It looks at no more than `room`, and answers more than that if it must. */
  measure(bytes: DataView, at: number, room: number, linked: Linked): number;
}

/** A record's members as properties of some other record's value. */
export interface Lifted {
  readonly keys: readonly string[];
  /** Writes what `holder` has into zeroed memory, and tells whether nothing was left out. */
  fill(bytes: DataView, at: number, holder: Holder, space: PointerScope, linked?: Linked): boolean;
  assign(bytes: DataView, at: number, holder: Holder, space: PointerScope, linked?: Linked): void;
}
export type Holder = Record<string, unknown>;

/** One `DataView` accessor pair, and the JavaScript values that it stores exactly. */
export interface NumberShape {
  readonly kind: "number";
  readonly accessor: Accessor;
  readonly littleEndian: boolean;
  readonly value: "number" | "boolean" | "bigint" | "address";
  /** For a bit-field, whose accessor tells only its sign. */
  readonly bits?: BitRange;
}
/** `width` bits, which start `shift` bits into the byte at which the codec is used, in allocation order. */
export interface BitRange {
  readonly shift: number;
  readonly width: number;
}
export type Accessor = `${"Int" | "Uint"}${8 | 16 | 32}` | `Big${"Int" | "Uint"}64` | `Float${32 | 64}`;

export interface Field {
  readonly name: string;
  readonly offset: number;
  readonly codec: Codec;
  /** It shares its bytes with others, so they must be zeroed first and never copied whole. */
  readonly isBits: boolean;
}
export interface StructShape {
  readonly kind: "struct";
  readonly fields: readonly Field[];
  readonly careful: Access;
  /** The careful write, for a value whose `members` have been read already: a getter must run only once. */
  writeMembers(bytes: DataView, at: number, value: unknown, members: readonly unknown[], space: PointerScope): void;
}
export interface ArrayShape {
  readonly kind: "array";
  readonly element: Codec;
  readonly count: number;
  readonly careful: Access;
}
export type Shape = NumberShape | StructShape | ArrayShape;

export type CodecParts = Pick<Codec, "size" | "write" | "read"> & Partial<Codec>;

/** Completes a codec. All get the same properties in the same order, which keeps the code that uses them fast. */
export function codec(parts: CodecParts): Codec {
  const { read } = parts;
  return {
    size: parts.size,
    write: parts.write,
    read,
    update: parts.update ?? ((bytes, at, _old, space, linked) => read(bytes, at, space, linked)),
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
