// The statements that cross into C, and those that take its result.
import { canInline } from "@offsetof/layout-core/codec/generate/emitter";
import { lines } from "@offsetof/layout-core/codec/generate/source";
import { backend, type Word } from "../../backend.ts";
import { callStubs, watchedStandIn, watching } from "../../machine/call-stubs.ts";
import { Frame, floatCountsOf } from "../../machine/frame.ts";
import { storePointer } from "../../memory/memory.ts";
import type { Parameter } from "../../signatures/parameters.ts";
import { type CFunction, captures } from "../c-function.ts";
import { kindOf } from "../kinds/index.ts";
import { thread } from "../thread-state.ts";
import { type ArgumentCode, asDouble, type CallContext, INVOCATION, spotAt } from "./context.ts";
import { emitCrossing } from "./emit-crossing.ts";
import { emitHandleResult, resultMakerOf } from "./emit-keeping.ts";
import { emitBackwards, emitForwards, soleRegisterOf, spotInLocations } from "./emit-moves.ts";
import { fromWord } from "./words.ts";

/** The statements that make the call through the frame. */
export function throughFrame(context: CallContext, callee: CFunction): string {
  const { source, bytes, emit } = context;
  const { plan, result } = context.signature;
  const store = (offset: number, bits: string): string => `${bytes}.setFloat64(at + ${offset}, ${bits}, true);`;
  const isCapturing = captures(callee);
  return lines([
    store(Frame.callee, "calleeBits"),
    store(Frame.stackSize, source.constant(asDouble(plan.stackSize + floatCountsOf(plan) * 2 ** 32), "sizeBits")),
    plan.stackSize > 0 && `${bytes}.setBigInt64(at + ${Frame.stack}, ${-plan.stackAlign}n, true);`,
    isCapturing && store(Frame.errorSource, "errorSourceBits"),
    result?.byReference && lines([emit.zero(result.codec.size, spotAt(result.at, "")), emitForwards(context, result)]),
    emitCrossing(context, isCapturing ? callStubs().callCapturing : callStubs().call, isCapturing),
    isCapturing &&
      `code = ${source.constant(thread, "thread")}.lastError = ${bytes}.get${callee.win32Error ? "Uint" : "Int"}32(at + ${Frame.error}, true);`,
  ]);
}

/** What the backend takes or returns for a parameter in a direct call. Undefined if it cannot. */
export const wordFor = (parameter: Parameter): Word | undefined => kindOf(parameter).word?.(parameter);

/** The statements that have the backend make the call. */
export function directly(context: CallContext, callee: CFunction, args: readonly ArgumentCode[]): string {
  const { source } = context;
  const { result } = context.signature;
  const words = args.map(({ word }) => word as NonNullable<ArgumentCode["word"]>);
  const binding = [callee.address, words.map(([word]) => word), result && wordFor(result)] as const;
  const native = source.constant(backend.bind(...binding), "native");
  const standIn = source.constant(watchedStandIn(...binding), "standIn");
  const values = words.map(([, value]) => value).join(", ");
  return lines([
    `const word = ${source.constant(watching, "watching")}.isOn ? ${standIn}()(${values}) : ${native}(${values});`,
    result && !isTakenFromWord(context, result) && storeWord(context, result),
  ]);
}

/** Puts a pointer that the backend has returned where a call through the frame leaves it. */
function storeWord({ source, bytes }: CallContext, result: Parameter): string {
  const register = `at + ${soleRegisterOf(result)}`;
  if (wordFor(result) === "u64") return `${bytes}.setBigUint64(${register}, word, true);`;
  // Not just `Number(word)`: JavaScriptCore takes its result for an int32, and then drops the optimised code on each call.
  const address = `typeof word === "number" ? word : word === null ? 0 : Number(word)`;
  return `${source.constant(storePointer, "storePointer")}(${bytes}, ${register}, ${address});`;
}

const isTakenFromWord = ({ isDirect }: CallContext, { codec }: Parameter): boolean =>
  isDirect && codec.shape?.kind === "number";

/** Whether only the careful code can read a result, or free what it leads to. */
export const isCarefulResult = (result: Parameter): boolean =>
  !kindOf(result).emitResult && Boolean(result.codec.flexible || result.codec.dependence || result.codec.release);

/** The statements that put the result in `value`. */
export function emitResult(context: CallContext, result: Parameter): string {
  const { codec, at, step, byReference } = result;
  if (isTakenFromWord(context, result) && codec.shape?.kind === "number")
    return `value = ${fromWord(codec.shape, "word")};`;
  const make = resultMakerOf(context.signature);
  if (make) return emitHandleResult(context, result, make);
  const own = kindOf(result).emitResult?.(context, result);
  if (own) return own;
  if (isCarefulResult(result)) return `value = ${INVOCATION}.result();`;
  const register = soleRegisterOf(result);
  const { shape } = codec;
  const isWide = shape?.kind === "number" && shape.littleEndian && shape.accessor.startsWith("Big");
  if (isWide && register !== undefined)
    return `value = ${fromWord(shape, context.wordAt(shape.accessor as "BigInt64" | "BigUint64", `at + ${register}`))};`;
  const inPlace = register === undefined ? canInline(codec) && spotInLocations(result) : spotAt(register, step);
  const before =
    inPlace || byReference ? [] : [context.emit.zero(codec.size, spotAt(at, "")), emitBackwards(context, result)];
  const value = context.emit.read(codec, inPlace || spotAt(at, step), before);
  return lines([...before, `value = ${value};`]);
}
