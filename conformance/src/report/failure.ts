// A failure as plain text, the same in the terminal, in JUnit and in Markdown.
import type { CaseResult, Mismatch } from "./model.ts";

const bytesPerLine = 16;
const mostLines = 4;

/** Whether two bytes in hex differ in a digit that both give. A byte that one side lacks differs. */
export function bytesDiffer(left: string | undefined, right: string | undefined): boolean {
  if (left === undefined || right === undefined) return left !== right;
  return [0, 1].some((digit) => left[digit] !== "." && right[digit] !== "." && left[digit] !== right[digit]);
}

/** The lines of both sides that differ, with a mark under each differing byte. */
export function byteDifference(bytes: NonNullable<Mismatch["bytes"]>): string[] {
  const [expected = [], actual = []] = [bytes.expected, bytes.actual].map((hex) => hex.split(" ").filter(Boolean));
  const blocks: string[][] = [];
  for (let start = 0; start < Math.max(expected.length, actual.length); start += bytesPerLine) {
    const [left = [], right = []] = [expected, actual].map((side) => side.slice(start, start + bytesPerLine));
    const marks = Array.from({ length: bytesPerLine }, (_, at) => (bytesDiffer(left[at], right[at]) ? "^^" : "  "));
    if (!marks.includes("^^")) continue;
    const place = `+${bytes.offset + start}`.padEnd(6);
    const indent = " ".repeat(place.length);
    blocks.push([
      `${place} expected ${left.join(" ")}`,
      `${indent} actual   ${right.join(" ")}`,
      `${indent}          ${marks.join(" ")}`.trimEnd(),
    ]);
  }
  const more = blocks.length - mostLines;
  return [...blocks.slice(0, mostLines).flat(), ...(more > 0 ? [`and ${more} more lines that differ`] : [])];
}

/** A mismatch in one line. */
function headline({ path, check, expected, actual }: Mismatch): string {
  return `${path}: ${check}: expected ${expected}, got ${actual}`;
}

/** Why a case did not pass: path, expected, actual and the differing bytes. */
export function failureText({ reason, mismatches = [] }: CaseResult): string {
  const lines = mismatches.flatMap((mismatch) => {
    const details = [
      ...(mismatch.bytes ? byteDifference(mismatch.bytes) : []),
      ...(mismatch.cure ? [mismatch.cure] : []),
    ];
    return [headline(mismatch), ...details.map((line) => `  ${line}`)];
  });
  return [...lines, ...(reason ? [reason] : [])].join("\n");
}

/** The same in a line: the first mismatch, and the first line of the reason. */
export function briefly({ reason, mismatches = [] }: CaseResult): string {
  return [...mismatches.slice(0, 1).map(headline), ...(reason?.split("\n", 1) ?? [])].join("; ");
}
