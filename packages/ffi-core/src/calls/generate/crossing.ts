// The statements that cross into C, and those that take its result.
import { canInline } from "@offsetof/layout-core/codec/generate/emitter";
import { lines, quote } from "@offsetof/layout-core/codec/generate/source";
import { backend } from "../../backend.ts";
import { Frame, offsetInFrame } from "../../machine/frame.ts";
import { errnoSource } from "../../system/errno.ts";
import { type Callee, captures } from "../careful.ts";
import { gateway } from "../gateway.ts";
import type { Operand, Prepared } from "../prepared.ts";
import { thread } from "../thread-state.ts";
import { type ArgumentCode, asDouble, type CallContext, piecesOf, spotAt, spotInPieces } from "./context.ts";
import { fromWord, wordOf } from "./words.ts";

/** The statements that make the call through the frame. */
export function throughFrame(context: CallContext, { plan, result }: Prepared, callee: Callee): string {
  const { source, bytes, emit } = context;
  const store = (offset: number, bits: number): string =>
    `${bytes}.setFloat64(at + ${offset}, ${asDouble(bits)}, true);`;
  const isCapturing = captures(callee);
  return lines([
    store(Frame.callee, callee.address),
    store(Frame.stackSize, plan.stackSize + plan.fprCount * 2 ** 32),
    plan.stackSize > 0 && `${bytes}.setBigInt64(at + ${Frame.stack}, ${-plan.stackAlign}n, true);`,
    isCapturing && store(Frame.errorSource, errnoSource(callee)),
    result?.passing.by === "reference" && emit.zero(result.usage.codec.size, spotAt(result.at, "")),
    result?.passing.by === "reference" &&
      context.pointTo(`at + ${offsetInFrame(result.passing.pointer, false)}`, result.at),
    `${bytes}.setInt32(0, at, true);`,
    `${source.constant(isCapturing ? gateway().callCapturing : gateway().call, "call")}();`,
    isCapturing &&
      `const code = ${source.constant(thread, "thread")}.lastError = ${bytes}.get${callee.win32Error ? "Uint" : "Int"}32(at + ${Frame.error}, true);`,
  ]);
}

export function directly(
  { source }: CallContext,
  { result }: Prepared,
  callee: Callee,
  args: readonly ArgumentCode[],
): string {
  const words = args.map(({ word }) => word as NonNullable<ArgumentCode["word"]>);
  const shape = result?.usage.codec.shape;
  const native = backend.bind(
    callee.address,
    words.map(([word]) => word),
    shape?.kind === "number" ? wordOf(shape) : undefined,
  );
  return `const word = ${source.constant(native, "native")}(${words.map(([, value]) => value).join(", ")});`;
}

/** The statements that put the result in `value`. */
export function resultCode(context: CallContext, result: Operand): string {
  const { passing, usage, at, step } = result;
  const { codec } = usage;
  if (context.isDirect && codec.shape?.kind === "number") return `value = ${fromWord(codec.shape, "word")};`;
  const pieces = piecesOf(result);
  const [first] = pieces;
  const inPlace =
    pieces.length === 1 && first?.offset === 0 && first.size >= codec.size
      ? spotAt(offsetInFrame(first.place, true), step)
      : canInline(codec) && spotInPieces(result, true);
  const before = inPlace
    ? []
    : [
        passing.by === "value" ? context.emit.zero(codec.size, spotAt(at, "")) : "",
        ...pieces.flatMap((piece) => context.copy(at + piece.offset, offsetInFrame(piece.place, true), piece.size)),
      ];
  const value = context.emit.read(codec, inPlace || spotAt(at, step), before);
  return lines([...before, `value = ${value};`]);
}

/** Frees a result that C has handed over. It is a pointer, so it lies whole in a register. */
export function releaseCode({ source, bytes }: CallContext, result: Operand): string | undefined {
  const { release } = result.usage.codec;
  const [piece] = piecesOf(result);
  if (!release || !piece) return undefined;
  return `${source.constant(release, "release")}(${bytes}, at + ${offsetInFrame(piece.place, true)}, scope);`;
}

/** Shows `value` to the signature's `check`. */
export function checkCode({ source }: CallContext, callee: Callee): string {
  const error = captures(callee) ? "code" : "undefined";
  return `${source.constant(callee, "callee")}.check(value, { name: ${quote(callee.name)}, error: ${error} });`;
}

/** `statements` may run a `check`, a conversion or a setter, whose own calls must not change `lastError()`. */
export function keepingLastError({ source }: CallContext, callee: Callee, statements: string): string {
  if (!captures(callee)) return statements;
  return `try {\n${statements}\n} finally { ${source.constant(thread, "thread")}.lastError = code; }`;
}
