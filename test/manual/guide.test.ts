// The README and the guide's first section, done as they are written: import, call, verify in a test, and bundle.
import { mkdirSync, readFileSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { loadClang } from "@offsetof/bindgen";
import { pkgConfigFlags } from "@offsetof/toolchain/headers/pkg-config";
import { marked } from "marked";
import { expect, test } from "vitest";
import { needs } from "../support/needs.ts";
import { emptyFolder, root, runtimes, tool } from "../support/processes.ts";

const blocksOf = (page) => marked.lexer(readFileSync(join(root, page), "utf8")).filter(({ type }) => type === "code");

/** An empty project that has offsetof installed. */
function project() {
  const folder = emptyFolder();
  folder.write("package.json", '{ "type": "module" }');
  mkdirSync(join(folder.path, "node_modules"));
  symlinkSync(root, join(folder.path, "node_modules/offsetof"), "junction");
  symlinkSync(join(root, "node_modules/@types"), join(folder.path, "node_modules/@types"), "junction");
  return folder;
}

const blocks = blocksOf("docs/guide.md");
const { write, run } = project();
const folder = project();
const node = (script, ...args) => run(runtimes.node, [join(root, script), ...args]);

test("a library from start to finish", async (context) => {
  await needs(context, () => pkgConfigFlags(["sqlite3"]) && loadClang());
  const files = blocks.flatMap(
    ({ lang, text }) =>
      /^ts (\S+\.ts)$/
        .exec(lang)
        ?.slice(1)
        .map((it) => [it, text]) ?? [],
  );
  for (const [name, text] of files) write(name, text);

  node("dist/cli.mjs", "import");
  expect(run(runtimes.bun, ["main.ts"])).toBe("Mars");
  expect(node("node_modules/jiti/lib/jiti-cli.mjs", "sqlite.test.ts")).toMatch(/pass 1\n/);

  const [, , ...flags] = blocks.find(({ text }) => text.startsWith("npx esbuild")).text.split(" ");
  run(tool("esbuild"), flags);
  expect(run(runtimes.node, ["dist/main.mjs"])).toBe("Mars");

  write("bad.ts", `${files[1][1]}\nsqlite.sqlite3_exec(db, "select * from moons", null, null, null);`);
  expect(() => run(runtimes.bun, ["bad.ts"])).toThrow("sqlite3_exec failed with 1: no such table: moons");

  write("wrong.ts", `${files[1][1]}\n// @ts-expect-error\nsqlite.sqlite3_step(db);`);
  // With the two options that `tsc --init` adds to strict, and with offsetof's own declarations checked too.
  const strict = [
    "--ignoreConfig",
    "--strict",
    "--exactOptionalPropertyTypes",
    "--noUncheckedIndexedAccess",
    "--noEmit",
  ];
  const settings = ["--allowImportingTsExtensions", "--module", "nodenext", "--target", "esnext", "--types", "node"];
  const names = ["wrong.ts", ...files.map(([name]) => name)];
  expect(node("node_modules/typescript/bin/tsc", ...strict, ...settings, ...names)).toBe("");
});

test("the README's examples print what their comments say", async (context) => {
  await needs(context, () => pkgConfigFlags(["zlib"]) && loadClang());
  const readme = blocksOf("README.md");
  const commands = readme.flatMap(({ text }) => text.split("\n")).filter((line) => line.startsWith("npx offsetof "));
  for (const line of commands) folder.run(runtimes.node, [join(root, "dist/cli.mjs"), ...line.split(" ").slice(2)]);

  const programs = readme.filter(({ lang }) => lang.startsWith("ts"));
  expect([commands.length, programs.length]).toEqual([2, 2]);
  for (const { lang, text } of programs) {
    const name = lang.split(" ")[1] ?? "main.mjs";
    const loader = name.endsWith(".ts") ? [tool("jiti")] : [];
    const printed = /console\.log.*\/\/ (.*)/.exec(text)[1];
    folder.write(name, text);
    expect(folder.run(runtimes.node, [...loader, name])).toBe(printed);
    expect(folder.run(runtimes.bun, [name])).toBe(printed);
  }
});
