// A record's bytes as a grid: one character a byte, sixteen a row.
import type { Group } from "./survey.ts";

const letters = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ";
const rowSize = 16;

/** The letter of a member. After 52 members they repeat. */
export const letterOf = (index: number): string => letters[index % letters.length] as string;

/** Bytes in a row that show the same character. */
interface Run {
  readonly start: number;
  readonly end: number;
  readonly mark: string;
}

function runsOf({ size, members }: Group): Run[] {
  const edges = members.flatMap(({ offset, size: length }, index) =>
    length > 0
      ? [
          { at: offset, index },
          { at: offset + length, index },
        ]
      : [],
  );
  const present = new Set<number>();
  const runs: Run[] = [];
  let start = 0;
  for (const { at, index } of [...edges.sort((a, b) => a.at - b.at), { at: size, index: -1 }]) {
    if (at > start) {
      const [only] = present;
      runs.push({ start, end: at, mark: only === undefined ? "." : present.size > 1 ? "+" : letterOf(only) });
    }
    start = at;
    if (!present.delete(index)) present.add(index);
  }
  return runs;
}

/** The rows, each with its offset. Of many equal rows only the first is given, and a row without an offset follows. */
export function byteMap(group: Group): { readonly offset: number | undefined; readonly text: string }[] {
  const rows: ReturnType<typeof byteMap> = [];
  let marks = "";
  const flush = (end: number): void => {
    rows.push({ offset: end - marks.length, text: marks.replace(/.{4}(?!$)/g, "$& ") });
    marks = "";
  };
  for (const { start, end, mark } of runsOf(group)) {
    for (let at = start; at < end; ) {
      const count = Math.min(end - at, rowSize - marks.length);
      marks += mark.repeat(count);
      at += count;
      if (marks.length === rowSize) flush(at);
      const repeats = count === rowSize ? Math.floor((end - at) / rowSize) : 0;
      if (repeats < 2) continue;
      rows.push({ offset: undefined, text: `(${repeats} more such rows)` });
      at += repeats * rowSize;
    }
  }
  if (marks) flush(group.size);
  return rows;
}
