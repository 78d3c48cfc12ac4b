// Compiles a parameter's moves. A value that needs no moves is written straight to its registers or stack slots.
import { copy } from "@offsetof/layout-core/codec/bytes";
import type { Field } from "@offsetof/layout-core/codec/codec";
import type { Spot } from "@offsetof/layout-core/codec/generate/emitter";
import { lines } from "@offsetof/layout-core/codec/generate/source";
import { type Copy, widen } from "../../signatures/moves.ts";
import type { Parameter } from "../../signatures/parameters.ts";
import { type CallContext, spotAt } from "./context.ts";

export const copiesOf = ({ moves }: Parameter): Copy[] => moves.filter((move) => move.op === "copy");

/** Statements that copy bytes within the frame. */
function emitCopy({ source, bytes }: CallContext, to: number, from: number, size: number): string {
  if (size > 32) return `${source.constant(copy, "copy")}(${bytes}, at + ${to}, ${bytes}, at + ${from}, ${size});`;
  const statements: string[] = [];
  let done = 0;
  for (const step of [4, 1]) {
    for (; done + step <= size; done += step) {
      const loaded = `${bytes}.getInt${step * 8}(at + ${from + done}, true)`;
      statements.push(`${bytes}.setInt${step * 8}(at + ${to + done}, ${loaded}, true);`);
    }
  }
  return lines(statements);
}

/** Statements that copy an argument from its whole value in the frame to its registers and stack slots. */
export function emitForwards(context: CallContext, { moves, at, byReference }: Parameter): string {
  const { source, bytes } = context;
  if (byReference) return context.pointerAt(`at + ${byReference.offset}`).toOffset(at);
  return lines(
    moves.map((move) =>
      move.op === "copy"
        ? emitCopy(context, move.location.offset, at + move.offset, move.size)
        : `${source.constant(widen, "widen")}(${source.constant(move, "move")}, ${bytes}, at + ${at});`,
    ),
  );
}

/** Statements that gather a result from its registers into a whole value in the frame. */
export function emitBackwards(context: CallContext, result: Parameter): string {
  const copies = copiesOf(result).reverse();
  return lines(
    copies.map(({ offset, location, size }) => emitCopy(context, result.at + offset, location.offset, size)),
  );
}

/** The offset of the one register that holds all of a value as it is, if there is such. */
export function soleRegisterOf(parameter: Parameter): number | undefined {
  const [first, other] = copiesOf(parameter);
  const isWhole = first?.offset === 0 && first.size >= parameter.codec.size && !first.location.isOnStack && !other;
  return isWhole && parameter.moves[0]?.op !== "promote" ? first.location.offset : undefined;
}

/** A record of numbers and no padding, each wholly in one location, needs no moves: its members go straight there. */
export function spotInLocations(parameter: Parameter): Spot | undefined {
  const { shape, size } = parameter.codec;
  if (shape?.kind !== "struct" || parameter.byReference) return undefined;
  const copiesAt = (offset: number, length: number): Copy[] =>
    copiesOf(parameter).filter((each) => offset >= each.offset && offset + length <= each.offset + each.size);
  const isPlaced = ({ codec, offset, isBits }: Field): boolean =>
    codec.shape?.kind === "number" && !isBits && !codec.pointers && copiesAt(offset, codec.size).length === 1;
  if (!shape.fields.every(isPlaced) || shape.fields.reduce((sum, { codec }) => sum + codec.size, 0) !== size)
    return undefined;
  const moved = (offset: number): number => {
    const [{ location, offset: start }] = copiesAt(offset, 1) as [Copy];
    return location.offset + offset - start;
  };
  return { ...spotAt(0, parameter.step), moved };
}
