// Text in a Unicode encoding, behind a pointer.
import { lines } from "@offsetof/layout-core/codec/generate/source";
import type { Allocator } from "@offsetof/layout-core/types/model";
import type { QuickText } from "../../pointers/quick-text.ts";
import type { Parameter } from "../../signatures/parameters.ts";
import { cRuntime } from "../../system/heap.ts";
import { INVOCATION } from "../generate/context.ts";
import { crossingArgument, crossingResult, isFreedLater, putOff } from "../generate/emit-crossing.ts";
import { soleRegisterOf } from "../generate/emit-moves.ts";
import { emitText } from "../generate/emit-text.ts";
import { loadAddress } from "../generate/words.ts";
import { thread } from "../thread-state.ts";
import type { Kind } from "./kind.ts";
import { sendByCodec } from "./value.ts";

/** Reads text that C has handed over, and frees it if it could be read. */
function taking({ read, take }: QuickText, allocator: Allocator): QuickText["take"] {
  if (allocator === cRuntime) return take;
  return (address) => {
    const [text, { lastError }] = [read(address), thread];
    if (text !== undefined) allocator.free(BigInt(address));
    thread.lastError = lastError;
    return text;
  };
}

export const textKind: Kind<Parameter<"text">> = {
  send: sendByCodec,
  word: () => "pointer",
  inCallback: ({ text }) => ({ read: text.read }),

  emit(context, parameter) {
    if (parameter.allocator) return undefined;
    const pointer = context.pointer(parameter);
    const before = emitText(context, parameter.text, context.nameOf(parameter), pointer, pointer.carefully);
    const isPutOff = parameter === crossingArgument(context.signature);
    return { ...pointer.code, before: isPutOff ? `if (!(${putOff(context, parameter)})) { ${before} }` : before };
  },

  emitResult({ source, bytes, signature }, result) {
    const { text, allocator } = result;
    const load = loadAddress(bytes, `at + ${soleRegisterOf(result)}`);
    const quick = !allocator
      ? `${source.constant(text.read, "readText")}(address)`
      : isFreedLater(signature)
        ? "undefined"
        : `call === undefined ? ${source.constant(taking(text, allocator), "takeText")}(address) : undefined`;
    return lines([
      crossingResult(signature) && "if (value === undefined)",
      `{ const address = ${load}; value = address === 0 ? null : ${quick}; }`,
      `if (value === undefined) { ${INVOCATION}.scope.isDelivered = true; value = call.result(); }`,
    ]);
  },
};
