import { copy } from "@offsetof/layout-core/codec/bytes";
import type { Codec, Field } from "@offsetof/layout-core/codec/codec";
import { Emitter, type Spot } from "@offsetof/layout-core/codec/generate/emitter";
import { Source } from "@offsetof/layout-core/codec/generate/source";
import type { Piece } from "@offsetof/layout-core/plans/plan";
import { offsetInFrame } from "../../machine/frame.ts";
import { scratchAddress, scratchBytes } from "../../memory/scratch.ts";
import { storePointer } from "../../memory/windows.ts";
import type { Operand, Prepared } from "../prepared.ts";
import { copyBytes } from "./words.ts";

/** What the parts of one generated call share. In its code, `at` is the frame's offset in scratch. */
export class CallContext {
  readonly source = new Source();
  readonly bytes = this.source.constant(scratchBytes, "bytes");
  readonly emit = new Emitter(this.source, this.bytes, "scope");
  /** Scalars go through the backend, not through the frame. */
  readonly isDirect: boolean;
  /** Bytes of scratch that the call takes. */
  size: number;

  constructor(signature: Prepared, isDirect: boolean) {
    this.isDirect = isDirect;
    this.size = signature.size;
  }

  /** The offset of `size` more bytes. */
  reserve(size: number): number {
    const offset = this.size;
    this.size += (size + 16) & ~15;
    return offset;
  }

  addressOf(offset: number): string {
    return `${scratchAddress() + offset} + at`;
  }

  storePointer(offset: number, address: string): string {
    return `${this.source.constant(storePointer, "storePointer")}(${this.bytes}, at + ${offset}, ${address});`;
  }

  copy(to: number, from: number, size: number): string[] {
    if (size <= 32) return copyBytes(this.bytes, to, from, size);
    return [`${this.source.constant(copy, "copy")}(${this.bytes}, at + ${to}, ${this.bytes}, at + ${from}, ${size});`];
  }
}

export const spotAt = (offset: number, path: string): Spot => ({ base: "at", offset, path });

/** A record of numbers and no padding, each wholly in one piece, needs no copy: its members go straight to their places. */
export function spotInPieces({ usage, passing, step }: Operand, isResult: boolean): Spot | undefined {
  const { shape, size }: Codec = usage.codec;
  if (shape?.kind !== "struct" || passing.by !== "value") return undefined;
  const pieceAt = (offset: number, length: number): Piece[] =>
    passing.pieces.filter((piece) => offset >= piece.offset && offset + length <= piece.offset + piece.size);
  const isPlaced = ({ codec, offset }: Field): boolean =>
    codec.shape?.kind === "number" && !codec.pointers && pieceAt(offset, codec.size).length === 1;
  if (!shape.fields.every(isPlaced) || shape.fields.reduce((sum, { codec }) => sum + codec.size, 0) !== size)
    return undefined;
  const moved = (offset: number): number => {
    const [piece] = pieceAt(offset, 1) as [Piece];
    return offsetInFrame(piece.place, isResult) + offset - piece.offset;
  };
  return { ...spotAt(0, step), moved };
}
