// Borrowed text in a Unicode encoding.
import type { Parameter } from "../../signatures/parameters.ts";
import { emitText } from "../generate/emit-text.ts";
import type { Kind } from "./kind.ts";
import { sendByCodec } from "./value.ts";

export const textKind: Kind<Parameter<"text">> = {
  send: sendByCodec,

  emit(context, parameter) {
    const pointer = context.pointer(parameter);
    const before = emitText(context, parameter.text, context.nameOf(parameter), pointer, pointer.carefully);
    return { ...pointer.code, before };
  },
};
