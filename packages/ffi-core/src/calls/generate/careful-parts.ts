// What a generated call runs once an argument has needed the careful code or a scope.
import { Loan } from "../../memory/loan.ts";
import { Scope } from "../../memory/scope.ts";
import { scratchAddress, scratchBytes } from "../../memory/scratch.ts";
import type { Prepared } from "../../signatures/prepared.ts";
import type { CFunction } from "../c-function.ts";
import { endCall } from "../careful.ts";
import { Invocation } from "../invocation.ts";

/** For the frame at an offset in scratch. */
export function openCall(signature: Prepared, { library }: CFunction, at: number): Invocation {
  return new Invocation(signature, new Scope("call", library), scratchBytes, at, scratchAddress() + at);
}

/** `held` has the arguments as well as their loans: listing them here stops them being collected during the call. */
export function settleLoans({ scope }: Invocation, held: readonly unknown[]): void {
  for (const each of held) scope.atEnd(() => each instanceof Loan && each.settle());
}

export function finishCall(call: Invocation, { name }: CFunction): void {
  if (call.scope.isDelivered) call.release();
  endCall(call.scope, call.at, name);
}
