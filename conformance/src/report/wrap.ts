// Keeps a report's lines within a terminal's width.

/** The columns that a report of a run may take. */
export const reportWidth = 100;

/** Breaks each line at spaces, and a longer word where it must. What is carried over is indented further. */
export function wrapped(text: string, width: number): string[] {
  return text.split("\n").flatMap((line) => {
    const indent = " ".repeat(Math.min(line.length - line.trimStart().length + 2, Math.floor(width / 2)));
    const lines: string[] = [];
    let rest = line;
    while (rest.length > width) {
      const space = rest.lastIndexOf(" ", width);
      const isInPair = /[\ud800-\udbff]/.test(rest.charAt(width - 1));
      const end = space > indent.length ? space : width - Number(isInPair);
      lines.push(rest.slice(0, end).trimEnd());
      rest = indent + rest.slice(end).trimStart();
    }
    return [...lines, rest];
  });
}
