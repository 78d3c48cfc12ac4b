import { copy } from "@offsetof/layout-core/codec/bytes";
import type { Codec, Field } from "@offsetof/layout-core/codec/codec";
import { Emitter, type Spot } from "@offsetof/layout-core/codec/generate/emitter";
import { quote, Source } from "@offsetof/layout-core/codec/generate/source";
import { within } from "@offsetof/layout-core/fault";
import type { Piece } from "@offsetof/layout-core/plans/plan";
import type { Word } from "../../backend.ts";
import { offsetInFrame } from "../../machine/frame.ts";
import { SCRATCH_START, scratchAddress, scratchBytes } from "../../memory/scratch.ts";
import { storePointer } from "../../memory/windows.ts";
import type { Operand, Prepared } from "../prepared.ts";
import { copyBytes } from "./words.ts";

export interface ArgumentCode {
  readonly locals?: string;
  /** Holds for the values that this code handles. It has no effects, so the careful call can start afresh. */
  readonly test?: string;
  /** A test that may be left out where a call takes only nanoseconds: its failure then shows after C has run. */
  readonly slowTest?: string | undefined;
  readonly before?: string;
  /** In a direct call: what the backend is passed. */
  readonly word?: readonly [Word, string];
  readonly after?: string | undefined;
  /** Frees what C has handed over. It runs once C has been called, whatever has failed since. */
  readonly release?: string | undefined;
  readonly needsScope?: boolean | undefined;
}

/**
 * - `outermost`: for the usual values, where no other call is running. Every offset and address is a constant.
 * - `nested`: for the same values, in a callback or a getter.
 * - `general`: for any value, through its codec.
 */
export type Form = "outermost" | "nested" | "general";

/** What the parts of one generated call share. In its code, `at` is the frame's offset in scratch. */
export class CallContext {
  readonly source = new Source();
  readonly bytes = this.source.constant(scratchBytes, "bytes");
  readonly emit = new Emitter(this.source, this.bytes, "scope");
  readonly signature: Prepared;
  /** Scalars go through the backend, not through the frame. */
  readonly isDirect: boolean;
  readonly form: Form;
  /** They run after the tests that read members, whose getters could overwrite the text in scratch or end a lease. */
  readonly lastTests: string[] = [];
  /** The variables for each lease that the call may hold, and for what it is a lease of. */
  readonly leases: { readonly held: string; readonly lender: string }[] = [];
  /** Bytes of scratch that the call takes. */
  size: number;

  constructor(signature: Prepared, form: Form, isDirect: boolean) {
    this.signature = signature;
    this.isDirect = isDirect;
    this.form = form;
    this.size = signature.size;
  }

  get isOutermost(): boolean {
    return this.form === "outermost";
  }

  /** The offset of `size` more bytes. */
  reserve(size: number): number {
    const offset = this.size;
    this.size += (size + 16) & ~15;
    return offset;
  }

  addressOf(offset: number): string {
    return this.isOutermost ? `${scratchAddress() + SCRATCH_START + offset}` : `${scratchAddress() + offset} + at`;
  }

  /** Stores at `where` the address of `offset`, or NULL if the variable `nullable` is null. */
  pointTo(where: string, offset: number, nullable?: string): string {
    if (this.isOutermost)
      return `${this.bytes}.setFloat64(${where}, ${orNull(nullable, asDouble(Number(this.addressOf(offset))))}, true);`;
    return `${this.source.constant(storePointer, "storePointer")}(${this.bytes}, ${where}, ${orNull(nullable, this.addressOf(offset))});`;
  }

  copy(to: number, from: number, size: number): string[] {
    if (size <= 32) return copyBytes(this.bytes, to, from, size);
    return [`${this.source.constant(copy, "copy")}(${this.bytes}, at + ${to}, ${this.bytes}, at + ${from}, ${size});`];
  }
}

/** The double that has the bits of a constant below 2^53, so that one store writes it. No such bits spell a NaN. */
export function asDouble(bits: number): string {
  const bytes = new DataView(new ArrayBuffer(8));
  storePointer(bytes, 0, bits);
  return String(bytes.getFloat64(0, true));
}

/** `address`, or 0 if there is a variable `nullable` and it is null. */
export const orNull = (nullable: string | undefined, address: string): string =>
  nullable ? `${nullable} === null ? 0 : ${address}` : address;

/** `code`, with `step` in front of the path of any fault in it. */
export const stepping = (source: Source, step: string, code: string): string =>
  `try {\n${code}\n} catch (error) { throw ${source.constant(within, "within")}(error, ${quote(step)}); }`;

/** Whether reading a value takes a real scope. */
export const readsPointers = ({ pointers, shape }: Codec): boolean => pointers && shape?.kind !== "number";

export const piecesOf = ({ passing }: Operand): readonly Piece[] => (passing.by === "value" ? passing.pieces : []);

export const spotAt = (offset: number, path: string): Spot => ({ base: "at", offset, path });

/** A record of numbers and no padding, each wholly in one piece, needs no copy: its members go straight to their places. */
export function spotInPieces({ usage, passing, step }: Operand, isResult: boolean): Spot | undefined {
  const { shape, size }: Codec = usage.codec;
  if (shape?.kind !== "struct" || passing.by !== "value") return undefined;
  const pieceAt = (offset: number, length: number): Piece[] =>
    passing.pieces.filter((piece) => offset >= piece.offset && offset + length <= piece.offset + piece.size);
  const isPlaced = ({ codec, offset, isBits }: Field): boolean =>
    codec.shape?.kind === "number" && !isBits && !codec.pointers && pieceAt(offset, codec.size).length === 1;
  if (!shape.fields.every(isPlaced) || shape.fields.reduce((sum, { codec }) => sum + codec.size, 0) !== size)
    return undefined;
  const moved = (offset: number): number => {
    const [piece] = pieceAt(offset, 1) as [Piece];
    return offsetInFrame(piece.place, isResult) + offset - piece.offset;
  };
  return { ...spotAt(0, step), moved };
}
