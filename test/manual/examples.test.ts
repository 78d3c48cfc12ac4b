// Each example: import by its rules, verify the module, check the types, and run it on both runtimes.
// OFFSETOF_MORE_EXAMPLES=1 takes those of examples/more instead, as `npm run headers` does.
import assert from "node:assert";
import { spawnSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { loadClang } from "@offsetof/bindgen";
import { splitCommand } from "@offsetof/toolchain";
import { pkgConfigFlags } from "@offsetof/toolchain/headers/pkg-config";
import { describe, expect, it } from "vitest";
import { ifInstalled } from "../support/needs.ts";
import { root, run, runtimes } from "../support/processes.ts";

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
};
const more = {
  "more/curl": [
    "240000 bytes came, the same as the file's: true",
    "escaped: a%20b",
    /^Error: curl_easy_perform failed with 37: .* read a file/,
  ],
  "more/liburing": [
    /^\d\d exported and \d{3} inline functions can be called$/,
    "prepared a read: true, of 8 bytes from 5, marked 42",
    /^read 8 bytes: Reads a$|^not run, since the kernel gives no ring: .*failed with -(?:1|38)$/,
  ],
};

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
  const isReady = hasTools && ifInstalled(() => pkgConfigFlags([config.pkgConfig].flat()));
  if (isReady) ready.push(cwd);

  describe.skipIf(!isReady)(`examples/${name}`, () => {
    it("has a module that the compiler confirms", () => {
      const { status, stderr } = spawnSync(runtimes.node, [cli, "import"], { cwd, encoding: "utf8" });
      expect(status, stderr).toBe(0);
      if (config.shim) {
        const [compiler, ...args] = splitCommand(stderr.trimEnd().split("\n").at(-1));
        run(compiler, args, { cwd });
      }
      expect(run(runtimes.node, [cli, "verify"], { cwd })).toMatch(/\n\d{3,} passed$/);
    });

    it("has no cast and no signature of its own", () => {
      const code = readFileSync(join(cwd, "main.ts"), "utf8").replace(/^import .*|\/\/.*|"[^"\n]*"|`[^`]*`/gm, "");
      expect(code).not.toMatch(/\bas\b|\bany\b|\bcast\(|[\w)\]]!(?!=)|\b(?:args|returns):/);
    });

    it.for([
      ["Node", runtimes.node, [join(root, "node_modules/jiti/lib/jiti-cli.mjs")]],
      ["Bun", runtimes.bun, []],
    ])("runs on %s", ([runtime, command, loader]) => {
      const printed = run(command, [...loader, "main.ts"], { cwd }).split("\n");
      for (const line of printed) if (line.startsWith("not run")) console.warn(`${name} on ${runtime}: ${line}`);
      expect(printed).toEqual(lines.map((line) => (typeof line === "string" ? line : expect.stringMatching(line))));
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
