// The arguments on which a macro is tried.
import { type MacroDefinition, partsOf, tokensIn } from "@offsetof/layout-core/macros/parse";
import type { Header } from "./header.ts";

/** The words and literals of a header's macro, and of all the macros that it uses. */
export function wordsBehind(name: string, { macros }: Header): Set<string> {
  const words = new Set([name]);
  for (const word of words) for (const next of tokensIn(macros.get(word)?.text ?? "")) words.add(next);
  return words;
}

const mostLiterals = 12;

/** The integers that either side names, and their neighbours: there a comparison changes its answer. */
export function boundariesOf({ name, body }: MacroDefinition, header: Header): number[] {
  const ours = partsOf(body).flatMap((part) => (part.kind === "literal" ? Number(part.value) : []));
  const theirs = Array.from(wordsBehind(name, header), (word) =>
    /^0\d/.test(word) ? Number.parseInt(word, 8) : Number(header.enumerators.get(word) ?? word.replace(/[ul]+$/i, "")),
  );
  // A number that only one side has is the likeliest to show a difference.
  const isShared = (value: number): number => Number(ours.includes(value) && theirs.includes(value));
  const literals = [...new Set([...ours, ...theirs])].filter(Number.isSafeInteger);
  const chosen = literals.sort((a, b) => isShared(a) - isShared(b)).slice(0, mostLiterals);
  return [...new Set(chosen.flatMap((value) => [value, value - 1, value + 1]))];
}

/** Lists of arguments in which each value stands in each place, beside others that differ from it. */
export function listsOf<Value>(values: readonly Value[], length: number): Value[][] {
  if (length === 0) return [[]];
  return values.map((_, row) => Array.from({ length }, (_, at) => values[(row + at) % values.length] as Value));
}
