// `offsetof conformance` and `offsetof report`, as built.
import { spawnSync } from "node:child_process";
import {
  cpSync,
  existsSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  rmSync,
  symlinkSync,
  writeFileSync,
} from "node:fs";
import { tmpdir } from "node:os";
import { delimiter, join } from "node:path";
import { specs } from "@offsetof/layout-core/canonical/specs";
import { afterAll, describe, expect, test } from "vitest";
import { packageRoot } from "../src/native.ts";
import { findRuntime } from "../src/run/runtimes.ts";

const folder = mkdtempSync(join(tmpdir(), "offsetof test é-"));
afterAll(() => rmSync(folder, { recursive: true }));

const fixture = (name) => join(packageRoot(), "conformance/test/fixtures", name);
const text = (file) => readFileSync(join(folder, file), "utf8");

function offsetof(args, { runtime = process.execPath, root = packageRoot(), env = {} } = {}) {
  const options = { cwd: folder, encoding: "utf8", env: { ...process.env, ...env } };
  return spawnSync(runtime, [join(root, "dist/cli.mjs"), ...args], options);
}

describe("conformance", () => {
  test("two shards, one of them run by Bun, merge to every case passing on both runtimes", () => {
    const scratch = join(folder, "scratch");
    mkdirSync(scratch);
    for (const [index, runtime] of [process.execPath, findRuntime("bun")].entries()) {
      const args = ["conformance", "--count", "10", "--shard", `${index + 1}/2`, "--json", `shards/${index}.json`];
      expect(offsetof(args, { runtime, env: { TMPDIR: scratch } })).toMatchObject({ status: 0, stderr: "" });
    }
    expect(readdirSync(scratch).filter((name) => name.startsWith("offsetof-"))).toEqual([]);
    expect(offsetof(["report", "shards/0.json"])).toMatchObject({
      status: 2,
      stderr: expect.stringContaining("only shard 1 of 2"),
    });

    const merged = offsetof(["report", "shards/1.json", "shards/0.json", "--json", "all.json"]);
    expect(merged.status).toBe(0);
    expect(merged.stdout).toMatch(/^samples\/13 null for a struct pointer +passed +passed$/m);
    const { lanes } = JSON.parse(text("all.json"));
    expect(lanes.map(({ runtime }) => runtime.split(" ")[0])).toEqual(["node", "bun"]);
    for (const { results } of lanes) {
      const names = (suite) => results.filter((result) => result.suite === suite).map(({ name }) => name);
      expect(names("types")).toEqual(expect.arrayContaining(specs.map(({ name }) => name)));
      expect(new Set(names("samples").map((name) => name.slice(0, 2))).size).toBe(13);
    }
  });

  test("other FFIs are reported on, and cannot fail the run", () => {
    const adapters = ["--adapter", "koffi", "--adapter", fixture("own-adapter.ts")];
    const { status, stdout } = offsetof(["conformance", "--runtime", "node", "--filter", "TYPES/p", ...adapters]);
    expect(stdout).toMatch(/^types\/PlainChar +passed +right +cannot express$/m);
    if (process.platform === "linux" && process.arch === "x64")
      expect(stdout).toMatch(/^types\/Pack1 +passed +crashed /m);
    expect(stdout).toMatch(/\(tiny\s+1\.0,\s+node\s/);
    expect(status).toBe(0);
  });

  test("the manual's adapter runs on Bun, and on Node, where it cannot load, is status 2", () => {
    const manual = readFileSync(join(packageRoot(), "docs/conformance.md"), "utf8");
    writeFileSync(join(folder, "bare.mjs"), /```js\n(.*?)```/s.exec(manual)[1]);
    const { status, stdout } = offsetof(["conformance", "--filter", "types/the library", "--adapter", "bare.mjs"]);
    expect(stdout).toMatch(/^types\/the library itself +passed +passed +not run +right$/m);
    // Where the line wraps depends on the temporary folder's path.
    expect(stdout.replace(/\n +/g, " ")).toMatch(/^bare.mjs on node .*: not run: the adapter or the library/m);
    expect(status).toBe(2);
  });

  test("an absent runtime is not run, and is status 2 if it was named", () => {
    const root = join(folder, "installed");
    for (const part of ["dist", "native"]) cpSync(join(packageRoot(), part), join(root, part), { recursive: true });
    mkdirSync(join(root, "node_modules"));
    for (const name of Object.keys(
      JSON.parse(readFileSync(join(packageRoot(), "package.json"), "utf8")).dependencies,
    )) {
      symlinkSync(join(packageRoot(), "node_modules", name), join(root, "node_modules", name), "junction");
    }
    const hasBun = (entry) => ["bun", "bun.exe"].some((name) => existsSync(join(entry, name)));
    const env = {
      PATH: process.env.PATH.split(delimiter)
        .filter((entry) => !hasBun(entry))
        .join(delimiter),
      NODE_PATH: "",
    };

    const { status, stdout } = offsetof(["conformance", "--filter", "MYPOINT"], { root, env });
    expect(stdout).toMatch(/^types\/MYPOINT +passed +not run$/m);
    expect(stdout).toContain("1 passed, 1 lane not run");
    expect(status).toBe(0);
    const named = offsetof(["conformance", "--runtime", "node,bun"], { root, env });
    expect(named).toMatchObject({
      status: 2,
      stdout: "",
      stderr: expect.stringContaining("--runtime bun: Bun is neither"),
    });
  });

  test.each([
    [["--runtime", "quickjs"], 'unknown runtime "quickjs"'],
    [["--count", "1e3"], "--count: expected a whole number"],
    [["--adapter", "missing.mjs"], 'neither "koffi" nor a file'],
    [["--html", "."], '--html: cannot write ".": it is a folder'],
    [["--json", "same", "--junit", "same"], "--json goes there too"],
    [["--filter", "no such case"], "no case's name contains"],
  ])("%j is status 2", (args, message) => {
    expect(offsetof(["conformance", ...args])).toMatchObject({ status: 2, stderr: expect.stringContaining(message) });
  });

  test("a missing compiler says what to install", () => {
    // On Windows, compilers are also looked for among the installed programs.
    const places = ["PATH", "PROGRAMFILES", "PROGRAMFILES(X86)", "PROGRAMW6432"].map((name) => [name, folder]);
    const { status, stderr } = offsetof(["conformance"], { env: { ...Object.fromEntries(places), CC: "" } });
    expect([status, stderr]).toEqual([2, expect.stringMatching(/no C compiler .* install/)]);
  });
});

describe("report", () => {
  test("opens the stored sample of format 1, and writes it in every format", () => {
    const files = ["--json", "1.json", "--junit", "1.xml", "--markdown", "1.md", "--html", "1.html"];
    const { status, stdout } = offsetof(["report", fixture("report-format-1.json"), ...files]);
    expect(status).toBe(1);
    expect(JSON.parse(text("1.json"))).toEqual(JSON.parse(readFileSync(fixture("report-format-1.json"), "utf8")));
    for (const output of [stdout, text("1.xml"), text("1.md"), text("1.html")]) {
      expect(output).toContain("MYPOINT.x");
      expect(output).toContain("SIGSEGV");
    }
  });

  test("one bad file is status 2, and leaves the output as it was", () => {
    writeFileSync(join(folder, "cut.json"), readFileSync(fixture("report-format-1.json")).subarray(0, 500));
    writeFileSync(join(folder, "kept.md"), "kept");
    const { status, stderr } = offsetof([
      "report",
      fixture("report-format-1.json"),
      "cut.json",
      "--markdown",
      "kept.md",
    ]);
    expect([status, stderr, text("kept.md")]).toEqual([
      2,
      expect.stringContaining("cut.json: its JSON is cut short"),
      "kept",
    ]);
    expect(offsetof(["report", "absent.json"]).stderr).toContain("absent.json: there is no such file");
  });
});
