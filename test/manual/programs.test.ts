// Every `ts` block of the manual is a whole program: it passes strict tsc, and runs on both runtimes.
import { spawnSync } from "node:child_process";
import { existsSync, mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { transformSync } from "esbuild";
import { marked } from "marked";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { findRuntime } from "../../conformance/src/run/runtimes.ts";

const root = fileURLToPath(new URL("../..", import.meta.url));
const pages = ["README.md", ...readdirSync(join(root, "docs")).map((name) => `docs/${name}`)].filter(
  (page) => page.endsWith(".md") && existsSync(join(root, page)),
);

/** A page's programs. Each is padded to its place, so that a line number in an error is the page's. */
function programsOf(page) {
  const text = readFileSync(join(root, page), "utf8");
  const programs = [];
  let from = 0;
  marked.walkTokens(marked.lexer(text), ({ type, lang, text: code }) => {
    if (type !== "code" || !["ts", "typescript"].includes(lang)) return;
    from = text.indexOf("\n", text.indexOf(`\`\`\`${lang}\n`, from)) + 1;
    const line = text.slice(0, from).split("\n").length;
    programs.push({
      place: `${page}:${line}`,
      file: `${page.replace(/\W/g, "-")}-${line}`,
      code: "\n".repeat(line - 1) + code,
    });
  });
  return programs;
}

const programs = pages.flatMap(programsOf);
const failing = { file: "failing", code: 'import assert from "node:assert";\nassert.fail(5 satisfies string);' };

// Inside the package, where "offsetof" is the package itself, through its `exports`.
mkdirSync(join(root, ".cache"), { recursive: true });
const folder = mkdtempSync(join(root, ".cache", "docs-"));
const run = (command, ...args) => spawnSync(command, args, { cwd: folder, encoding: "utf8", timeout: 120_000 });
afterAll(() => rmSync(folder, { recursive: true }));

beforeAll(() => {
  for (const { file, code } of [...programs, failing]) {
    writeFileSync(join(folder, `${file}.mts`), code);
    writeFileSync(join(folder, `${file}.mjs`), transformSync(code, { loader: "ts", target: "node20" }).code);
  }
  // One process for all, which notes each outcome at once in case the next program ends it.
  const runner = `import { writeFileSync } from "node:fs";
    for (const file of process.argv.slice(2)) {
      const outcome = await import("./" + file).then(() => "ran", (error) => error + "\\n" + error?.stack);
      writeFileSync(new URL(file + ".outcome", import.meta.url), outcome);
    }`;
  writeFileSync(join(folder, "runner.mjs"), runner);
});

test("the guide's programs are found", () => {
  expect(programs.filter(({ place }) => place.startsWith("docs/guide.md")).length).toBeGreaterThan(5);
});

test("all pass strict tsc, and a wrong one does not", () => {
  const strict = ["--ignoreConfig", "--strict", "--noEmit", "--skipLibCheck", "--types", "node"];
  const settings = ["--module", "nodenext", "--target", "es2022", "--lib", "es2023,esnext.disposable"];
  const files = [...programs, failing].map(({ file }) => `${file}.mts`);
  const { stdout } = run(
    process.execPath,
    join(root, "node_modules/typescript/bin/tsc"),
    ...strict,
    ...settings,
    ...files,
  );
  const lines = stdout.trimEnd().split("\n");
  expect(lines.filter((line) => !line.startsWith("failing.mts"))).toEqual([]);
  expect(lines[0]).toContain("failing.mts");
});

/** A program that is not for every system says so in its first line, as in `// Linux and macOS`. */
function runsHere({ code }) {
  const systems = /^\s*\/\/ (Linux( and macOS)?)\n/.exec(code)?.[1];
  return !systems || systems.includes({ linux: "Linux", darwin: "macOS" }[process.platform] ?? "Windows");
}
const runnable = programs.filter(runsHere);
if (runnable.length < programs.length) console.warn("Left out: the manual's programs that are for other systems");

describe.each([
  ["node", "mjs"],
  ["bun", "mts"],
])("on %s", (runtime, extension) => {
  let ending: ReturnType<typeof run>;
  beforeAll(() => {
    ending = run(
      findRuntime(runtime),
      "runner.mjs",
      ...[failing, ...runnable].map(({ file }) => `${file}.${extension}`),
    );
  });
  function outcomeOf({ file }) {
    const path = join(folder, `${file}.${extension}.outcome`);
    return existsSync(path) ? readFileSync(path, "utf8") : `the process ended before it did:\n${ending.stderr}`;
  }

  for (const program of runnable) test(program.place, () => expect(outcomeOf(program)).toBe("ran"));
  test("a program that fails is noticed", () => expect(outcomeOf(failing)).toContain("AssertionError"));
  test("nothing is left that keeps the process alive", () => expect([ending.status, ending.stderr]).toEqual([0, ""]));
});
