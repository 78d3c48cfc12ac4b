// `handles`: the types whose pointers are handles, and the functions that close them.
import { c, type Type } from "@offsetof/layout-core";
import { storageOf } from "@offsetof/layout-core/types/resolve";
import * as v from "valibot";
import { type Bindings, type Handle, Unsupported } from "../model/bindings.ts";
import { namesIn, pointeeIn } from "../model/pointees.ts";
import { releaserOf } from "./own-functions.ts";
import { Misfit, whole } from "./pattern.ts";
import { constants, type Rule, type RuleSet, table, text } from "./rule.ts";

type HandleRule = Exclude<NonNullable<RuleSet["handles"]>[string], string>;

function invalidValue(given: number | string, { lookups }: Bindings): bigint {
  const value = lookups.values.get(`${given}`);
  if (value === null || typeof value === "bigint" || Number.isSafeInteger(value))
    return BigInt.asIntN(64, BigInt(value ?? 0));
  throw new Misfit(`${given} is no constant integer or pointer`);
}

/** Makes the pointers to a type handles. */
export function addHandle(
  name: string,
  declared: Type,
  { close, invalid = [] }: HandleRule,
  bindings: Bindings,
): Handle {
  const stored = storageOf(pointeeIn(declared, bindings.target) ?? declared, bindings.target);
  const isUntyped = stored.kind === "void";
  if (!isUntyped && stored.kind !== "opaque" && !("members" in stored))
    throw new Misfit("it is no record, and no pointer to one");
  // Many handles may be typedefs of one name for `void *`.
  const names = isUntyped ? [name] : [name, ...namesIn(stored)];
  // A typed pointer takes the handle that has its record's name.
  const options = invalid.length > 0 ? { invalid: invalid.map((it) => invalidValue(it, bindings)) } : {};
  const type = "name" in stored ? c.handle(stored.name, { ...options, to: stored }) : c.handle(name, options);
  const handle = {
    names,
    type,
    isUntyped,
    hasInvalid: invalid.length > 0,
    closer: releaserOf(bindings, close.replaceAll("*", name), names),
  };
  for (const each of names) bindings.handles.set(each, handle);
  return handle;
}

const inFull = (rule: string | HandleRule): HandleRule => (typeof rule === "string" ? { close: rule } : rule);
const shape = v.strictObject({ close: text, invalid: v.optional(constants) }, "{ close, invalid }");

export const handlesRule: Rule = {
  options: { handles: table(v.union([text, shape], "the name of a function, or { close, invalid }")) },
  needs({ handles = {} }) {
    const all = Object.values(handles).map(inFull);
    const expressions = all.flatMap(({ invalid = [] }) => invalid.map(String));
    return { types: Object.keys(handles), functions: all.map(({ close }) => close), expressions };
  },
  apply(bindings, config, patterns) {
    for (const pattern of patterns.table("handles", config.handles, "names")) {
      for (const { name, type } of bindings.lookups.types) {
        pattern.apply(whole(name), (rule) => {
          if (type instanceof Unsupported) throw new Misfit(type.message);
          addHandle(name, type as Type, inFull(rule), bindings);
        });
      }
    }
  },
};
