// The code for a buffer that C fills with terminated text.
import { zero } from "@offsetof/layout-core/codec/bytes";
import { nowhere } from "@offsetof/layout-core/codec/codec";
import { lines } from "@offsetof/layout-core/codec/generate/source";
import { stepping } from "@offsetof/layout-core/fault";
import { limits } from "@offsetof/layout-core/limits";
import { linkIn, peel } from "@offsetof/layout-core/types/resolve";
import { type Memory, offsetIn } from "../../memory/memory.ts";
import type { Scope } from "../../memory/scope.ts";
import { SCRATCH_SIZE, scratchAddress, scratchBytes, takeZeroed } from "../../memory/scratch.ts";
import { quickTextFor } from "../../pointers/quick-text.ts";
import type { Parameter } from "../../signatures/parameters.ts";
import { type CallContext, INVOCATION, type PointerTarget } from "./context.ts";
import { countOf, followsPointers } from "./emit-loan.ts";
import type { Way } from "./emit-ways.ts";

export interface TextBufferCode extends Required<Omit<Way, "back">> {
  readonly isTaken: string;
  /** An expression for what C wrote. */
  readonly text: string;
}

/** From this many bytes, a buffer may not fit in scratch. */
const LARGE = 2 ** 19;

function takeSmall(size: number): number {
  const at = takeZeroed(size);
  return at < 0 ? 0 : scratchAddress() + at;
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
  const { space } = linker;
  const textAt = (address: number, size: number): unknown => {
    const offset = address - scratchAddress();
    const isInScratch = offset >= 0 && offset < SCRATCH_SIZE;
    const bytes = isInScratch ? scratchBytes : space.memoryAt(address, size + run.stride);
    const at = isInScratch ? offset : offsetIn(bytes as Memory, address);
    zero(bytes, at + size, run.stride);
    const careful = (): unknown => codec.read(bytes, at, nowhere, size / scale);
    return quick.read(address) ?? stepping(`${parameter.step}.value`, careful);
  };
  const takeLarge = (scope: Scope, size: number): number => {
    const address = scope.take(size + run.stride, 16);
    space.fill(address, size + run.stride, (bytes, at) => zero(bytes, at, size + run.stride));
    return address;
  };
  const [address, size] = [source.local("buffer"), `${count} * ${scale}`];
  const take = lines([
    `(${address} = ${size} < ${LARGE} ? ${source.constant(takeSmall, "takeSmall")}(${size})`,
    `: ${size} < ${limits.stringSize / 2} ? ${source.constant(takeLarge, "takeLarge")}(${INVOCATION}.scope, ${size}) : 0) !== 0`,
  ]);
  return {
    locals: `let ${address} = 0;`,
    test: lines([scale !== run.stride && `${count} % ${run.stride} === 0 &&`, take]),
    pass: target.toAddress(address),
    isTaken: `${address} !== 0`,
    text: `${source.constant(textAt, "textAt")}(${address}, ${size})`,
  };
}
