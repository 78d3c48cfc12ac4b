// `c.ptr`: C reads a copy, or the caller's own memory if that has the C form already.
import { quickReaderOf } from "../../pointers/quick-readers.ts";
import type { Parameter } from "../../signatures/parameters.ts";
import { emitArray } from "../generate/emit-array.ts";
import { emitCopy } from "../generate/emit-copy.ts";
import { isCopiedInFrame, pointeeLoanTest } from "../generate/emit-loan.ts";
import { emitWays } from "../generate/emit-ways.ts";
import type { Kind } from "./kind.ts";
import { sendByCodec } from "./value.ts";

export const pointerKind: Kind<Parameter<"pointer">> = {
  send: sendByCodec,
  word: ({ index }) => (index < 0 ? "u64" : "pointer"),

  emit(context, parameter) {
    const pointer = context.pointer(parameter);
    const copy = emitArray(context, parameter, pointer) ?? emitCopy(context, parameter, parameter.pointee, pointer);
    return emitWays(context, parameter, pointer, [copy], pointeeLoanTest(context, parameter));
  },

  inCallback: ({ pointee }) => ({
    read: quickReaderOf(pointee),
    pointee: isCopiedInFrame(pointee) && !pointee.codec.follows ? pointee : undefined,
  }),
};
