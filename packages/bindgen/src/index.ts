import { type TargetLike, type Type, targetOf } from "@offsetof/layout-core";
import type { HeaderOptions } from "@offsetof/toolchain/headers/stage";
import type { Clang } from "./clang/library.ts";
import type { Bindings } from "./model/bindings.ts";
import { allFunctions } from "./model/places.ts";
import { runPasses } from "./passes.ts";
import { type ReadOptions, readBindings } from "./read/bindings.ts";
import { withSession } from "./read/session.ts";
import { needsOf } from "./rules/index.ts";
import type { RuleSet } from "./rules/rule.ts";
import { type Selected, select } from "./select.ts";
import { moduleText } from "./write/module.ts";
import { namingOf } from "./write/names.ts";
import { shimText } from "./write/shim.ts";

export { type Clang, loadClang } from "./clang/library.ts";
export { expectConfig } from "./config.ts";
export { skippedLine } from "./write/module.ts";

export interface ImportOptions extends HeaderOptions, Omit<ReadOptions, "hasShim" | "needs"> {
  readonly target?: TargetLike | undefined;
  readonly rules?: RuleSet | undefined;
  /** Writes JavaScript: the same module without its annotations. */
  readonly javascript?: boolean;
  /** Where the wrappers for inline functions will be written. Without it, those functions are skipped. */
  readonly shim?: string | undefined;
}

export interface Imported extends Pick<Selected, "skipped" | "leftOut" | "warnings"> {
  /** For each place that may hold text and was left as a pointer, the rules that would decide it. */
  readonly undecided: readonly string[];
  /** The module's text. */
  readonly source: string;
  /** The shim's text, if one was asked for. */
  readonly shim: string | undefined;
  /** The types that were chosen, without those that they only need, by the names that it exports. */
  readonly chosenTypes: ReadonlyMap<string, Type>;
  readonly counts: Readonly<
    Record<"records" | "otherTypes" | "constants" | "functions" | "inlines" | "variables" | "macros", number>
  >;
}

/** Macros are those that compute, call or initialise. One that renames counts as a function or a variable. */
function countsOf({
  types,
  constants,
  functions,
  inlines = [],
  variables,
  macros,
  initializers,
}: Selected): Imported["counts"] {
  const records = types.filter(({ kind }) => kind === "struct" || kind === "union").length;
  const [called, inlined] = [functions, inlines].map((all) => all.filter(({ macro }) => !macro).length) as [
    number,
    number,
  ];
  return {
    ...{ records, otherTypes: types.length - records, constants: constants.length },
    ...{ functions: called, inlines: inlined, variables: variables.length },
    macros: macros.length + initializers.length + functions.length + inlines.length - called - inlined,
  };
}

/** Takes what a reader gave through the passes, and writes it. Throws an error that names the rules that are wrong. */
export function moduleOf(
  read: Bindings,
  { rules, javascript }: Pick<ImportOptions, "rules" | "javascript">,
): Omit<Imported, "shim"> {
  runPasses(read, rules ?? {});
  const bindings = select(read);
  const { target, types, skipped, leftOut, warnings } = bindings;
  const naming = namingOf(bindings);
  const chosen = new Set(bindings.chosen.map(({ type }) => type));
  return {
    source: moduleText(bindings, naming, { target, typescript: !javascript, rules }),
    chosenTypes: new Map(
      types.filter((type) => chosen.has(type)).map((type) => [naming.names.get(type)?.exported ?? "", type]),
    ),
    counts: countsOf(bindings),
    skipped,
    leftOut,
    warnings,
    undecided: [...new Set(bindings.undecided.values())],
  };
}

/** Turns headers into a module. Throws the compiler's messages if they do not compile. */
export function importHeader(clang: Clang, options: ImportOptions, progress?: (step: string) => void): Imported {
  const target = targetOf(options.target);
  const { shim, rules = {} } = options;
  const reading = { ...options, hasShim: shim !== undefined, needs: needsOf(rules) };
  progress?.(`parsing the header for ${target.name}`);
  const bindings = withSession(clang, target, options, (session) => readBindings(session, reading, progress));
  const imported = moduleOf(bindings, options);
  const wrappers = new Set(allFunctions(bindings).flatMap(({ wrapper }) => wrapper ?? []));
  return { ...imported, shim: shim === undefined ? undefined : shimText([...wrappers], options, shim) };
}
