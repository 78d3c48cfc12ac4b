// Macros that are only another name for something.
import { isIdentifier } from "../sugar.ts";
import { type Definitions, type Expansion, placeholder } from "./definitions.ts";
import { unwrapped } from "./words.ts";

export const isVariadic = ({ parameters }: Expansion): boolean => parameters?.at(-1)?.endsWith("...") ?? false;

/** The name that a macro only stands for. `#define f(...) g(__VA_ARGS__)` stands for `g`. */
export function aliasOf(macro: Expansion): string | undefined {
  const [name = "", ...rest] = unwrapped(macro.words);
  const passedOn = macro.parameters?.length === 1 && isVariadic(macro) && rest.join("") === `(${placeholder(0)})`;
  return isIdentifier(name) && (macro.parameters ? passedOn : rest.length === 0) ? name : undefined;
}

/** What each of these names stands for, for those that are such macros. The preprocessor may paste the name together. */
export function aliasesAmong(names: readonly string[], definitions: Definitions): Map<string, string> {
  const macros = names
    .filter((name) => definitions.of(name).body.length > 0 && !definitions.objectionTo(name))
    .map((name) => ({ name, parameters: definitions.of(name).parameters }));
  const aliases = new Map<string, string>();
  for (const macro of macros.length > 0 ? definitions.expand(macros) : []) {
    const real = macro && aliasOf(macro);
    if (macro && real) aliases.set(macro.name, real);
  }
  return aliases;
}
