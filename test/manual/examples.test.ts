// Each example: import by its rules, verify the module, check the types, and run it on both runtimes.
// OFFSETOF_MORE_EXAMPLES=1 takes those of examples/more instead, as `npm run headers` does.
import assert from "node:assert";
import { spawnSync } from "node:child_process";
import { existsSync, readFileSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import { loadClang } from "@offsetof/bindgen";
import { splitCommand } from "@offsetof/toolchain";
import { pkgConfigFlags } from "@offsetof/toolchain/headers/pkg-config";
import { describe, expect, it } from "vitest";
import { ifInstalled } from "../support/needs.ts";
import { emptyFolder, root, run, runtimes } from "../support/processes.ts";

const first = {
  // `git commit-tree` gives these names for the same commits.
  libgit2: [
    "b77b9e9 Zoë Add b",
    "41b9eda Zoë Add a",
    /^Error: git_reference_lookup failed with -3: .*absent' not found$/,
  ],
  ffmpeg: [
    "stream 0: rawvideo at 25 frames a second",
    ...[20, 60, 100].map((pixel, index) => `frame ${index}: 64x48, last pixel ${pixel}`),
    "Error: avformat_open_input failed with -2: No such file or directory",
    "AVERROR(2) is -2",
  ],
  lua: ["result: 3 by 4 has a diagonal of 5", /^error: .*a side must be positive$/, "left on the stack: 0"],
  lmdb: [
    "6d6163 001b00ff0007",
    "73717561726573 0001040910192431",
    "mac: 001b00ff0007",
    /^Error: mdb_get failed with -30798: MDB_NOTFOUND/,
  ],
};
const more = {
  "more/icu": [
    "STRASSE IN İZMIR 𐐀",
    "ısparta",
    "Don't|panic|ภาษา|ไทย|ง่าย",
    "Error: u_strToUpper failed with 15: U_BUFFER_OVERFLOW_ERROR",
  ],
  "more/gtk": [
    /^Error: gtk_window_set_icon_from_file failed with 4: .*absent.png/,
    ...["tick 1", "tick 2", "tick 3", "pressed", "clicked: Grüße"],
    "the loop slept while nothing happened: true",
  ],
  "more/onnxruntime": ["y = 6 0 0.75 6", /^Error: OrtApi.Run failed: Invalid .*z$/],
  "more/liburing": [
    /^\d\d exported and \d{3} inline functions can be called$/,
    "prepared a read: true, of 8 bytes from 5, marked 42",
    /^read 8 bytes: Reads a$|^not run, since the kernel gives no ring: .*failed with -(?:1|38)$/,
  ],
};

/** These are too large to install for every run, so even CI leaves them out where they are absent. */
const large = new Set(["more/gtk", "more/onnxruntime"]);

function isInstalled(name, { pkgConfig = [], includeDirs, header }) {
  const find = () => {
    assert(includeDirs?.some((it) => existsSync(join(it, header))) ?? true, `${header} is not installed`);
    if (name === "more/gtk") run("xvfb-run", ["--help"]);
    return pkgConfigFlags([pkgConfig].flat());
  };
  if (!large.has(name)) return ifInstalled(find);
  try {
    return find();
  } catch (error) {
    console.warn(`Left out: examples/${name}: ${error.message}`);
  }
}

const scratch = emptyFolder().path;
const cli = join(root, "dist/cli.mjs");
const hasTools = await ifInstalled(() => {
  assert(process.platform === "linux", "the examples name Linux's packages");
  return loadClang();
});
const examples = Object.entries(process.env.OFFSETOF_MORE_EXAMPLES ? more : first);
const ready = [];

for (const [name, lines] of examples) {
  const cwd = join(root, "examples", name);
  const { default: config } = await import(join(cwd, "offsetof.config.ts"));
  const isReady = hasTools && isInstalled(name, config);
  if (isReady) ready.push(cwd);
  const linesOf = (words, options) => {
    // conda-forge's build needs its own libstdc++, which is newer than the one that Node would load first.
    const env = name === "more/onnxruntime" ? { LD_LIBRARY_PATH: dirname(config.library[0]) } : { NO_AT_BRIDGE: "1" };
    const [command, ...args] = name === "more/gtk" ? ["xvfb-run", "-a", ...words] : words;
    return run(command, args, { cwd, env, ...options }).split("\n");
  };

  describe.skipIf(!isReady)(`examples/${name}`, () => {
    it("has a module that the compiler confirms", () => {
      const { status, stderr } = spawnSync(runtimes.node, [cli, "import"], { cwd, encoding: "utf8" });
      expect(status, stderr).toBe(0);
      if (config.shim) {
        const [compiler, ...args] = splitCommand(stderr.trimEnd().split("\n").at(-1));
        run(compiler, args, { cwd });
      }
      expect(run(runtimes.node, [cli, "verify"], { cwd })).toMatch(/\n\d{3,} passed(?:, \d not run)?$/);
    });

    it("has no cast and no signature of its own", () => {
      const code = readFileSync(join(cwd, "main.ts"), "utf8").replace(/^import .*|\/\/.*|"[^"\n]*"|`[^`]*`/gm, "");
      expect(code).not.toMatch(/\bas\b|\bany\b|\bcast\(|[\w)\]]!(?!=)|\b(?:args|returns):/);
    });

    it.for([
      ["Node", runtimes.node, [join(root, "node_modules/jiti/lib/jiti-cli.mjs")]],
      ["Bun", runtimes.bun, []],
    ])("runs on %s", ([runtime, command, loader]) => {
      const printed = linesOf([command, ...loader, "main.ts"]);
      for (const line of printed) if (line.startsWith("not run")) console.warn(`${name} on ${runtime}: ${line}`);
      expect(printed).toEqual(lines.map((line) => (typeof line === "string" ? line : expect.stringMatching(line))));
    });

    it.runIf(existsSync(join(cwd, "same.c")))("prints what the same program in C does", async () => {
      const packages = [config.pkgConfig ?? []].flat();
      const library = packages.length > 0 ? [] : [config.library[0], `-Wl,-rpath,${dirname(config.library[0])}`];
      const flags = [
        ...(config.includeDirs ?? []).map((it) => `-I${it}`),
        ...pkgConfigFlags(packages, ["--cflags", "--libs"]),
      ];
      const program = join(scratch, basename(name));
      run("cc", ["same.c", "-o", program, ...flags, ...library], { cwd });
      const input = existsSync(join(cwd, "model.ts")) ? (await import(join(cwd, "model.ts"))).model : "";
      const ours = linesOf([runtimes.bun, "main.ts"]).filter((line) => !line.startsWith("the loop slept"));
      expect(ours).toEqual(linesOf([program], { input }));
    });

    it.runIf(name === "lmdb")("writes what LMDB's own tool reads", () => {
      const stored = linesOf([runtimes.bun, "main.ts", scratch]).slice(0, 2).join(" ");
      expect(
        linesOf(["mdb_dump", scratch])
          .filter((line) => line.startsWith(" "))
          .join(""),
      ).toBe(` ${stored}`);
    });
  });
}

it.skipIf(ready.length === 0)("the examples, their rules and their modules pass strict tsc", () => {
  const strict = ["--ignoreConfig", "--strict", "--noEmit", "--skipLibCheck", "--allowImportingTsExtensions"];
  const settings = ["--module", "nodenext", "--target", "esnext", "--types", "node"];
  const files = ready.flatMap((folder) => ["main.ts", "offsetof.config.ts"].map((file) => join(folder, file)));
  expect(run(runtimes.node, [join(root, "node_modules/typescript/bin/tsc"), ...strict, ...settings, ...files])).toBe(
    "",
  );
});
