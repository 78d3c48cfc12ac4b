// `verify`, `import` and `layout` on headers, as a user meets them: the built command, and "offsetof/verify".
import assert from "node:assert";
import { spawnSync } from "node:child_process";
import { existsSync, mkdirSync, readdirSync, readFileSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { loadClang } from "@offsetof/bindgen";
import { findCompiler } from "@offsetof/toolchain";
import { describe, expect, it } from "vitest";
import { ifInstalled } from "../../../test/support/needs.ts";
import { emptyFolder, root, runtimes } from "../../../test/support/processes.ts";

const [cli, bun] = [join(root, "dist/cli.mjs"), runtimes.bun];
const { path: cwd, write } = emptyFolder();
mkdirSync(join(cwd, "node_modules"));
symlinkSync(root, join(cwd, "node_modules/offsetof"), "junction");

const contentOf = (name) => readFileSync(join(cwd, name), "utf8");
const run = (command, args, env) =>
  spawnSync(command, args, { cwd, encoding: "utf8", env: { ...process.env, ...env } });
const offsetof = (...args) => run(process.execPath, [cli, ...args]);
const module = (body) => `import { c } from "offsetof";\n${body}\n`;

const lacks = (isThere, what) => !ifInstalled(() => isThere || assert.fail(`the tests that need ${what}`));

write("api.h", "typedef struct { _Bool flag; int vals[COUNT]; long wide; } Item;\nint take(Item *);\n");
write("broken.h", "typedef struct { unknown a; } Item;\n");
write(
  "right.ts",
  module('export const Item = c.struct("Item", { flag: c.bool, vals: c.array(c.int, 3), wide: c.long });'),
);
write("wrong.ts", contentOf("right.ts").replace("c.bool", "c.int").replace("c.long", "c.ulong"));
const api = ["--header", "api.h", "-D", "COUNT=3"];

describe("offsetof verify", () => {
  it("ends with 0, or with 1 and every mismatch in each report", () => {
    expect(offsetof("verify", "right.ts", ...api)).toMatchObject({ status: 0, stderr: "" });
    const { status, stdout } = offsetof(
      "verify",
      "wrong.ts",
      ...api,
      "--json",
      "r.json",
      "--junit",
      "r.xml",
      "--html",
      "r.html",
    );
    expect(status).toBe(1);
    for (const text of [stdout, ...["r.json", "r.xml", "r.html"].map(contentOf)])
      expect(text).toMatch(/Item\.flag.*Item\.wide/s);
    expect(offsetof("report", "r.json").stdout).toContain("C has _Bool: use c.bool");
  });

  it.each([
    [["right.ts", "--header", "broken.h"], /broken\.h:1:\d+: error: unknown type name/],
    [["right.ts", "--header", "absent.h"], /absent\.h.*--pkg-config/s],
    [["right.ts"], /--header is missing/],
    [["empty.ts", ...api], /nothing to verify/],
    [["right.ts", ...api, "--pkg-config=--absent; x"], /pkg-config/],
  ])("ends with 2 for %j", (args, message) => {
    write("empty.ts", module("export const MINE = 1;\nexport const Alias = c.u32;"));
    expect(offsetof("verify", ...args)).toMatchObject({
      status: 2,
      stdout: "",
      stderr: expect.stringMatching(message),
    });
  });

  it("needs the module's library only if the module calls it", () => {
    const opening = `import { dlopen } from "offsetof";
      export const functions = { take: { args: [c.inout(Item)], returns: c.int } };
      export const { take } = dlopen("absent.dll", functions).symbols;`;
    write("opens.ts", contentOf("right.ts") + opening);
    write("calls.ts", `${contentOf("opens.ts")}take({});`);
    expect(offsetof("verify", "opens.ts", ...api)).toMatchObject({
      status: 0,
      stdout: expect.stringContaining("2 passed"),
    });
    expect(offsetof("verify", "calls.ts", ...api)).toMatchObject({
      status: 2,
      stderr: expect.stringContaining("absent.dll"),
    });
  });

  it("loads a large module too", () => {
    write(
      "large.ts",
      `${contentOf("wrong.ts")}export type Item = c.Infer<typeof Item>;\n${"// padding\n".repeat(20_000)}`,
    );
    expect(offsetof("verify", "large.ts", ...api)).toMatchObject({
      status: 1,
      stdout: expect.stringContaining("Item.flag"),
    });
  });

  const hasArm = process.arch === "x64" && existsSync("/usr/aarch64-linux-gnu/include/sys/stat.h");
  const armCompiler = ifInstalled(() => findCompiler({ target: "linux-arm64" }));
  it.skipIf(lacks(hasArm, "an x86-64 machine with the C headers of arm64") || !armCompiler)(
    "names what moves in struct stat on arm64",
    () => {
      const members = `st_dev: c.u64, st_ino: c.u64, st_nlink: c.u64, st_mode: c.u32, st_uid: c.u32, st_gid: c.u32,
      st_rdev: c.u64, st_size: c.i64, st_mtime: c.member(c.i64, { offset: 88 })`;
      write("stat.ts", module(`export const Stat = c.struct("stat", { ${members} }, { size: 144 });`));
      const targets = ["--target", "linux-x64", "--target", "linux-arm64"];
      expect(offsetof("verify", "stat.ts", "--header", "sys/stat.h", ...targets, "--json", "stat.json").status).toBe(1);
      const [x64, arm64] = JSON.parse(contentOf("stat.json")).lanes.map(({ results }) => results[0]);
      expect(x64.status).toBe("passed");
      expect(
        arm64.mismatches.map(({ path, check, expected, actual }) => `${path} ${check} ${expected} ${actual}`),
      ).toEqual([
        "stat.st_nlink offset 20 16",
        "stat.st_nlink size 4 bytes 8 bytes",
        "stat.st_mode offset 16 24",
        "stat.st_uid offset 24 28",
        "stat.st_gid offset 28 32",
        "stat.st_rdev offset 32 40",
        "stat size 128 bytes 144 bytes",
      ]);
    },
  );
});

describe('"offsetof/verify"', () => {
  const options = '{ header: "api.h", defines: ["COUNT=3"] }';

  it.each([
    ["vitest", "vitest", process.execPath, [join(root, "node_modules/vitest/vitest.mjs"), "run", "--globals"]],
    ["bun test", "bun", bun, ["test"]],
  ])("is one line in %s", (_, name, command, args) => {
    const tests = ["right", "wrong"].map(
      (it) => `import * as ${it} from "./${it}.ts";\ntest("${it}", () => { verify(${it}, ${options}); }, 60_000);`,
    );
    write(`${name}.test.ts`, `import { verify } from "offsetof/verify";\n${tests.join("\n")}`);
    const { status, stdout, stderr } = run(command, [...args, `./${name}.test.ts`], { NO_COLOR: "1" });
    expect(status).toBe(1);
    expect(stdout + stderr).toMatch(/1 pass/);
    expect(stdout + stderr).toMatch(/Item\.flag on \S+: size: 4 bytes in TypeScript, 1 byte in C\n.*\nItem\.wide/);
  });

  it("loads from CommonJS, and refuses a misspelt option", () => {
    const program = `const { verify } = require("offsetof/verify"), { c } = require("offsetof");
      console.log(verify({ functions: { take: { args: [c.address], returns: c.int } } }, ${options}).results[0].status);
      verify({}, { headers: "api.h" });`;
    const { stdout, stderr } = run(process.execPath, ["-e", program]);
    expect(stdout).toBe("passed\n");
    expect(stderr).toContain('verify: unknown option "headers"');
  });
});

it("says what to install when libclang is not where it was said to be", () => {
  const { status, stderr } = run(process.execPath, [cli, "import", "api.h"], { LIBCLANG_PATH: cwd });
  expect(status).toBe(2);
  expect(stderr).toMatch(/no libclang at .*LIBCLANG_PATH.*install/);
});

describe.skipIf(!(await ifInstalled(loadClang)))("with libclang", () => {
  it("import writes the same module on Node and on Bun, and it passes strict tsc", () => {
    write(
      "names.h",
      `typedef struct c { struct c *next; union { struct functions *f; int class; }; } c;
      struct functions { int (*call)(struct functions *, c); }; typedef struct { int x; } number;
      // @ts-expect-error */
      enum { new, await, undefined }; int delete(c *, ...);`,
    );
    expect(offsetof("import", "names.h", "-o", "out/names.ts")).toMatchObject({ status: 0, stdout: "" });
    expect(run(bun, [cli, "import", "names.h"]).stdout).toBe(contentOf("out/names.ts"));
    const settings = [
      "--ignoreConfig",
      "--strict",
      "--noEmit",
      "--noUnusedLocals",
      "--skipLibCheck",
      "--module",
      "preserve",
    ];
    const tsc = run(process.execPath, [join(root, "node_modules/typescript/bin/tsc"), ...settings, "out/names.ts"]);
    expect(tsc).toMatchObject({ status: 0, stdout: "" });
  });

  it("import leaves its output as it was when the header does not compile", () => {
    write("kept.ts", "before");
    const before = readdirSync(cwd);
    const { status, stderr } = offsetof("import", "broken.h", "-o", "kept.ts", "--force");
    expect([status, contentOf("kept.ts"), readdirSync(cwd)]).toEqual([2, "before", before]);
    expect(stderr).toMatch(/broken\.h:1:18: error: unknown type name 'unknown'/);
    expect(stderr).toContain("--include");
    expect(offsetof("import", "api.h", "-DCOUNT=1", "-o", "api.h").status).toBe(2);
  });

  it("layout reads a header once for each target", () => {
    write("split.h", '#ifdef __APPLE__\n#error no\n#endif\n#include "api.h"\n');
    const { stdout } = offsetof(
      "layout",
      "split.h",
      "Item",
      "-DCOUNT=3",
      "--json",
      "--target",
      "linux-x64,win32-x64,darwin-x64",
    );
    const [{ layouts, refused }] = JSON.parse(stdout).types;
    expect(layouts.map(({ size }) => size)).toEqual([24, 20]);
    expect(refused).toEqual([{ target: "x86_64-apple-darwin", error: expect.stringContaining("error: no") }]);
  });
});
