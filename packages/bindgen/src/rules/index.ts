// The kinds of rules, in the order in which they apply. Each sees the facts of those before it.
import type { Bindings, Needs } from "../model/bindings.ts";
import { allFunctions } from "../model/places.ts";
import { annotationsRule } from "./annotations.ts";
import { asyncRule } from "./async.ts";
import { countsRule } from "./counts.ts";
import { deallocatorsRule } from "./deallocators.ts";
import { directionsRule } from "./directions.ts";
import { errorObjectsRule } from "./error-objects.ts";
import { errorsRule } from "./errors.ts";
import { handlesRule } from "./handles.ts";
import { inputsRule } from "./inputs.ts";
import { keptRule } from "./kept.ts";
import { messagesRule } from "./messages.ts";
import { ownershipRule } from "./ownership.ts";
import { Patterns } from "./pattern.ts";
import type { Rule, RuleSet } from "./rule.ts";
import { separateMembers } from "./tables.ts";
import { textRule } from "./text.ts";
import { viewsRule } from "./views.ts";
import { withinRule } from "./within.ts";

const rules: readonly Rule[] = [
  // Types first, then places, then whole calls.
  handlesRule,
  withinRule,
  textRule,
  annotationsRule,
  deallocatorsRule,
  inputsRule,
  countsRule,
  errorsRule,
  directionsRule,
  ownershipRule,
  errorObjectsRule,
  viewsRule,
  keptRule,
  asyncRule,
  messagesRule,
];

export const ruleOptions: Rule["options"] = Object.assign({}, ...rules.map(({ options }) => options));

/** The patterns of a configuration, without their parameters. */
function ownersIn(config: RuleSet): string[] {
  const patterns = (Object.keys(ruleOptions) as (keyof RuleSet)[]).flatMap((option) => {
    const given = config[option] ?? [];
    return typeof given === "string" || Array.isArray(given) ? given : Object.keys(given);
  });
  return patterns.map((it) => it.replace(/\(.*/s, ""));
}

/** What a reader must look up for these rules. Any pattern may name a function by a macro that renames it. */
export function needsOf(config: RuleSet): Needs {
  const all = rules.map((rule) => rule.needs?.(config) ?? {});
  const joined = (kind: keyof Needs): string[] => all.flatMap((needs) => needs[kind] ?? []);
  return {
    ...{ types: joined("types"), functions: joined("functions"), expressions: joined("expressions") },
    aliases: ownersIn(config).filter((it) => !it.includes(".")),
  };
}

/** Throws one error that names each rule that matched nothing, or that the header contradicts. */
export function applyRules(all: readonly Bindings[], config: RuleSet): void {
  const patterns = new Patterns();
  for (const bindings of all) separateMembers(bindings, ownersIn(config));
  for (const bindings of all) for (const rule of rules) rule.apply(bindings, config, patterns);
  const macros = new Set(all.flatMap(allFunctions).flatMap(({ name, macro }) => (macro ? name : [])));
  const problems = [...patterns.all.values()].flatMap((pattern) => pattern.problems(macros));
  if (problems.length > 0) throw new Error(problems.join("\n"));
}
