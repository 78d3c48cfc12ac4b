// The code for a pointer parameter. It tries the kind's fast paths ("ways") in order, then a loan, then the careful
// code.
import { lines } from "@offsetof/layout-core/codec/generate/source";
import { isOutput, type Parameter } from "../../signatures/parameters.ts";
import type { ArgumentCode, CallContext, PointerCode } from "./context.ts";
import { emitLoan, type LoanTest } from "./emit-loan.ts";

/** One way to pass an argument, such as a copy in the frame. */
export interface Way {
  readonly locals?: string;
  /** Whether the argument goes this way. The test may take scratch, so no other way is tried once it passes. */
  readonly test: string;
  readonly pass: string;
  /** For an output: whether this way was taken, and the statements that then show the caller what C wrote. */
  readonly back?: { readonly isTaken: string; readonly update: string } | undefined;
}

export function emitWays(
  context: CallContext,
  parameter: Parameter,
  pointer: PointerCode,
  given: readonly (Way | undefined)[],
  loanTest: LoanTest | undefined,
): ArgumentCode {
  const ways = given.filter((way) => way !== undefined);
  const last = parameter.argument < 0 ? { before: pointer.carefully } : emitLoan(context, parameter, pointer, loanTest);
  const updates = ways.map(({ back }) => (back ? `if (${back.isTaken}) {\n${back.update}\n} else ` : "")).join("");
  return {
    ...last,
    word: pointer.code.word,
    locals: lines([pointer.code.locals, ...ways.map(({ locals }) => locals)]),
    before: ways.map(({ test, pass }) => `if (${test}) {\n${pass}\n} else `).join("") + last.before,
    after: isOutput(parameter) ? updates + context.receiveCarefully(parameter) : undefined,
  };
}
