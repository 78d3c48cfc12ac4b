// Integers, floats and booleans.
import { isStorable } from "@offsetof/layout-core/codec/generate/numbers";
import { lines } from "@offsetof/layout-core/codec/generate/source";
import type { Parameter } from "../../signatures/parameters.ts";
import { copiesOf } from "../generate/emit-moves.ts";
import { isWord, storeInRegister, toWord, wordOf } from "../generate/words.ts";
import type { Kind } from "./kind.ts";
import { sendByCodec } from "./value.ts";

export const numberKind: Kind<Parameter<"number">> = {
  send: sendByCodec,
  word: ({ shape }) => wordOf(shape),
  scalar: ({ shape }) => shape,
  inCallback: () => ({}),

  emit(context, parameter) {
    const { shape, isLinkedTo, at } = parameter;
    const name = context.nameOf(parameter);
    const store = (offset: number): string => {
      const usual = storeInRegister(shape, context.bytes, `at + ${offset}`, name);
      if (shape.value !== "bigint") return usual;
      return `if (typeof ${name} === "bigint") ${context.wordAt("BigUint64", `at + ${offset}`)} = ${name}; else ${usual}`;
    };
    // The careful code of an array reads its count at this offset.
    const whileUnusual = isLinkedTo ? store(at) : undefined;
    if (context.isDirect)
      return { test: isWord(shape, name), before: whileUnusual, word: [wordOf(shape), toWord(shape, name)] };
    const copies = copiesOf(parameter);
    // Apple's stack has no room for a whole register.
    if (copies.some(({ location, size }) => location.isOnStack && size !== 8)) return undefined;
    return {
      test: isStorable(shape, name),
      before: lines([whileUnusual, ...copies.map(({ location }) => store(location.offset))]),
    };
  },
};
