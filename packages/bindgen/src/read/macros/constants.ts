// Macros that stand for a number or a string.
import type { Constant } from "../../model/bindings.ts";
import { evaluate } from "../evaluate.ts";
import type { Definitions } from "./definitions.ts";

/** Those of the named macros that are constants. */
export function readConstants(definitions: Definitions, names: readonly string[]): Constant[] {
  const candidates = names.filter((name) => {
    const { parameters, body } = definitions.of(name);
    if (parameters || body.length === 0 || definitions.objectionTo(name)) return false;
    const reached = definitions.reachedBy(name);
    return !["{", "}", ";"].some((word) => reached.has(word));
  });
  return evaluate(definitions.session, candidates).flatMap((answer, index) => {
    const name = candidates[index] as string;
    return answer?.value === undefined
      ? []
      : {
          name,
          value: answer.value,
          comment: definitions.commentOf(name),
          isMacro: true,
          isPointer: answer.type === "void *",
        };
  });
}
