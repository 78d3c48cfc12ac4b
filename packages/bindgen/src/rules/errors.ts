// `errors`: the results that mean failure.
import type { Target } from "@offsetof/layout-core";
import { scalarOf } from "@offsetof/layout-core/layout/scalars";
import { isPointer, storageOf } from "@offsetof/layout-core/types/resolve";
import * as v from "valibot";
import type { Bindings, ErrorCheck, Slot } from "../model/bindings.ts";
import { functionsIn } from "../model/places.ts";
import { messageParts, messageSource } from "./own-functions.ts";
import { Misfit } from "./pattern.ts";
import { type Rule, type RuleSet, table, text } from "./rule.ts";

type ErrorRule = Exclude<NonNullable<RuleSet["errors"]>[string], false>;

/** Looks up the names in a rule. Throws a `Misfit` for one that the header lacks. */
function checkOf({ when, allow = [], message }: ErrorRule, bindings: Bindings): ErrorCheck {
  const hasStatus = when === "negative" || when === "nonzero";
  const allowed = allow.map((given) => {
    const value = bindings.lookups.values.get(`${given}`);
    const status = typeof value === "string" ? Number.NaN : Number(value ?? Number.NaN);
    if (!Number.isSafeInteger(status)) throw new Misfit(`${given} is no integer constant`);
    if (!hasStatus || status === 0 || (when === "negative" && status > 0))
      throw new Misfit(`${given} is ${status}, which is no failure that can be allowed`);
    return status;
  });
  const source = message === undefined || message === "errno" ? message : messageSource(bindings, message);
  if (typeof source === "object" && (source.takes === "status" || source.takes === "buffer") && !hasStatus)
    throw new Misfit(`${source.callee} needs a status, and "${when}" gives none`);
  return { when, allowed, message: source };
}

/** Throws a `Misfit` if a function's result cannot be what the check takes for a failure. */
function expectCheckable({ when }: ErrorCheck, { type, spelling }: Slot, target: Target): void {
  const scalar = scalarOf(type, target);
  const fits = {
    negative: scalar?.class === "integer" && scalar.signed,
    nonzero: scalar?.class === "integer",
    zero: scalar !== undefined && scalar.class !== "float",
    null: isPointer(storageOf(type, target)),
  };
  if (!fits[when]) throw new Misfit(`it returns ${spelling}, which cannot be ${when}`);
}

const status = v.union([text, v.pipe(v.number(), v.safeInteger("a whole number"))], "a whole number or a name");
const shape = v.strictObject(
  {
    when: v.picklist(["negative", "nonzero", "zero", "null"], '"negative", "nonzero", "zero" or "null"'),
    allow: v.optional(v.array(status, "an array of whole numbers and names")),
    message: v.optional(text),
  },
  "{ when, allow, message }",
);

export const errorsRule: Rule = {
  options: { errors: table(v.union([v.literal(false), shape], "{ when, allow, message } or false")) },
  needs({ errors = {} }) {
    const rules = Object.values(errors).filter((it) => it !== false);
    return {
      functions: rules.flatMap(({ message }) => (message ? messageParts(message)[0] : [])),
      expressions: rules.flatMap(({ allow = [] }) => allow.map(String)),
    };
  },
  apply(bindings, config, patterns) {
    for (const pattern of patterns.table("errors", config.errors, "names")) {
      try {
        const check = pattern.value ? checkOf(pattern.value, bindings) : undefined;
        for (const holder of functionsIn(bindings)) {
          pattern.apply({ holder }, () => {
            if (check) expectCheckable(check, holder.subject.result, bindings.target);
            holder.subject.check = check;
          });
        }
      } catch (error) {
        if (!(error instanceof Misfit)) throw error;
        pattern.contradict(error.message);
      }
    }
  },
};
