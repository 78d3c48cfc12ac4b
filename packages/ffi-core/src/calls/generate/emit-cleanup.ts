// The code around a generated call: it takes scratch memory, and returns that and the loans even if the call throws.
import { lines } from "@offsetof/layout-core/codec/generate/source";
import { Loan } from "../../memory/loan.ts";
import { scratch } from "../../memory/scratch.ts";
import type { CFunction } from "../c-function.ts";
import { endCall } from "../careful.ts";
import type { Invocation } from "../invocation.ts";
import { thread } from "../thread-state.ts";
import { type CallContext, INVOCATION } from "./context.ts";

/** `held` has the arguments as well as their loans: listing them here stops them being collected during the call. */
function settleLoans({ scope }: Invocation, held: readonly unknown[]): void {
  for (const each of held) scope.atEnd(() => each instanceof Loan && each.settle());
}

function finish(call: Invocation, { name }: CFunction): void {
  if (call.scope.isDelivered) call.release();
  endCall(call.scope, call.at, name);
}

/** `isCapturing`: `code` may run a `check`, a conversion or a setter, whose own calls must not change `lastError()`. */
export function withCleanup(context: CallContext, code: string, isCapturing: boolean): string {
  const { source, loans } = context;
  const top = `${source.constant(scratch, "scratch")}.top`;
  const giveBack = loans.map(({ held }) => `(${held} !== undefined && ${held}.giveBack())`).join(" | ");
  const held = `[${loans.flatMap(({ held, lender }) => [held, lender]).join(", ")}]`;
  return lines([
    ...loans.map(({ held, size }) => `let ${held}, ${size} = 0;`),
    "let call, made;",
    `${top} = at + ${context.size};`,
    `try {\n${code}\n} catch (error) { ${INVOCATION}.scope.fail(error); ${context.onFailure ? `call.scope.atEnd(() => { ${context.onFailure} });` : ""} }`,
    isCapturing && `if (code !== undefined) ${source.constant(thread, "thread")}.lastError = code;`,
    giveBack && `if (${giveBack}) ${source.constant(settleLoans, "settleLoans")}(${INVOCATION}, ${held});`,
    `if (call === undefined) ${top} = at; else ${source.constant(finish, "finish")}(call, callee);`,
  ]);
}
