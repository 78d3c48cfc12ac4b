// Source files as editors save them.
import iconv from "iconv-lite";

/** The text of a UTF-16 or UTF-32 file, with or without a byte-order mark. Undefined for one that compilers read. */
export function wideText(bytes: Buffer): string | undefined {
  const head = bytes.subarray(0, 400);
  const marked = /^(?:fffe|feff)/.test(head.toString("hex", 0, 2));
  const zeros = head.filter((byte) => byte === 0).length;
  if (!marked && zeros * 4 <= head.length) return undefined;
  const fourWide = /^(?:[\da-f]{4}0000|0000[\da-f]{4})/.test(head.toString("hex", 0, 4));
  return iconv.decode(bytes, fourWide ? "utf-32" : "utf-16");
}
