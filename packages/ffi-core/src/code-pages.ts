// Legacy code pages, from iconv-lite, which loads a table only when it is used.
import type { CodePage } from "@offsetof/layout-core";
import { iconvLite } from "./on-demand.ts";
import { isWindows, systemFunction } from "./system/symbols.ts";

const processCodePage = systemFunction("GetACP");

/** iconv-lite also knows names that are no text encoding, or whose text has NULs in it. */
const notForC = /^(base64|hex|ucs-?4|utf-?(16|32)|_internal)/;

export function findCodePage(given: string): CodePage | undefined {
  if (given === "ansi" && !isWindows) return undefined;
  const name = given === "ansi" ? `cp${processCodePage()}`.replace("cp65001", "utf8") : given;
  const iconv = iconvLite();
  if (notForC.test(name) || !iconv.encodingExists(name)) return undefined;
  return {
    encode: (text) => iconv.encode(text, name),
    decode: (bytes) => iconv.decode(bytes, name, { stripBOM: false }),
  };
}
