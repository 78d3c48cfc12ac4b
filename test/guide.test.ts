// The guide's first section, done as it is written: import, call, verify in a test, and bundle.
import { mkdirSync, readFileSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { loadClang } from "@offsetof/bindgen";
import { pkgConfigFlags } from "@offsetof/toolchain/headers/pkg-config";
import { marked } from "marked";
import { expect, test } from "vitest";
import { needs } from "./support/needs.ts";
import { emptyFolder, root, runtimes, tool } from "./support/processes.ts";

const blocks = marked.lexer(readFileSync(join(root, "docs/guide.md"), "utf8")).filter(({ type }) => type === "code");
const { path, write, run } = emptyFolder();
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
  write("package.json", '{ "type": "module" }');
  mkdirSync(join(path, "node_modules"));
  symlinkSync(root, join(path, "node_modules/offsetof"), "junction");
  symlinkSync(join(root, "node_modules/@types"), join(path, "node_modules/@types"), "junction");

  node("dist/cli.mjs", "import");
  expect(run(runtimes.bun, ["main.ts"])).toBe("Mars");
  expect(node("node_modules/jiti/lib/jiti-cli.mjs", "sqlite.test.ts")).toMatch(/pass 1\n/);

  const [, , ...flags] = blocks.find(({ text }) => text.startsWith("npx esbuild")).text.split(" ");
  run(tool("esbuild"), flags);
  expect(run(runtimes.node, ["dist/main.mjs"])).toBe("Mars");

  write("wrong.ts", `${files[1][1]}\n// @ts-expect-error\nsqlite.sqlite3_step(db);`);
  const strict = ["--ignoreConfig", "--strict", "--noEmit", "--skipLibCheck", "--allowImportingTsExtensions"];
  const settings = ["--module", "nodenext", "--target", "esnext", "--types", "node"];
  const names = ["wrong.ts", ...files.map(([name]) => name)];
  expect(node("node_modules/typescript/bin/tsc", ...strict, ...settings, ...names)).toBe("");
});
