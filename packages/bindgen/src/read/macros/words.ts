// An expanded macro as a list of words, and the rewrites that leave a plain expression with the same value.

/** The index of the bracket that closes the one at `start`. */
export function closingOf(words: readonly string[], start: number): number {
  let depth = 0;
  for (let at = start; at < words.length; at++) {
    depth += /^[([{]$/.test(words[at] as string) ? 1 : /^[)\]}]$/.test(words[at] as string) ? -1 : 0;
    if (depth === 0) return at;
  }
  return words.length;
}

/** The words inside any parentheses that go around all of them. */
export function unwrapped(words: readonly string[]): readonly string[] {
  let inner = words;
  while (inner[0] === "(" && closingOf(inner, 0) === inner.length - 1) inner = inner.slice(1, -1);
  return inner;
}

/** Statements that are only expressions, as in `do { a; b; } while (0)`, become `(void)(a, b)`. */
function asExpression(words: readonly string[]): readonly string[] {
  // No word has a line break in it.
  const text = words.join("\n");
  const [, block] = /^(?:do\n)?\{\n(.*)\n;\n\}(?:\nwhile\n\(\n(?:0|\(\n0\n\))\n\))?(?:\n;)?$/s.exec(text) ?? [];
  if (block === undefined) return words.at(-1) === ";" ? words.slice(0, -1) : words;
  return ["(", "void", ")", "(", ...block.split("\n").map((word) => (word === ";" ? "," : word)), ")"];
}

/** The index of the first word from `start`, outside any brackets, that passes the test or closes an outer bracket. */
function indexOutside(words: readonly string[], start: number, test: (word: string) => boolean): number {
  let at = start;
  while (at < words.length && !/^[)\]}]$/.test(words[at] as string) && !test(words[at] as string))
    at = closingOf(words, at) + 1;
  return at;
}

const callOf = (words: readonly string[], name: string): number =>
  words.findIndex((word, at) => word === name && words[at + 1] === "(");

/** `__builtin_expect(value, likely)` only advises the compiler, and is `(long)(value)`. */
function withoutHints(words: readonly string[]): readonly string[] {
  const start = callOf(words, "__builtin_expect");
  if (start < 0) return words;
  const comma = indexOutside(words, start + 2, (word) => word === ",");
  const value = ["(", "long", ")", ...words.slice(start + 1, comma), ")"];
  return withoutHints([...words.slice(0, start), ...value, ...words.slice(closingOf(words, start + 1) + 1)]);
}

/**
 * GMP's `__builtin_constant_p(n) && n == 0 ? quick : usual` reads memory only for an argument that the compiler knows,
 * which one from JavaScript never is. Other uses stay, and are skipped: their two ways may differ on overflow.
 */
function withoutShortCuts(words: readonly string[], isArgument: (word: string) => boolean): readonly string[] {
  const start = callOf(words, "__builtin_constant_p");
  const end = closingOf(words, start + 1);
  if (start < 0 || !words.slice(start, end).some(isArgument)) return words;
  const question = indexOutside(words, end + 1, (word) => /^(?:\?|\|\||,|:)$/.test(word));
  const colon = indexOutside(words, question + 1, (word) => word === ":" || word === "?");
  const decides = /^[(:]$/.test(words[start - 1] ?? "(") && /^(?:&&|\?)$/.test(words[end + 1] ?? "");
  const isDead = decides && words[question] === "?" && words[colon] === ":";
  if (!isDead || !words.slice(question, colon).includes("->")) return words;
  return withoutShortCuts([...words.slice(0, start), ...words.slice(colon + 1)], isArgument);
}

/** A macro's words without GCC's hints, and with simple statements as an expression. */
export function simplified(words: readonly string[], isArgument: (word: string) => boolean): readonly string[] {
  const plain = words.filter((word) => word !== "__extension__");
  return asExpression(withoutShortCuts(withoutHints(plain), isArgument));
}
