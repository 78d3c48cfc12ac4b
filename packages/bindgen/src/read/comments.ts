// The comments that belong to declarations, as plain text.
import { isUtf8 } from "node:buffer";
import { readFileSync } from "node:fs";
import iconv from "iconv-lite";
import type { Cursor } from "../clang/api.ts";
import type { Clang } from "../clang/library.ts";

/** Bytes that are not UTF-8 come from C as U+DC80..DCFF. In a comment they are most likely windows-1252. */
const legacyBytes = /[\udc80-\udcff]+/gu;
const fromLegacy = (escaped: string): string => iconv.decode(Buffer.from(escaped, "latin1"), "windows-1252");

/** A comment, or a run of them, without its markers and its common indentation. */
export function commentText(raw: string): string {
  const lines = raw
    .replace(legacyBytes, fromLegacy)
    .replace(/\r\n?/g, "\n")
    .replace(/\/\/[/!]?<?([^\n]*)|\/\*(?:[*!](?!\/))?<?(.*?)\*\//gs, (_, line?: string, block = "") =>
      line === undefined ? block.replace(/\n[ \t]*\*+(?=\s|$)/g, "\n") : line,
    )
    .split("\n")
    .map((line) => (/^[\s*=/-]*$/.test(line) ? "" : line.replaceAll("\t", "        ").trimEnd()));
  const [first = "", ...rest] = lines;
  const indent = rest.reduce((least, line) => (line ? Math.min(least, line.search(/\S/)) : least), Infinity);
  return [first, ...rest.map((line) => line.slice(indent))].join("\n").trim();
}

/**
 * A declaration's comment. One that is not marked as documentation counts only if it touches the declaration:
 * zlib, for one, writes after a function what clang would give to the next.
 */
export function commentOf(clang: Clang, cursor: Cursor): string {
  const { api } = clang;
  const raw = clang.text(api.clang_Cursor_getRawCommentText(cursor));
  if (!raw || /^\/(?:\*[*!][^*]|\/[/!][^/])/.test(raw)) return commentText(raw);
  const end = clang.placeOf(api.clang_getRangeEnd(api.clang_Cursor_getCommentRange(cursor)));
  const start = clang.placeOf(api.clang_getRangeStart(api.clang_getCursorExtent(cursor)));
  return end.line + 1 >= start.line ? commentText(raw) : "";
}

function commentBefore(source: string, end: number): string {
  const lineStart = (at: number): number => source.lastIndexOf("\n", at - 1) + 1;
  const start = lineStart(end);
  const above = start === 0 ? "" : source.slice(lineStart(start - 1), start).trim();
  if (above.startsWith("//")) return `${commentBefore(source, start - 1)}\n${above}`;
  const opening = above.endsWith("*/") ? source.lastIndexOf("/*", start) : -1;
  return opening >= 0 && source.slice(lineStart(opening), opening).trim() === "" ? source.slice(opening, start) : "";
}

/** clang gives macros no comments. This gives each the one on its line, or else the one on the line above. */
export function macroComments(clang: Clang): (cursor: Cursor) => string {
  const sources = new Map<string, string>();
  return (cursor) => {
    const extent = clang.api.clang_getCursorExtent(cursor);
    const start = clang.placeOf(clang.api.clang_getRangeStart(extent));
    const { file, offset } = clang.placeOf(clang.api.clang_getRangeEnd(extent));
    if (!file) return "";
    // As Latin-1, a character is a byte, which is how clang counts.
    const source = sources.get(file) ?? readFileSync(file, "latin1");
    sources.set(file, source);
    const after = /[ \t]*(\/\*.*?\*\/|\/\/[^\r\n]*)/sy;
    after.lastIndex = offset;
    const bytes = Buffer.from(after.exec(source)?.[1] ?? commentBefore(source, start.offset), "latin1");
    return commentText(isUtf8(bytes) ? bytes.toString() : iconv.decode(bytes, "windows-1252"));
  };
}
