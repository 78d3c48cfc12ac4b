/** A test for names, in which `*` stands for any text and `?` for one character. */
export function globTest(pattern: string): (name: string) => boolean {
  const pieces = pattern.split("*").map((piece) => piece.replace(/[\\^$.+()[\]{}|/]/g, "\\$&").replaceAll("?", "."));
  const [first = "", last] = [pieces.shift(), pieces.pop()];
  // A lookahead is never tried again, so that many stars cost no more than one.
  const middle = pieces.map((piece, index) => `(?=(?<piece${index}>.*?${piece}))\\k<piece${index}>`).join("");
  const expression = RegExp(`^${first}${middle}${last === undefined ? "" : `.*${last}`}$`, "su");
  return (name) => expression.test(name);
}
