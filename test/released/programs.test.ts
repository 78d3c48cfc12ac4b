// Programs that were written against the first release's `import`, and must keep working with today's modules. For
// each: import its header, verify the module, check the types, and run it on both runtimes.
import { spawnSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { loadClang } from "@offsetof/bindgen";
import { splitCommand } from "@offsetof/toolchain";
import { describe, expect, it } from "vitest";
import { root } from "../support/processes.ts";

const modules = join(root, "node_modules");
const run = (command, ...args) => spawnSync(command, args, { cwd: root, encoding: "utf8", timeout: 120_000 });
const node = (...args) => run(process.execPath, ...args);

function outputOf({ status, stdout, stderr }) {
  expect(status, `${stdout}${stderr}`).toBe(0);
  return stdout;
}

const programs = {
  glibc: [
    "stat: / is a folder: true",
    "localtime_r: the year 2001",
    "getpwnam_r: root has uid 0",
    "getaddrinfo: socket types 1 2 3",
    "epoll_wait: 1 ready, with 1122334455667788",
    "iphdr: version 4, 5 words, ttl 64",
    "qsort: -2 0 5 9",
  ],
  zlib: ["18890 bytes came back the same: true", "in between they were smaller: true"],
  sqlite: ["Vénus: 0", "Earth: 1", "Mars: 2"],
  sdl: ["driver: dummy", "the mouse moved to 320, -240"],
};
const packages = { zlib: "zlib", sqlite: "sqlite3", sdl: "sdl2" };
const hasLibclang = await loadClang().then(Boolean, () => false);

function obstacleTo(name) {
  if (!process.report?.getReport().header.glibcVersionRuntime) return "it needs Linux with glibc";
  if (process.env.CI) return undefined;
  if (!hasLibclang) return "libclang is not installed";
  const isInstalled = !packages[name] || run("pkg-config", "--exists", packages[name]).status === 0;
  return isInstalled ? undefined : `pkg-config does not find ${packages[name]}`;
}

for (const [name, lines] of Object.entries(programs)) {
  const obstacle = obstacleTo(name);
  if (obstacle) console.warn(`Left out, since ${obstacle}: test/released/${name}.ts`);
  const program = `test/released/${name}.ts`;

  describe.skipIf(obstacle)(program, () => {
    it("has a module that the compiler confirms", () => {
      const [header, ...flags] = splitCommand(readFileSync(join(root, program), "utf8").split("\n")[0]).slice(4);
      outputOf(node("dist/cli.mjs", "import", header, ...flags));
      const pkgConfig = packages[name] ? ["--pkg-config", packages[name]] : [];
      const report = outputOf(node("dist/cli.mjs", "verify", flags.at(-1), "--header", header, ...pkgConfig));
      expect(report).toMatch(/\n\d{3,} passed\n$/);
    });

    it.each([
      ["Node", () => node(join(modules, "jiti/lib/jiti-cli.mjs"), program)],
      ["Bun", () => run(join(modules, ".bin/bun"), program)],
    ])("runs on %s", (_, start) => {
      expect(outputOf(start()).trimEnd().split("\n")).toEqual(lines);
    });
  });
}

const written = Object.keys(programs).filter((name) => !obstacleTo(name));

it.skipIf(written.length === 0)("the programs and their modules pass strict tsc", () => {
  const strict = ["--ignoreConfig", "--strict", "--noEmit", "--skipLibCheck", "--allowImportingTsExtensions"];
  const settings = ["--module", "nodenext", "--target", "es2022", "--types", "node"];
  const files = written.map((name) => `test/released/${name}.ts`);
  expect(outputOf(node(join(modules, "typescript/bin/tsc"), ...strict, ...settings, ...files))).toBe("");
});
