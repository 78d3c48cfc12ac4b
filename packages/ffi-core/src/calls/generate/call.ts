// A function of its own for one C function, which does for the usual values what the careful call does. It tests the
// arguments first, and hands any others over before it has done anything.
import { canInline } from "@offsetof/layout-core/codec/generate/emitter";
import { canGenerate, lines, quote } from "@offsetof/layout-core/codec/generate/source";
import { nowhere } from "@offsetof/layout-core/codec/siblings";
import { located } from "@offsetof/layout-core/fault";
import { backend } from "../../backend.ts";
import { Frame, offsetInFrame } from "../../machine/frame.ts";
import { Scope } from "../../memory/scope.ts";
import { SCRATCH_SIZE, SCRATCH_START, scratch } from "../../memory/scratch.ts";
import { once } from "../../once.ts";
import { errnoSource } from "../../system/errno.ts";
import { type Callee, captures, endCall } from "../careful.ts";
import type { Callable } from "../function.ts";
import { gateway } from "../gateway.ts";
import type { Operand, Prepared } from "../prepared.ts";
import { takeThrown, thread } from "../thread-state.ts";
import { argumentCode, hasCode, isOnlyLent, isWord } from "./arguments.ts";
import { type ArgumentCode, asDouble, CallContext, piecesOf, spotAt, spotInPieces } from "./context.ts";
import { fromWord, wordOf } from "./words.ts";

/** More would make a function that engines do not optimise. */
const MOST_PARAMETERS = 24;
/** These are in registers under every convention, or on a stack that all backends lay out alike. */
const MOST_DIRECT = 8;

function canBeDirect({ params, result, target, isFixed }: Prepared, callee: Callee): boolean {
  const isScalarResult = !result || result.usage.codec.shape?.kind === "number";
  const areWords = params.length <= MOST_DIRECT && params.every((operand) => isWord(operand, target));
  return backend.passesScalarsCheaply && isFixed && isScalarResult && areWords && !captures(callee);
}

/** The statements that make the call through the frame. */
function throughFrame(context: CallContext, { plan, result }: Prepared, callee: Callee): string {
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
      `${source.constant(thread, "thread")}.lastError = ${bytes}.get${callee.win32Error ? "Uint" : "Int"}32(at + ${Frame.error}, true);`,
  ]);
}

function directly(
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
function resultCode(context: CallContext, result: Operand): string {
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

/** Puts `work` between taking the call's memory and giving it back. */
function guarded(context: CallContext, callee: Callee, needsScope: boolean, work: string): string {
  const { source } = context;
  const top = `${source.constant(scratch, "scratch")}.top`;
  if (!needsScope) {
    return lines([
      `const scope = ${source.constant(nowhere, "nowhere")};`,
      `${top} = at + ${context.size};`,
      `try {\n${work}\n} catch (error) { ${top} = at; throw ${source.constant(located, "located")}(error, ${quote(callee.name)}); }`,
      `${top} = at;`,
    ]);
  }
  return lines([
    `const scope = new ${source.constant(Scope, "Scope")}("call", ${source.constant(callee.library, "library")});`,
    `${top} = at + ${context.size};`,
    `try {\n${work}\n} catch (error) { scope.fail(error); }`,
    `${source.constant(endCall, "endCall")}(scope, at, ${quote(callee.name)});`,
  ]);
}

/** `fallback` gets the calls that this code does not handle. */
function compile(context: CallContext, callee: Callee, fallback: Callable): Callable {
  const { source, signature, isDirect, isOutermost } = context;
  const { params, result } = signature;
  const returned = result?.usage;
  const names = params.map((_, index) => `a${index}`);
  const args = params.map((operand, index) => argumentCode(context, operand, names[index] as string));
  const usesScratch = !isDirect || context.size > signature.size || args.some(({ before }) => before);
  const readsPointers = returned?.codec.pointers && returned.codec.shape?.kind !== "number";
  const needsScope = readsPointers || args.some((code) => code.needsScope);
  const state = source.constant(thread, "thread");
  const work = lines([
    ...args.map(({ before }) => before),
    needsScope && "scope.isDelivered = true;",
    context.isDirect ? directly(context, signature, callee, args) : throughFrame(context, signature, callee),
    `if (${state}.hasThrown) throw ${source.constant(takeThrown, "takeThrown")}();`,
    result && resultCode(context, result),
    ...args.map(({ after }) => after),
  ]);
  const top = `${source.constant(scratch, "scratch")}.top`;
  const tests = [
    `arguments.length === ${params.length}`,
    ...args.map(({ test }) => test),
    usesScratch && (isOutermost ? `${top} === at` : `at < ${SCRATCH_SIZE - context.size}`),
    ...context.lastTests,
    callee.library && `${source.constant(callee.library, "library")}.isOpen`,
  ];
  const body = lines([
    `return function (${names.join(", ")}) {`,
    usesScratch && `const at = ${isOutermost ? SCRATCH_START : top};`,
    ...args.map(({ locals }) => locals),
    `if (!(${tests.filter(Boolean).join("\n  && ")})) return ${source.constant(fallback, "fallback")}.apply(undefined, arguments);`,
    "let value;",
    usesScratch ? guarded(context, callee, needsScope, work) : work,
    "return value;",
    "};",
  ]);
  return source.compile(callee.name, body);
}

/** Undefined for a signature that only the careful call can make. */
export function generateCall(signature: Prepared, callee: Callee, careful: Callable): Callable | undefined {
  const { params, result } = signature;
  const returned = result?.usage;
  const isPlainResult = !returned || !(returned.codec.release || returned.codec.flexible || returned.codec.dependence);
  const isPlain = !callee.async && !callee.check && signature.align === 16 && params.length <= MOST_PARAMETERS;
  if (!canGenerate() || !isPlain || !isPlainResult || !params.every((operand) => hasCode(operand, params)))
    return undefined;

  // The first form is for a call that no other is nested around, with plain values. The second serves the rest.
  const general = once(() =>
    compile(new CallContext(signature, { isOutermost: false, isDirect: false }), callee, careful),
  );
  if (params.some(isOnlyLent)) return general();
  const context = new CallContext(signature, { isOutermost: true, isDirect: canBeDirect(signature, callee) });
  return compile(context, callee, (...args) => general()(...args));
}
