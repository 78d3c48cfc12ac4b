import { spawnSync } from "node:child_process";
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";
import { c, targetOf, targets } from "@offsetof/layout-core";
import { afterAll, describe, expect, test } from "vitest";
import { renderSurvey } from "../src/layout/render.ts";
import { survey } from "../src/layout/survey.ts";

const cli = fileURLToPath(new URL("../../../dist/cli.mjs", import.meta.url));
const root = mkdtempSync(join(tmpdir(), "offsetof layout "));
afterAll(() => rmSync(root, { recursive: true }));

/** Runs the built command in a new folder that has these files and no node_modules. */
function run(files, ...args) {
  const cwd = mkdtempSync(join(root, "case"));
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(join(cwd, name)), { recursive: true });
    writeFileSync(join(cwd, name), content);
  }
  return spawnSync(process.execPath, [cli, "layout", ...args], { cwd, encoding: "utf8", timeout: 60_000 });
}

function sizes({ status, stdout, stderr }) {
  expect(status, stderr).toBe(0);
  return Object.fromEntries(JSON.parse(stdout).types.map(({ name, layouts }) => [name, layouts[0].size]));
}

const pair = 'c.struct("PAIR", { größe: c.u8, b: c.int })';
const esm = `import { c } from "offsetof";\nexport const Pair = ${pair};\n`;
const typed = `${esm}export type Pair = c.Infer<typeof Pair>;\nenum Unused { A }\n`;
const cjs = `const { c } = require("offsetof");\nmodule.exports = { Pair: ${pair} };\n`;

test("a type that some of several targets refuse is shown, and is status 1", () => {
  const files = { "a.mjs": `${esm}export const Wide = c.struct("Wide", { n: c.i128 });` };
  const { status, stdout } = run(files, "a.mjs", "--target", "linux-x64,win32-x64");
  expect([status, stdout]).toEqual([1, expect.stringMatching(/size 16.*x86_64-windows-msvc/s)]);
  expect(run(files, "a.mjs", "Pair", "--target", "linux-x64,win32-x64").status).toBe(0);
});

describe("modules", () => {
  test.each([
    ["a.ts", "commonjs", typed],
    ["a.ts", "module", `${typed}await null;`],
    ["a.mts", "commonjs", typed],
    ["a.cts", "module", typed],
    ["a.js", "commonjs", esm],
    ["a.js", "commonjs", cjs],
    ["a.mjs", "commonjs", esm],
    ["a.cjs", "module", cjs],
  ])("%#: %s in a %s package", (file, type, source) => {
    expect(sizes(run({ [file]: source, "package.json": JSON.stringify({ type }) }, file, "--json"))).toEqual({
      Pair: 8,
    });
  });

  test.each([
    ["a byte-order mark and CRLF", `\ufeff${esm.replaceAll("\n", "\r\n")}`],
    ["UTF-16", Buffer.from(`\ufeff${esm}`, "utf16le")],
    ["what it prints", `${esm}console.log("noise"); process.stdout.write("noise");`],
    ["a default export", `import { c } from "offsetof"; export default { Pair: ${pair} };`],
    ["what has no size", `${esm}export const F = c.opaque("F"), Rest = c.array(c.int), n = 1, none = null;`],
    ["a timer that it leaves running", `${esm}setInterval(() => {}, 1000);`],
  ])("%s changes nothing", (_, source) =>
    expect(sizes(run({ "a.ts": source }, "a.ts", "--json"))).toEqual({ Pair: 8 }),
  );

  test("a legacy code page gets a warning with the line", () => {
    const result = run({ "a.ts": Buffer.from(`${esm.replace("größe", "a")}// Größe`, "latin1") }, "a.ts", "--json");
    expect(sizes(result)).toEqual({ Pair: 8 });
    expect(result.stderr).toMatch(/a\.ts:3 is not UTF-8/);
  });

  test("may import others, and offsetof/win32", () => {
    const main = 'export * from "./sub/b.js"; export * from "./c.mjs"; export { DWORD } from "offsetof/win32";';
    const files = { "a.ts": main, "sub/b.ts": typed, "c.mjs": esm.replace("Pair", "Other") };
    expect(sizes(run(files, "a.ts", "--json"))).toEqual({ DWORD: 4, Other: 8, Pair: 8 });
  });

  test("a type is chosen by its export or its C name", () => {
    const files = { "a.ts": `${esm}export const Byte = c.u8;` };
    for (const name of ["Pair", "struct PAIR"]) expect(sizes(run(files, "a.ts", name, "--json"))).toEqual({ Pair: 8 });
  });

  test.each([
    [esm, ["b.ts"], /cannot load b\.ts: there is no such file/],
    [esm, ["a.ts", "Pear"], /a\.ts has no type "Pear": it has Pair/],
    [esm, ["a.ts", "--target", "vax"], /unknown target "vax": use one of/],
    ["export const = ;", ["a.ts"], /cannot load a\.ts: .*a\.ts:1:13/s],
    ['throw new Error("broken")', ["a.ts"], /cannot load a\.ts: broken/],
    ["export const n = 1;", ["a.ts"], /has no type with a size/],
    [esm.replace("c.int", "c.i128"), ["a.ts", "--target", "win32-x64"], /PAIR\.b on x86_64-windows-msvc: .*128-bit/],
  ])("%#: $1 is status 2 with the cause", (source, args, message) => {
    expect(run({ "a.ts": source }, ...args)).toMatchObject({
      status: 2,
      stdout: "",
      stderr: expect.stringMatching(message),
    });
  });
});

