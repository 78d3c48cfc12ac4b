// The way for a plain value that C only reads: a copy at a fixed place in the frame.
import type { Pointee } from "../../pointers/pointee.ts";
import type { Parameter } from "../../signatures/parameters.ts";
import { type CallContext, type PointerTarget, spotAt } from "./context.ts";
import { isCopiedInFrame } from "./emit-loan.ts";
import { emitTextMember } from "./emit-text.ts";
import type { Way } from "./emit-ways.ts";

export function emitCopy(
  context: CallContext,
  parameter: Parameter,
  pointee: Pointee,
  target: PointerTarget,
): Way | undefined {
  if (!isCopiedInFrame(pointee)) return undefined;
  const name = context.nameOf(parameter);
  const offset = context.reserve(pointee.codec.size);
  const spot = spotAt(offset, parameter.step);
  const { test, statements } = context.emit.usualWrite(pointee.codec, name, spot, { member: emitTextMember(context) });
  return { test: `${name} !== null && ${test}`, pass: `${statements}\n${target.toOffset(offset)}` };
}
