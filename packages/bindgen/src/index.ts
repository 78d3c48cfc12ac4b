import { type TargetLike, type Type, targetOf } from "@offsetof/layout-core";
import type { HeaderOptions } from "@offsetof/toolchain/headers/stage";
import type { Clang } from "./clang/library.ts";
import type { Bindings } from "./model.ts";
import { readBindings, type Selection } from "./read/bindings.ts";
import { withSession } from "./read/session.ts";
import { moduleText } from "./write/module.ts";
import { namesOf } from "./write/names.ts";

export { type Clang, loadClang } from "./clang/library.ts";

export { skippedLine } from "./write/module.ts";

/** Of several headers, the last is the one to import. */
export interface ImportOptions extends HeaderOptions, Selection {
  readonly target?: TargetLike | undefined;
  /** Writes JavaScript: the same module without its annotations. */
  readonly javascript?: boolean;
}

export interface Imported extends Pick<Bindings, "skipped" | "leftOutFunctions"> {
  /** The module's text. */
  readonly source: string;
  /** The types that were chosen, without those that they only need, by the names that it exports. */
  readonly chosenTypes: ReadonlyMap<string, Type>;
  readonly counts: {
    readonly records: number;
    readonly otherTypes: number;
    readonly constants: number;
    readonly functions: number;
  };
}

/** Turns a header into a module. Throws the compiler's messages if it does not compile. */
export function importHeader(clang: Clang, options: ImportOptions, progress?: (step: string) => void): Imported {
  const target = targetOf(options.target);
  progress?.(`parsing the header for ${target.name}`);
  const bindings = withSession(clang, target, options, (session) => readBindings(session, options, progress));
  const { types, chosenTypes, constants, functions, skipped, leftOutFunctions } = bindings;
  const names = namesOf(bindings);
  const records = types.filter(({ kind }) => kind === "struct" || kind === "union").length;
  return {
    source: moduleText(bindings, names, target, !options.javascript),
    chosenTypes: new Map(
      types.filter((type) => chosenTypes.has(type)).map((type) => [names.get(type)?.exported ?? "", type]),
    ),
    counts: { records, otherTypes: types.length - records, constants: constants.length, functions: functions.length },
    skipped,
    leftOutFunctions,
  };
}
