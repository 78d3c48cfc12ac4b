// Patterns for names, as a shell has them for files.

/** The patterns that a list such as `stat,SDL_{Init,Quit}` stands for. */
export function alternativesOf(list: string): string[] {
  const expand = (text: string): string[] => {
    const [, before, inner, after] = /^(.*?)\{([^{}]*)\}(.*)$/s.exec(text) ?? [];
    return inner === undefined ? [text] : inner.split(",").flatMap((choice) => expand(before + choice.trim() + after));
  };
  return [...new Set(expand(`{${list}}`))];
}

const pieceOf = (text: string): string =>
  text.replace(/\[(!?)((?:\w(?:-\w)?)+)\]|[\\^$.+()[\]{}|/?]/g, (all, not?: string, set?: string) =>
    set ? `[${not && "^"}${set}]` : all === "?" ? "." : `\\${all}`,
  );

/** A test for names: `*` stands for any text, `?` for one character, and `[a-f]` or `[!a-f]` for one of a set. */
export function globTest(pattern: string): (name: string) => boolean {
  const pieces = pattern.split("*").map(pieceOf);
  const [first = "", last] = [pieces.shift(), pieces.pop()];
  // A lookahead is never tried again, so that many stars cost no more than one.
  const middle = pieces.map((piece, index) => `(?=(?<piece${index}>.*?${piece}))\\k<piece${index}>`).join("");
  const expression = RegExp(`^${first}${middle}${last === undefined ? "" : `.*${last}`}$`, "su");
  return (name) => expression.test(name);
}
