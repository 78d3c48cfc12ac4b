// The rules that say which results mean failure.
import type { Target } from "@offsetof/layout-core";
import { scalarOf } from "@offsetof/layout-core/layout/scalars";
import { isPointer, storageOf } from "@offsetof/layout-core/types/resolve";
import type { ErrorCheck, Slot } from "../model.ts";
import type { Context } from "../read/context.ts";
import { evaluate } from "../read/evaluate.ts";
import type { OwnFunctions } from "./own-functions.ts";
import { Misfit } from "./pattern.ts";
import type { RuleSet } from "./schema.ts";

export type ErrorRule = NonNullable<RuleSet["errors"]>[string];

/** Looks up the names in a rule. Throws a `Misfit` for one that the header lacks. */
export function checkOf(
  { when, allow = [], message }: Exclude<ErrorRule, false>,
  own: OwnFunctions,
  at: Context,
): ErrorCheck {
  const hasStatus = when === "negative" || when === "nonzero";
  const allowed = evaluate(
    at,
    allow.map((it) => `${it}`.replace(/\s+/g, " ")),
  ).map((answer, index) => {
    const status = typeof answer?.value === "string" ? Number.NaN : Number(answer?.value ?? Number.NaN);
    if (!Number.isSafeInteger(status)) throw new Misfit(`${allow[index]} is no integer constant`);
    if (!hasStatus || status === 0 || (when === "negative" && status > 0))
      throw new Misfit(`${allow[index]} is ${status}, which is no failure that can be allowed`);
    return status;
  });
  const source = message === undefined || message === "errno" ? message : own.messageSource(message);
  if (typeof source === "object" && (source.takes === "status" || source.takes === "buffer") && !hasStatus)
    throw new Misfit(`${source.callee} needs a status, and "${when}" gives none`);
  return { when, allowed, message: source };
}

/** Throws a `Misfit` if a function's result cannot be what the check takes for a failure. */
export function expectCheckable({ when }: ErrorCheck, { type, spelling }: Slot, target: Target): void {
  const scalar = scalarOf(type, target);
  const fits = {
    negative: scalar?.class === "integer" && scalar.signed,
    nonzero: scalar?.class === "integer",
    zero: scalar !== undefined && scalar.class !== "float",
    null: isPointer(storageOf(type, target)),
  };
  if (!fits[when]) throw new Misfit(`it returns ${spelling}, which cannot be ${when}`);
}