describe("the picture", () => {
  const linux = [targetOf("linux-x64")];
  const picture = (type, on = linux) =>
    renderSurvey(
      survey("S", () => type, on),
      false,
    );

  test("shows offsets, bit ranges, holes and a map of the bytes", () => {
    const S = c.struct("S", {
      a: c.bits(c.uint, 3),
      b: c.bits(c.uint, 9),
      text: c.chars(80),
      next: c.string,
      z: c.bool,
    });
    expect(picture(S)).toMatchInlineSnapshot(`
      "struct S
        x86_64-linux-gnu
        size 104, align 8, 13 bytes and 4 bits unused

           offset  size  bits   member
        a       0     1  0..2   unsigned a : 3
        b       0     2  3..11  unsigned b : 9
        .       1        4..7   (hole: 4 bits)
        c       2    80         char text[80]
        .      82     6         (hole: 6 bytes)
        d      88     8         char *next
        e      96     1         bool z
        .      97     7         (padding: 7 bytes)

                0  +bcc cccc cccc cccc
               16  cccc cccc cccc cccc
                   (3 more such rows)
               80  cc.. .... dddd dddd
               96  e... ...."
    `);
  });

  test("has few rows for a huge type", () => {
    expect(picture(c.struct("S", { all: c.bytes(2 ** 31 - 1) })).split("\n").length).toBeLessThan(12);
  });

  test("spells out control characters in names", () => {
    expect(picture(c.struct("S", { a: c.typedef("\x1b[2J\n", c.int) }))).toContain(String.raw`\u001b[2J\n a`);
  });

  test("groups the targets that agree, and marks what moves", () => {
    const S = c.struct("S", { tag: c.int, p: c.address });
    const { layouts } = survey("S", () => S, targets);
    expect(layouts.map((group) => [group.targets.length, group.size, group.members.map(({ moves }) => moves)])).toEqual(
      [
        [10, 16, [false, true]],
        [4, 8, [false, true]],
      ],
    );
    expect(picture(S, targets).match(/.*moves/g)).toHaveLength(2);
  });

  test("targets that differ only inside a member do not agree", () => {
    const Inner = c.struct("Inner", { a: c.long, b: c.u8 }, { size: 16, align: 8 });
    const S = c.struct("S", { inner: c.array(Inner, 2) });
    expect(survey("S", () => S, targets).layouts.map(({ size, members }) => [size, members[0].moves])).toEqual([
      [32, true],
      [32, true],
    ]);
  });

  test("lists the targets that refuse a type beside those that do not", () => {
    const { layouts, refused } = survey("S", () => c.struct("S", { wide: c.i128 }), targets);
    expect([layouts.flatMap((group) => group.targets).length, refused.length]).toEqual([9, 5]);
  });
});
