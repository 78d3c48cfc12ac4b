// `errors`: the statuses that mean failure. A status is the result, or comes through a parameter.
import type { Target, Type } from "@offsetof/layout-core";
import { scalarOf } from "@offsetof/layout-core/layout/scalars";
import { isPointer, storageOf } from "@offsetof/layout-core/types/resolve";
import * as v from "valibot";
import type { Bindings, ErrorCheck, Slot } from "../model/bindings.ts";
import { type Called, calledIn, type Place } from "../model/places.ts";
import { isReachable } from "../model/pointees.ts";
import { errorObjectOf } from "./error-objects.ts";
import { messageParts, messageSource } from "./own-functions.ts";
import { Misfit, slotTest } from "./pattern.ts";
import { constants, expectPointee, type Rule, type RuleSet, table, text } from "./rule.ts";

export type ErrorRule = Exclude<NonNullable<RuleSet["errors"]>[string], false>;

/** Looks up the names in a rule. Throws a `Misfit` for one that the header lacks. */
function checkOf({ when, allow = [], message, free }: ErrorRule, bindings: Bindings): ErrorCheck {
  const hasStatus = when === "negative" || when === "nonzero" || when === "positive";
  const allowed = allow.map((given) => {
    const value = bindings.lookups.values.get(`${given}`);
    const status = typeof value === "string" ? Number.NaN : Number(value ?? Number.NaN);
    if (!Number.isSafeInteger(status)) throw new Misfit(`${given} is no integer constant`);
    if (!hasStatus || status === 0 || (when === "negative" && status > 0) || (when === "positive" && status < 0))
      throw new Misfit(`${given} is ${status}, which is no failure that can be allowed`);
    return status;
  });
  // The message of an error object depends on that object's type, which each function tells.
  if (when === "nonnull") return { when, allowed, message: undefined };
  if (free !== undefined) throw new Misfit(`only "nonnull" gives something to free`);
  const source = message === undefined || message === "errno" ? message : messageSource(bindings, message);
  if (typeof source === "object" && (source.takes === "status" || source.takes === "buffer") && !hasStatus)
    throw new Misfit(`${source.callee} needs a status, and "${when}" gives none`);
  return { when, allowed, message: source };
}

function canBe(when: ErrorCheck["when"], type: Type, target: Target): boolean {
  const scalar = scalarOf(type, target);
  if (when === "null" || when === "nonnull") return isPointer(storageOf(type, target));
  if (when === "zero") return scalar !== undefined && scalar.class !== "float";
  return scalar?.class === "integer" && (scalar.signed || when !== "negative");
}

/** The place that gives the status, and the status's type. */
function statusOf({ places }: Called, { from, when }: ErrorRule, target: Target): [Place, Type] {
  const test = from === undefined ? undefined : slotTest(from);
  const place = test ? places.findLast((it) => it.role === "parameter" && !it.slot.isConst && test(it)) : places.at(-1);
  if (!place) throw new Misfit(`it has no parameter ${from} that it can write through`);
  const { slot } = place;
  const type = test ? expectPointee(slot, target) : slot.type;
  if (canBe(when, type, target)) return [place, type];
  throw new Misfit(
    test ? `what ${slot.spelling} points to cannot be ${when}` : `it returns ${slot.spelling}, which cannot be ${when}`,
  );
}

/** Of several rules that match a function, the last holds. */
function forget({ signature, places }: Called): void {
  const unruled: Partial<Slot> = { isStatus: false, direction: undefined, owner: undefined };
  for (const { slot } of places) if (slot.isStatus) Object.assign(slot, unruled);
  signature.check = undefined;
}

function setCheck(holder: Called, rule: ErrorRule, plain: ErrorCheck, bindings: Bindings): void {
  const [{ slot, role }, type] = statusOf(holder, rule, bindings.target);
  const { check, owner } =
    rule.when === "nonnull" ? errorObjectOf(type, rule, bindings) : { check: plain, owner: undefined };
  for (const callee of [
    typeof check.message === "object" && check.message.callee,
    typeof owner === "object" && owner.releaser,
  ])
    if (callee && !isReachable(callee, holder)) throw new Misfit(`only a member of the same table can call ${callee}`);
  forget(holder);
  if (role === "parameter") slot.direction = "result";
  if (role === "parameter" || rule.when === "nonnull") Object.assign(slot, { isStatus: true, owner });
  holder.signature.check = check;
}

const shape = v.strictObject(
  {
    when: v.picklist(
      ["negative", "positive", "nonzero", "zero", "null", "nonnull"],
      '"negative", "positive", "nonzero", "zero", "null" or "nonnull"',
    ),
    from: v.optional(text),
    allow: v.optional(constants),
    message: v.optional(text),
    free: v.optional(v.union([text, v.boolean()], "the name of a function, true or false")),
  },
  "{ when, from, allow, message, free }",
);

export const errorsRule: Rule = {
  options: { errors: table(v.union([v.literal(false), shape], "{ when, from, allow, message, free } or false")) },
  needs({ errors = {} }) {
    const rules = Object.values(errors).filter((it) => it !== false);
    return {
      functions: rules.flatMap(({ message, free }) =>
        [message && messageParts(message)[0], free].filter((it) => typeof it === "string"),
      ),
      expressions: rules.flatMap(({ allow = [] }) => allow.map(String)),
    };
  },
  apply(bindings, config, patterns) {
    const called = calledIn(bindings);
    for (const pattern of patterns.table("errors", config.errors, "names")) {
      try {
        const rule = pattern.value;
        const check = rule && checkOf(rule, bindings);
        for (const holder of called)
          pattern.apply({ holder }, () => (rule && check ? setCheck(holder, rule, check, bindings) : forget(holder)));
      } catch (error) {
        if (!(error instanceof Misfit)) throw error;
        pattern.contradict(error.message);
      }
    }
  },
};
