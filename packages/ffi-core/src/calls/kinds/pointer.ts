// `c.ptr`: C reads a copy, or the caller's own memory if that has the C form already.
import type { Parameter } from "../../signatures/parameters.ts";
import { spotAt } from "../generate/context.ts";
import { emitArray, orElse } from "../generate/emit-array.ts";
import { emitLoan, isCopiedInFrame, pointeeLoanTest } from "../generate/emit-loan.ts";
import { emitTextMember } from "../generate/emit-text.ts";
import type { Kind } from "./kind.ts";
import { sendByCodec } from "./value.ts";

export const pointerKind: Kind<Parameter<"pointer">> = {
  send: sendByCodec,

  emit(context, parameter) {
    const { pointee, step } = parameter;
    const { codec } = pointee;
    const name = context.nameOf(parameter);
    const pointer = context.pointer(parameter);
    const lent = emitLoan(context, parameter, pointer, pointeeLoanTest(context, parameter));
    const array = emitArray(context, parameter, pointer);
    if (array) return orElse(array, pointer, lent);
    if (!isCopiedInFrame(pointee)) return { ...pointer.code, ...lent };
    const offset = context.reserve(codec.size);
    const write = context.emit.usualWrite(codec, name, spotAt(offset, step), { member: emitTextMember(context) });
    const copy = `${write.statements}\n${pointer.toOffset(offset)}`;
    return {
      ...pointer.code,
      ...lent,
      before: `if (${name} !== null && ${write.test}) {\n${copy}\n} else ${lent.before}`,
    };
  },
};
