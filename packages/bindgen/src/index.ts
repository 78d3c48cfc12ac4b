import { type TargetLike, type Type, targetOf } from "@offsetof/layout-core";
import type { HeaderOptions } from "@offsetof/toolchain/headers/stage";
import type { Clang } from "./clang/library.ts";
import { merge } from "./merge.ts";
import type { Bindings } from "./model/bindings.ts";
import { type Counts, countsOf, type NamesByKind, namesByKind, skippedIn } from "./outcome.ts";
import { runPasses } from "./passes.ts";
import { type ReadOptions, readBindings } from "./read/bindings.ts";
import { Choices } from "./read/choose.ts";
import { withSession } from "./read/session.ts";
import { needsOf } from "./rules/index.ts";
import type { RuleSet } from "./rules/rule.ts";
import { type Selected, select } from "./select.ts";
import { type MetadataOptions, readWin32 } from "./win32.ts";
import type { LibrarySettings } from "./write/library.ts";
import { ModuleWriter } from "./write/module.ts";
import { namingOf } from "./write/names.ts";
import { shimText } from "./write/shim.ts";

export { type Clang, loadClang } from "./clang/library.ts";
export { expectConfig } from "./config.ts";
export { skippedLine } from "./write/module.ts";

export interface ImportOptions
  extends HeaderOptions,
    Omit<ReadOptions, "hasShim" | "needs" | "choices">,
    Pick<LibrarySettings, "origin"> {
  /** In place of `target`, for one module that serves them all. */
  readonly targets?: readonly TargetLike[] | undefined;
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
  readonly counts: Counts;
  /** What is not the same on all targets that have it, and what some targets lack. */
  readonly differing: NamesByKind;
  readonly lacking: NamesByKind;
}

type WriteOptions = Pick<ImportOptions, "rules" | "javascript" | "origin">;

/**
 * Takes what a reader gave, for one target or for several, through the passes and writes it. Throws an error that
 * names the rules that are wrong.
 */
export function moduleOf(
  read: Bindings | readonly Bindings[],
  { rules = {}, javascript, origin }: WriteOptions,
): Omit<Imported, "shim"> {
  const each = [read].flat();
  runPasses(each, rules);
  const all = each.map(select);
  const merged = merge(all);
  const { library } = rules;
  const naming = namingOf(
    merged,
    library !== undefined || each.some((it) => it.functions.some((entry) => entry.library)),
  );
  const writer = new ModuleWriter(merged, naming, { typescript: !javascript, library, origin });
  const [skipped, { differing }] = [skippedIn(merged), writer.variants];
  const chosen = new Set(all.flatMap((it) => it.chosen.map(({ type }) => type)));
  const chosenTypes = merged.types.flatMap((it) =>
    it.variants
      .filter(({ item }) => chosen.has(item))
      .map(({ item }) => [naming.names.get(it)?.exported ?? "", item] as const),
  );
  return {
    source: writer.text(skipped),
    chosenTypes: new Map(chosenTypes),
    counts: countsOf(merged),
    skipped,
    leftOut: (all[0] as Selected).leftOut,
    warnings: new Map(all.flatMap(({ warnings }) => [...warnings])),
    undecided: [...new Set(all.flatMap(({ undecided }) => [...undecided.values()]))],
    differing: namesByKind(merged, (it) => differing.get(it) === "differs"),
    lacking: namesByKind(merged, (it) => differing.get(it) === "lacking"),
  };
}

/** Turns names from Win32's metadata into a module. */
export function importWin32(options: MetadataOptions & WriteOptions, progress?: (step: string) => void): Imported {
  return { ...moduleOf(readWin32(options, needsOf(options.rules ?? {}), progress), options), shim: undefined };
}

/** Turns headers into a module. Throws the compiler's messages if they do not compile. */
export function importHeader(clang: Clang, options: ImportOptions, progress?: (step: string) => void): Imported {
  const targets = [...new Set((options.targets ?? [options.target]).map((it) => targetOf(it)))];
  const { shim, rules = {} } = options;
  const choices = new Choices();
  const reading = { ...options, hasShim: shim !== undefined, needs: needsOf(rules), choices };
  const all = targets.map((target) => {
    progress?.(`parsing the header for ${target.name}`);
    return withSession(clang, target, { ...options, target }, (session) => readBindings(session, reading, progress));
  });
  choices.conclude();
  return { ...moduleOf(all, options), shim: shim === undefined ? undefined : shimText(all, options, shim) };
}
