// Libraries that the program can read and the system's loader cannot.
import { copyFileSync, mkdirSync, readdirSync, rmSync } from "node:fs";
import { basename, join } from "node:path";
import { expect, test } from "vitest";
import { runtimes } from "../../../test/support/processes.ts";
import { programFolder } from "../../../test/support/programs.ts";

const folder = programFolder();
const counter = (start) => `
  #ifdef _WIN32
  __declspec(dllexport)
  #endif
  int next(void) { static int count = ${start}; return ++count; }`;

test("a library that bun build --compile embeds is loaded once, and its copy is removed", () => {
  const library = folder.library("embedded", counter(0));
  folder.write(
    "compiled.mjs",
    `import { c, dlopen } from "offsetof";
    import path from "./${basename(library)}" with { type: "file" };
    console.log([1, 2].map(() => dlopen(path, { next: { returns: c.int } }).symbols.next()).join());`,
  );
  folder.run(runtimes.bun, ["build", "--compile", "compiled.mjs", "--outfile", "compiled.exe"]);
  rmSync(library);
  const TMPDIR = join(folder.path, "temporary");
  mkdirSync(TMPDIR);
  expect(folder.run(join(folder.path, "compiled.exe"), [], { env: { TMPDIR } })).toBe("1,2");
  expect(readdirSync(TMPDIR).filter((name) => name.startsWith("offsetof"))).toEqual([]);
});

// A simulation: as in Electron, `fs` takes app.asar for a folder, and to the system it is a file.
test("a library in an asar archive comes from app.asar.unpacked, or else is copied out", () => {
  const [packed, unpacked] = [folder.library("packed", counter(10)), folder.library("unpacked", counter(20))];
  const archive = join(folder.path, "app.asar");
  folder.write("app.asar", "an archive");
  mkdirSync(`${archive}.unpacked`);
  copyFileSync(unpacked, join(`${archive}.unpacked`, basename(unpacked)));
  const main = async ({ c, dlopen, attempt, builtin }, { archive, outside, paths }) => {
    const fs = (await builtin("node:fs")).default;
    process.versions.electron = "0.0.0-simulated";
    for (const [name, real] of Object.entries({ existsSync: fs.existsSync, readFileSync: fs.readFileSync }))
      fs[name] = (path, ...rest) => real(/\.asar[\\/]/.test(path) ? path.replace(archive, outside) : path, ...rest);
    return paths.map((path) => attempt(() => dlopen(path, { next: { returns: c.int } }).symbols.next()));
  };
  const paths = [packed, unpacked, packed, "absent"].map((path) => join(archive, basename(path)));
  rmSync(unpacked);
  const results = folder.program("node", main, { archive, outside: folder.path, paths });
  expect(results).toEqual([11, 21, 12, expect.stringContaining(paths[3])]);
});
