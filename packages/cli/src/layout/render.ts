// A survey as text for the terminal.
import { oneLine } from "@offsetof/conformance/report/escape";
import { targetOf, targets } from "@offsetof/layout-core";
import { byteMap, letterOf } from "./byte-map.ts";
import type { Group, Hole, Survey } from "./survey.ts";

const codes = { bold: 1, faint: 2, red: 31, yellow: 33, cyan: 36 } as const;
type Paint = (style: keyof typeof codes | undefined, text: string) => string;

interface Row {
  readonly bitOffset: number;
  readonly cells: readonly [mark: string, offset: string, size: string, bits: string, text: string];
  readonly style?: keyof typeof codes;
}

const counted = (count: number, unit: string): string => `${count} ${unit}${count === 1 ? "" : "s"}`;

function amount(bits: number): string {
  const parts = [bits >= 8 && counted(Math.floor(bits / 8), "byte"), bits % 8 > 0 && counted(bits % 8, "bit")];
  return parts.filter(Boolean).join(" and ");
}

/** Counted from the start of the row's first byte. */
const bitRange = (bitOffset: number, width: number): string =>
  width === 1 ? `${bitOffset % 8}` : `${bitOffset % 8}..${(bitOffset % 8) + width - 1}`;

function holeRow({ bitOffset, bitWidth }: Hole, size: number): Row {
  const whole = bitOffset % 8 === 0 && bitWidth % 8 === 0;
  const text = `(${bitOffset + bitWidth === size * 8 ? "padding" : "hole"}: ${amount(bitWidth)})`;
  const [bytes, bits] = whole ? [`${bitWidth / 8}`, ""] : ["", bitRange(bitOffset, bitWidth)];
  return { bitOffset, cells: [".", `${Math.floor(bitOffset / 8)}`, bytes, bits, text], style: "yellow" };
}

function table(group: Group, paint: Paint): string[] {
  const members = group.members.map(({ offset, size, bitOffset, bitWidth, declaration, moves }, index): Row => {
    const [bits, width] = bitWidth === undefined ? ["", ""] : [bitRange(bitOffset, bitWidth), ` : ${bitWidth}`];
    const text = `${declaration}${width}${moves ? "  <- moves" : ""}`;
    return { bitOffset, cells: [letterOf(index), `${offset}`, `${size}`, bits, text], ...(moves && { style: "cyan" }) };
  });
  const rows: Row[] = [
    { bitOffset: -1, cells: [" ", "offset", "size", "bits", "member"], style: "faint" },
    ...members,
    ...group.holes.map((hole) => holeRow(hole, group.size)),
  ];
  const widest = (column: 1 | 2 | 3): number => rows.reduce((most, row) => Math.max(most, row.cells[column].length), 0);
  const [offsets, sizes, ranges] = [widest(1), widest(2), widest(3)];
  const hasBits = rows.some(({ cells }, index) => index > 0 && cells[3]);
  const lines = rows
    .sort((a, b) => a.bitOffset - b.bitOffset)
    .map(({ cells: [mark, offset, size, bits, text], style }) => {
      const cells = [
        mark,
        offset.padStart(offsets),
        size.padStart(sizes),
        ...(hasBits ? [bits.padEnd(ranges)] : []),
        text,
      ];
      return paint(style, `  ${cells.join("  ")}`);
    });
  const grid = byteMap(group).map(({ offset, text }) => `     ${`${offset ?? ""}`.padStart(offsets)}  ${text}`);
  const bigEndian = hasBits && group.targets.find((name) => !targetOf(name).littleEndian);
  const note = bigEndian ? [paint("faint", `  On ${bigEndian}, bit 0 is the most significant bit of its byte.`)] : [];
  return [...lines, ...note, ...(grid.length > 0 ? ["", ...grid] : [])];
}

function targetLines(names: readonly string[]): string[] {
  if (names.length === targets.length) return [`all ${names.length} targets`];
  return names.join(", ").match(/\S.{0,90}(?:,|$)/g) ?? [];
}

function groupLines(group: Group, paint: Paint): string[] {
  const unused = group.holes.reduce((sum, { bitWidth }) => sum + bitWidth, 0);
  const summary = `size ${group.size}, align ${group.align}${unused > 0 ? `, ${amount(unused)} unused` : ""}`;
  return [
    ...targetLines(group.targets).map((line) => paint("faint", `  ${line}`)),
    `  ${summary}`,
    ...(group.members.length > 0 ? ["", ...table(group, paint)] : []),
  ];
}

/** One type: a table and a map for each group of targets, then the targets that refuse it. */
export function renderSurvey({ name, type, layouts, refused }: Survey, color: boolean): string {
  // Names are any string, and a terminal would obey control characters in them.
  const paint: Paint = (style, given) => {
    const text = oneLine(given);
    return color && style ? `\x1b[${codes[style]}m${text}\x1b[0m` : text;
  };
  const title = type === name || type.endsWith(` ${name}`) ? type : `${name}: ${type}`;
  const blocks = [
    ...layouts.map((group) => groupLines(group, paint)),
    refused.map(({ error }) => paint("red", `  ${error}`)),
  ].filter((lines) => lines.length > 0);
  const count = layouts.length > 1 ? ` (${layouts.length} layouts)` : "";
  return `${paint("bold", title + count)}\n${blocks.map((lines) => lines.join("\n")).join("\n\n")}`;
}
