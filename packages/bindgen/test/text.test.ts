// Headers as people save and name them, and text that has to stay text.
import fc from "fast-check";
import iconv from "iconv-lite";
import ts from "typescript";
import { expect, it } from "vitest";
import { globTest } from "../src/glob.ts";
import { commentText } from "../src/read/comments.ts";
import { docComment, literal } from "../src/write/text.ts";
import { imported, withLibclang } from "./importing.ts";

const seed = 6;
const hostile = fc
  .array(
    fc.oneof(
      fc.string({ unit: "binary", maxLength: 3 }),
      fc.constantFrom("*/", "/*", "*", "/", "\n", "\r", "\\", '"', "`", "\u2028", "@ts-expect-error", "??/"),
    ),
  )
  .map((pieces) => pieces.join(""));

withLibclang("import: saved headers", () => {
  const main =
    '#include "part.h"\n/** Größe,\n * naïve. */\ntypedef struct { part p; } whole;\n#define N \\\n  3 /* é */\n';
  const part = "typedef struct { char a; /* ü */\n int b; } part;\n";
  const savedAs = (encode, name = "api.h") =>
    imported({ [name]: encode(main), [name.replace(/[^/]*$/, "part.h")]: encode(part) });

  it.each([
    ["a byte-order mark and CRLF", (text) => `\ufeff${text.replaceAll("\n", "\r\n")}`, "api.h"],
    ["UTF-16", (text) => iconv.encode(text, "utf16le", { addBOM: true }), "api.h"],
    ["big-endian UTF-16", (text) => iconv.encode(text, "utf16be", { addBOM: true }), "api.h"],
    ["Latin-1", (text) => iconv.encode(text, "latin1"), "my folder/-a b é.h"],
    ["an odd name", String, process.platform === "win32" ? "a'$(b);.h" : 'a"b\n/\\$(c); *.h'],
  ])("gives the same module for %s, and verify reads it too", async (_, encode, name) => {
    const [clean, saved] = [await savedAs(String), await savedAs(encode, name)];
    expect(clean.source).toContain(" * Größe,\n * naïve.\n");
    expect(saved.source).toBe(clean.source);
    expect(saved.unverified()).toEqual([]);
  });

  it.each(["utf16le", "utf16be", "utf32"])("refuses %s, which no UTF-16 mark announces", async (encoding) => {
    await expect(savedAs((text) => iconv.encode(text, encoding))).rejects.toThrow(/api\.h .* save it as UTF-8/);
  });

  it("names the original file and line in an error", async () => {
    const header = { "api.h": iconv.encode("int a;\nunknown b;\n", "utf16le", { addBOM: true }) };
    await expect(imported(header)).rejects.toThrow(/case\w+.api\.h:2:1: error: unknown type name 'unknown'/);
  });

  it("brings any string through a macro", async () => {
    const texts = fc.sample(hostile, { seed, numRuns: 200 }).map((text) => text.toWellFormed());
    const inC = (text) => [...Buffer.from(text)].map((byte) => `\\${byte.toString(8).padStart(3, "0")}`).join("");
    const { module, unverified } = await imported(texts.map((text, at) => `#define S${at} "${inC(text)}"\n`).join(""));
    expect(texts.map((_, at) => module[`S${at}`])).toEqual(texts);
    expect(unverified()).toEqual([]);
  });
});

it("keeps any comment a comment, and any string a string", () => {
  fc.assert(
    fc.property(hostile, (text) => {
      const source = `${docComment(commentText(`// ${text}`))}${docComment(text)}${literal(text)};`;
      const file = ts.createSourceFile("a.ts", source, ts.ScriptTarget.Latest);
      expect(file.statements.map(({ expression }) => expression.text)).toEqual([text]);
      expect([file.parseDiagnostics, file.commentDirectives ?? []]).toEqual([[], []]);
    }),
    { seed, numRuns: 500 },
  );
});

it("matches a pattern as its definition says", () => {
  const matches = ([first, ...rest], name) => {
    if (first === undefined) return name === "";
    if (first === "*") return matches(rest, name) || (name !== "" && matches([first, ...rest], name.slice(1)));
    return name !== "" && (first === "?" || first === name[0]) && matches(rest, name.slice(1));
  };
  const word = (letters) => fc.string({ unit: fc.constantFrom(...letters), maxLength: 7 });
  fc.assert(
    fc.property(
      word("aab**?$.(["),
      word("aab$."),
      (pattern, name) => globTest(pattern)(name) === matches(pattern, name),
    ),
    { seed, numRuns: 5000 },
  );
});
