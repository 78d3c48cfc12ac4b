// The picture of a type's bytes: eight to a line, with a bar under them for each member and each hole.
import { bytesDiffer } from "../failure.ts";
import type { Mismatch, Picture, Span } from "../model.ts";
import { type Content, type Html, html } from "./markup.ts";

const lineBytes = 8;
const lineBits = lineBytes * 8;
const mostLines = 40;
const colors = 5;

interface Bar extends Span {
  readonly label: string;
  readonly style: string;
}
/** A line of hex: its bytes from `offset`, and those to tell them from. */
interface Side {
  readonly label: string;
  readonly offset: number;
  readonly bytes: readonly string[];
  readonly others?: readonly string[];
}

function barsOf({ size, members }: Picture, mismatches: readonly Mismatch[], end: number): Bar[] {
  // All paths but a lone scalar's start with the type's name, which may itself hold a dot.
  const first = members[0]?.path ?? "";
  let root = first.length;
  for (const { path } of members) while (root > 0 && !path.startsWith(first.slice(0, root))) root--;
  const top = first.slice(0, first.lastIndexOf(".", root) + 1);
  const blamed = (path: string): boolean =>
    mismatches.some(
      (it) =>
        path === it.path || (it.path.length > top.length && [".", "["].some((step) => path.startsWith(it.path + step))),
    );

  const bars = members.map((member, at): Bar => {
    // A flexible array takes whatever the sample has beyond the type.
    const bitSize = member.bitSize || (end > size ? end * 8 - member.bitOffset : 0);
    const style = blamed(member.path) ? "wrong" : `color${at % colors}`;
    return { ...member, bitSize, label: member.path.slice(top.length), style };
  });
  const holes: Bar[] = [];
  let covered = 0;
  for (const { bitOffset, bitSize } of [
    ...bars.toSorted((a, b) => a.bitOffset - b.bitOffset),
    { bitOffset: size * 8, bitSize: 0 },
  ]) {
    if (bitOffset > covered)
      holes.push({ path: "padding", label: "", style: "padding", bitOffset: covered, bitSize: bitOffset - covered });
    covered = Math.max(covered, bitOffset + bitSize);
  }
  return [...bars, ...holes].filter(({ bitSize }) => bitSize > 0);
}

function sidesOf({ bytes }: Picture, mismatches: readonly Mismatch[]): Side[] {
  const both = mismatches.find((mismatch) => mismatch.bytes)?.bytes;
  if (!both) return bytes ? [{ label: "", offset: 0, bytes: bytes.split(" ") }] : [];
  const [expected, actual] = [both.expected.split(" "), both.actual.split(" ")];
  return [
    { label: "expected", offset: both.offset, bytes: expected },
    { label: "actual", offset: both.offset, bytes: actual, others: expected },
  ];
}

const differsAt = ({ bytes, others }: Side, at: number): boolean =>
  others !== undefined && bytesDiffer(bytes[at], others[at]);

/** The lines worth drawing: first those with a mismatch, then where a bar begins or ends, or the sample has data. */
function linesOf(bars: readonly Bar[], sides: readonly Side[]): number[] {
  const ends = (list: readonly Bar[]): number[] =>
    list.flatMap(({ bitOffset, bitSize }) => [bitOffset, bitOffset + bitSize - 1]);
  const where = (test: (side: Side, at: number) => boolean): number[] =>
    sides.flatMap((side) => side.bytes.flatMap((_, at) => (test(side, at) ? [(side.offset + at) * 8] : [])));
  const bits = [
    ...ends(bars.filter(({ style }) => style === "wrong")),
    ...where(differsAt),
    ...ends(bars).sort((a, b) => a - b),
    ...where(({ bytes }, at) => /[1-9a-f]/.test(bytes[at] ?? "")),
  ];
  return [...new Set(bits.map((bit) => Math.floor(bit / lineBits)))].slice(0, mostLines).sort((a, b) => a - b);
}

function hexLine(side: Side, line: number): Html {
  const cells = Array.from({ length: lineBytes }, (_, column) => {
    const at = line * lineBytes + column - side.offset;
    const differs = (side.bytes[at] ?? side.others?.[at]) !== undefined && differsAt(side, at);
    return html`<span${differs && html` class="differs"`}>${side.bytes[at] ?? (differs && "--")}</span>`;
  });
  return html`<div class="hex" data-side="${side.label}">${cells}</div>`;
}

function barLine(bars: readonly Bar[], line: number): Html {
  const start = line * lineBits;
  const drawn = bars.map(({ path, label, style, bitOffset, bitSize }) => {
    const [from, to] = [Math.max(bitOffset - start, 0), Math.min(bitOffset + bitSize - start, lineBits)];
    const inBytes = bitOffset % 8 === 0 && bitSize % 8 === 0;
    const title = `${path}: ${inBytes ? `offset ${bitOffset / 8}, size ${bitSize / 8}` : `bit ${bitOffset}, width ${bitSize}`}`;
    return (
      from < to &&
      html`<span class="${style}" style="grid-column:${from + 1}/${to + 1}" title="${title}">${label}</span>`
    );
  });
  return html`<div class="bars">${drawn}</div>`;
}

/** The picture, with the members and the bytes that the mismatches name marked. */
export function byteMap(picture: Picture, mismatches: readonly Mismatch[]): Html {
  const sides = sidesOf(picture, mismatches);
  const end = Math.max(picture.size, picture.bytes?.split(" ").length ?? 0);
  const bars = barsOf(picture, mismatches, end);
  const lines = linesOf(bars, sides);
  const skipped = (from: number, to: number): Content =>
    to > from && html`<div class="skipped">${to - from} more bytes</div>`;
  const drawn = lines.map((line, at) => [
    skipped(((lines[at - 1] ?? -1) + 1) * lineBytes, line * lineBytes),
    html`<div class="line"><b>${line * lineBytes}</b><div>${sides.map((side) => hexLine(side, line))}${barLine(bars, line)}</div></div>`,
  ]);
  const padding = bars.reduce((bits, { style, bitSize }) => bits + (style === "padding" ? bitSize : 0), 0);
  const ofPadding = padding > 0 && `, with ${padding % 8 ? `${padding} bits` : padding / 8} of padding`;
  return html`<figure class="map">
    <figcaption>${picture.size} ${picture.size === 1 ? "byte" : "bytes"}${ofPadding}</figcaption>
    ${drawn}${skipped(((lines.at(-1) ?? -1) + 1) * lineBytes, end)}
  </figure>`;
}
