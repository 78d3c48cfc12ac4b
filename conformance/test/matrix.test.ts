import { spawnSync } from "node:child_process";
import { existsSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { afterEach, beforeEach, describe, expect, test, vi } from "vitest";
import { needs } from "../../test/support/needs.ts";
import { newestNode } from "../src/matrix/conda.ts";
import { cachedFolder, runTool } from "../src/matrix/downloads.ts";
import { chooseLanes, setUpLane } from "../src/matrix/lanes.ts";

describe("the workflows", () => {
  const folder = new URL("../../.github/workflows/", import.meta.url);
  const textOf = (name) => readFileSync(new URL(name, folder), "utf8");
  const workflow = textOf("matrix.yml");
  const installed = fileURLToPath(new URL("../../.cache/tools/bin/actionlint", import.meta.url));
  const actionlint = existsSync(installed) ? installed : "actionlint";

  function lint(context, input) {
    needs(context, () => runTool(actionlint, ["-version"], "run .ci/install"));
    const { stdout } = spawnSync(actionlint, ["-format", "{{json .}}", "-"], { input, encoding: "utf8" });
    return JSON.parse(stdout).map(({ message }) => message);
  }

  test.for(readdirSync(folder))("%s passes actionlint", (name, context) => {
    expect(lint(context, textOf(name))).toEqual([]);
  });

  test("would not pass it with a misspelt key", (context) => {
    expect(lint(context, workflow.replace("matrix.platform.lanes", "matrix.platfrom.lanes"))).toEqual([
      expect.stringContaining('"platfrom" is not defined'),
    ]);
  });

  test("names only lanes that exist, on each of six platforms", () => {
    const lists = Array.from(workflow.matchAll(/lanes: "(.*?)"/g), ([, list]) => list);
    expect(lists).toHaveLength(6);
    for (const list of lists) expect(chooseLanes(list).join()).toBe(list);
  });
});

describe("setting up", () => {
  let cache: string;
  beforeEach(() => {
    cache = mkdtempSync(join(tmpdir(), "offsetof-matrix-"));
  });
  afterEach(() => {
    vi.unstubAllEnvs();
    rmSync(cache, { recursive: true });
  });

  test("an unknown lane is refused, with the names of those that exist", () => {
    expect(chooseLanes("bun-arm64, node-gcc,node-gcc")).toEqual(["node-gcc", "bun-arm64"]);
    for (const list of ["quickjs", "node-gcc,", "constructor"])
      expect(() => chooseLanes(list)).toThrow(/no lane .*node-wine/);
  });

  test("a lane whose tools are missing gives the reason, and downloads nothing", () => {
    vi.stubEnv("PATH", cache);
    vi.stubEnv("CC", "");
    const linux = process.platform === "linux" && process.arch === "x64";
    const reasonOf = (name) => setUpLane(name, { root: cache, cache, progress() {} }).notRun;
    expect(reasonOf("node-arm64")).toMatch(linux ? /apt install qemu-user/ : /runs on Linux x64/);
    expect(reasonOf("node-wine")).toMatch(linux ? /apt install gcc-mingw/ : /runs on Linux x64/);
    expect(() => newestNode({ root: cache, cache, progress() {} })).toThrow(/micromamba cannot be run.*install it/);
    expect(readdirSync(cache)).toEqual([]);
  });

  test("a step that fails leaves nothing in the cache, and one that worked is not repeated", () => {
    const folder = join(cache, "step");
    const fill = vi.fn((draft) => writeFileSync(join(draft, "file"), ""));
    const interrupted = (draft) => {
      fill(draft);
      throw new Error("cut off");
    };
    expect(() => cachedFolder(folder, interrupted)).toThrow("cut off");
    expect(readdirSync(cache)).toEqual([]);
    for (const _ of [1, 2]) cachedFolder(folder, fill);
    expect([existsSync(join(folder, "file")), fill.mock.calls.length]).toEqual([true, 2]);
  });
});
