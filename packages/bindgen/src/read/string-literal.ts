import { c, decode } from "@offsetof/layout-core";

const simpleEscapes: Readonly<Record<string, string>> = {
  a: "\x07",
  b: "\b",
  f: "\f",
  n: "\n",
  r: "\r",
  t: "\t",
  v: "\v",
};

/** Bytes as text, the way that a `c.string` reads them, but with NULs kept. */
function fromUtf8(units: string): string {
  const read = (part: string): string => decode(c.chars(part.length + 1), Buffer.from(`${part}\0`, "latin1"));
  return units.split("\0").map(read).join("\0");
}

/** The text of a string literal as clang prints it: joined, in ASCII, and with escapes for all else. */
export function literalValue(printed: string): string | undefined {
  const [, prefix, body] = /^(L|u8|u|U)?"(.*)"$/s.exec(printed) ?? [];
  let isText = true;
  // `""` ends a hexadecimal escape that a digit follows.
  const units = body?.replace(
    /""|\\(?:([0-7]{1,3})|x([\da-fA-F]+)|u([\da-fA-F]{4})|U([\da-fA-F]{8})|(.))/gs,
    (all, octal?: string, hex?: string, short?: string, long?: string, other?: string) => {
      if (all === '""') return "";
      if (other) return simpleEscapes[other] ?? other;
      const code = octal ? Number.parseInt(octal, 8) : Number.parseInt(hex ?? short ?? long ?? "", 16);
      isText &&= code <= 0x10ffff;
      return isText ? String.fromCodePoint(code) : "";
    },
  );
  if (units === undefined || !isText) return undefined;
  return prefix === undefined || prefix === "u8" ? fromUtf8(units) : units;
}
