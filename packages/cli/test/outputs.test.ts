// The command replaces only its own files, and never an input.
import { spawnSync } from "node:child_process";
import { existsSync, linkSync, lstatSync, mkdirSync, readFileSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { loadClang } from "@offsetof/bindgen";
import { describe, expect, test } from "vitest";
import { ifInstalled } from "../../../test/support/needs.ts";
import { emptyFolder, root } from "../../../test/support/processes.ts";

const folder = emptyFolder();
const at = (name) => join(folder.path, name);
const textOf = (name) => readFileSync(at(name), "utf8");
const offsetof = (...args) =>
  spawnSync(process.execPath, [join(root, "dist/cli.mjs"), ...args], { cwd: folder.path, encoding: "utf8" });

function expectRefused(args, file, reason) {
  const before = textOf(file);
  const { status, stdout, stderr } = offsetof(...args);
  expect(stderr).toMatch(reason);
  expect([status, stdout, textOf(file)]).toEqual([2, "", before]);
}

function expectWritten(...args) {
  const { status, stderr } = offsetof(...args);
  expect(status, stderr).toBe(0);
}

mkdirSync(at("include"));
folder.write("include/fields.inc", "int x, y;\n");
folder.write(
  "point.h",
  "typedef struct {\n#include <fields.inc>\n} Point;\nstatic inline int one(void) { return 1; }\n",
);
folder.write("coordinate.ts", 'import { c } from "offsetof";\nexport const int = c.int;\n');
folder.write(
  "point.ts",
  `import { c } from "offsetof";
  import { int } from "./coordinate.ts";
  console.log("the module ran");
  export const Point = c.struct("Point", { x: int, y: int });`,
);
folder.write(
  "offsetof.config.ts",
  'export default { header: "point.h", includeDirs: ["include"], output: "point.ts" };',
);
folder.write("stored.json", readFileSync(join(root, "conformance/test/fixtures/report-format-1.json")));
const verify = ["verify", "point.ts", "--header", "point.h", "-I", "include"];

describe("reports", () => {
  const lookalikes = {
    json: '{ "formatVersion": 1, "title": "offsetof verify", "todo": [] }',
    junit: '<?xml version="1.0" encoding="UTF-8"?>\n<testsuites name="offsetof tests">\n<testsuite name="mine"/>',
    markdown: "# offsetof verify\n\n**My notes**\n\nRun it before a release.\n",
    html: '<!doctype html><html lang="en"><head><title>offsetof verify</title></head><body><header><h1>Mine</h1>',
  };

  test.for(Object.keys(lookalikes))("--%s replaces a user's file only by force, and then its own freely", (format) => {
    const file = `mine.${format}`;
    folder.write(file, lookalikes[format]);
    expectRefused([...verify, `--${format}`, file], file, /^offsetof: .*did not write it.*--force/);
    expectWritten(...verify, `--${format}`, file, "--force");
    expect(textOf(file)).toContain("passed");
    // As git gives it back on Windows, and from another command.
    folder.write(file, textOf(file).replaceAll("\n", "\r\n"));
    offsetof("report", "stored.json", `--${format}`, file);
    expect(textOf(file)).toContain("offsetof conformance");
  });

  test("a stored report and an empty file are replaced", () => {
    folder.write("old.json", textOf("stored.json"));
    folder.write("empty.md", "");
    expectWritten(...verify, "--json", "old.json", "--markdown", "empty.md");
    expect([JSON.parse(textOf("old.json")).title, textOf("empty.md")]).toEqual([
      "offsetof verify",
      expect.stringMatching(/^# offsetof verify/),
    ]);
  });

  test("conformance refuses before it runs, and writes none of its other files", () => {
    expectRefused(["conformance", "--json", "new.json", "--html", "point.ts"], "point.ts", "did not write it");
    expect(existsSync(at("new.json"))).toBe(false);
  });

  linkSync(at("point.ts"), at("hard-link"));
  symlinkSync(folder.path, at("linked"), "junction");
  folder.write("unrelated.h", "int f(void);\n");
  test.for([
    ["point.ts", verify],
    ["absent/../point.ts", verify, "point.ts"],
    ["hard-link", verify],
    ["linked/point.ts", verify],
    ["point.h", verify],
    ["include/fields.inc", verify],
    ["coordinate.ts", verify],
    ["unrelated.h", verify],
    ["offsetof.config.ts", ["verify"]],
    ["stored.json", ["report", "./stored.json"]],
    ["point.ts", ["conformance", "--runtime", "node", "--adapter", "point.ts"]],
  ])("%s is an input, even by force", ([spelling, command, file = spelling]) => {
    expectRefused([...command, "--json", spelling, "--force"], file, /it is (the input|a header)/);
  });

  test("two spellings of one new file are refused", () => {
    expect(offsetof(...verify, "--json", "twice", "--html", "linked/twice").stderr).toContain("--json goes there too");
  });
});

describe.skipIf(!(await ifInstalled(loadClang)))("import", () => {
  const importing = ["import", "point.h", "-I", "include"];

  test.for([
    ["-o", "mine.ts"],
    ["--shim", "mine.c"],
  ])("%s replaces a user's file only by force, and then its own freely", ([flag, file]) => {
    folder.write(file, '// My additions to what "offsetof import" wrote.\n');
    expectRefused([...importing, flag, file], file, /did not write it.*--force/);
    expectWritten(...importing, flag, file, "--force");
    const written = textOf(file);
    folder.write(file, `\ufeff${written.replaceAll("\n", "\r\n")}`);
    expectWritten(...importing, flag, file);
    expect(textOf(file)).toBe(written);
  });

  test("a configuration's output follows the same rule", () => {
    expectRefused(["import"], "point.ts", "did not write it");
  });

  test("the first release's module is ours", () => {
    folder.write(
      "released.ts",
      '// Written by "offsetof import" for x86_64-linux-gnu. Check it on other targets with "offsetof verify".\n',
    );
    expectWritten(...importing, "-o", "released.ts");
    expect(textOf("released.ts")).toContain("Point");
  });

  test("an input is refused, even by force", () => {
    folder.write("api.c", "int f(void);\n");
    expectRefused(["import", "api.c", "--shim", "api.c", "--force"], "api.c", "it is the input");
    expectRefused(["import", "-o", "offsetof.config.ts", "--force"], "offsetof.config.ts", "it is the input");
  });

  // Making a link to a file takes a privilege on Windows.
  test.skipIf(process.platform === "win32")("a link to a file yet to be made stays a link", () => {
    symlinkSync("later.ts", at("link.ts"));
    expectWritten(...importing, "-o", "link.ts");
    expect([lstatSync(at("link.ts")).isSymbolicLink(), textOf("later.ts").includes("Point")]).toEqual([true, true]);
  });
});
