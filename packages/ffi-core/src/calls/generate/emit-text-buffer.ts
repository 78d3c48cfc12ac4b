// The code for a buffer that C fills with terminated text.
import { zero } from "@offsetof/layout-core/codec/bytes";
import { nowhere } from "@offsetof/layout-core/codec/count-members";
import { lines } from "@offsetof/layout-core/codec/generate/source";
import { stepping } from "@offsetof/layout-core/fault";
import { linkIn, peel } from "@offsetof/layout-core/types/resolve";
import { scratchAddress, scratchBytes, takeZeroed } from "../../memory/scratch.ts";
import { quickTextFor } from "../../pointers/quick-text.ts";
import type { Parameter } from "../../signatures/parameters.ts";
import type { CallContext, PointerTarget } from "./context.ts";
import type { CopyCode } from "./emit-array.ts";
import { countOf, followsPointers } from "./emit-loan.ts";

export interface TextBufferCode extends CopyCode {
  /** An expression for what C wrote. */
  readonly text: string;
}

export function emitTextBuffer(
  context: CallContext,
  parameter: Parameter<"output">,
  target: PointerTarget,
): TextBufferCode | undefined {
  const { source, signature } = context;
  const { type, codec, linker, run } = parameter.pointee;
  const chars = peel(type, linker.target, ["typedef"]);
  if (chars.kind !== "chars" || chars.list || !run || followsPointers(signature)) return undefined;
  const [quick, link] = [quickTextFor(chars.encoding, linker.target), linkIn(chars.length)];
  const count = typeof chars.length === "number" ? `${chars.length}` : chars.terminated && countOf(context, parameter);
  if (!quick || !count) return undefined;
  const scale = link?.unit ? 1 : run.stride;
  const textAt = (at: number, size: number): unknown => {
    zero(scratchBytes, at + size, run.stride);
    const careful = (): unknown => codec.read(scratchBytes, at, nowhere, size / scale);
    return quick.read(scratchAddress() + at) ?? stepping(`${parameter.step}.value`, careful);
  };
  const [offset, size] = [source.local("buffer"), `${count} * ${scale}`];
  const take = `(${offset} = ${source.constant(takeZeroed, "takeZeroed")}(${size})) >= 0`;
  return {
    locals: `let ${offset} = -1;`,
    test: lines([scale !== run.stride && `${count} % ${run.stride} === 0 &&`, take]),
    pass: target.toAddress(`${scratchAddress()} + ${offset}`),
    isTaken: `${offset} >= 0`,
    text: `${source.constant(textAt, "textAt")}(${offset}, ${size})`,
  };
}
