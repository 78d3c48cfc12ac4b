// GCC's debug information gives an enum its own size, also where a typedef or a member has a `mode` attribute that
// changes it. So the compiler is asked for the size of each that may have one.
import { keywordOf, type Sizes, tags } from "../dwarf/declarations.ts";
import type { Entry, Unit } from "../dwarf/entries.ts";

/** The words of each declaration that has the attribute. */
const wordsNearModes = (text: string): Set<string> =>
  new Set(
    text
      .split(";")
      .filter((declaration) => /\b_*mode_*\s*\(/.test(declaration))
      .flatMap((declaration) => declaration.match(/[\p{ID_Continue}$]+/gu) ?? []),
  );

/** `text` is the C after preprocessing, and `measure` has the compiler evaluate constants. */
export function resizedEnums(
  { entries, byOffset }: Unit,
  text: string,
  measure: (questions: readonly string[]) => ReadonlyMap<string, bigint>,
): Sizes {
  const suspects = wordsNearModes(text);
  const questions = new Map<Entry, string>();
  const typeIn = ({ type }: Entry): Entry | undefined => byOffset.get(Number(type));
  const isEnum = (type: Entry | undefined): boolean =>
    type !== undefined &&
    (type.tag === tags.enum || (![tags.pointer, tags.array].includes(type.tag as never) && isEnum(typeIn(type))));

  /** `value` is an expression that has the entry's type. */
  function visit(entry: Entry, value: string): void {
    const type = typeIn(entry);
    if (suspects.has(String(entry.name)) && isEnum(type)) questions.set(entry, `sizeof(${value})`);
    else if (type?.tag === tags.array) visit(type, value + "[0]".repeat(type.children.length));
    else if (type && !type.name) enter(type, value);
  }
  function enter({ children }: Entry, value: string): void {
    for (const it of children) if (it.tag === tags.member) visit(it, it.name ? `${value}.${it.name}` : value);
  }
  for (const entry of entries) {
    if (entry.tag === tags.typedef) visit(entry, `(*(${entry.name} *)0)`);
    else if (entry.tag === tags.variable) visit(entry, `${entry.name}`);
    else if (keywordOf(entry) && entry.name) enter(entry, `(*(${keywordOf(entry)} ${entry.name} *)0)`);
  }
  const answers = questions.size > 0 ? measure([...questions.values()]) : undefined;
  return new Map(
    [...questions].flatMap(([entry, question]) =>
      answers?.has(question) ? [[entry, Number(answers.get(question))]] : [],
    ),
  );
}
