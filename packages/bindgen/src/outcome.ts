// What the command says of an import, for all its targets together.
import type { Declaration, Merged } from "./merge.ts";
import type { Skipped } from "./model/bindings.ts";

export type Counts = Readonly<
  Record<"records" | "otherTypes" | "constants" | "functions" | "inlines" | "variables" | "macros", number>
>;

/** Macros are those that compute, call or initialise. One that renames counts as a function or a variable. */
export function countsOf({ types, values, functions, inlines = [], variables }: Merged): Counts {
  const count = <Item>(all: readonly Declaration<Item>[], test: (item: Item) => boolean): number =>
    all.filter(({ variants }) => variants.some(({ item }) => test(item))).length;
  const records = count(types, ({ kind }) => kind === "struct" || kind === "union");
  const constants = count(values, (it) => !("definition" in it || "type" in it));
  const [called, inlined] = [count(functions, (it) => !it.macro), count(inlines, (it) => !it.macro)];
  return {
    ...{ records, otherTypes: types.length - records, constants },
    ...{ functions: called, inlines: inlined, variables: variables.length },
    macros: values.length - constants + functions.length + inlines.length - called - inlined,
  };
}

/** Each reason once, with its targets unless it holds on all. */
export function skippedIn({ all }: Merged): Skipped[] {
  const found = new Map<string, { skipped: Skipped; targets: Set<string> }>();
  for (const { skipped: list, target } of all) {
    for (const skipped of list) {
      const key = JSON.stringify(skipped);
      found.set(key, { skipped, targets: (found.get(key)?.targets ?? new Set<string>()).add(target.name) });
    }
  }
  return Array.from(found.values(), ({ skipped, targets }) =>
    targets.size === all.length ? skipped : { ...skipped, reason: `${skipped.reason} (on ${[...targets].join(", ")})` },
  );
}

/** Names, by the kind of declaration. */
export type NamesByKind = Readonly<Record<"type" | "constant or macro" | "function" | "variable", readonly string[]>>;

export function namesByKind(merged: Merged, test: (declaration: Declaration) => boolean): NamesByKind {
  const names = (all: readonly Declaration[]): string[] => all.filter(test).map(({ name }) => name);
  return {
    type: names(merged.types),
    "constant or macro": names(merged.values),
    function: names([...merged.functions, ...(merged.inlines ?? [])]),
    variable: names(merged.variables),
  };
}
