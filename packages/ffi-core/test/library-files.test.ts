// A library's file that is damaged, has been rebuilt, or does not have what the table says.
import { copyFileSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { beforeAll, describe, expect, test } from "vitest";
import { programFolder } from "../../../test/support/programs.ts";

const folder = programFolder();
const built = {};
const isLinux = process.platform === "linux";

const symbols = `int level = -1; long wide = 1L << 40; int table[4] = {1, 2, 3, 4}; const char title[] = "eleven long";
  _Thread_local int own = 5; int twice(int x) { return 2 * x; } int (*pointer)(int) = twice;`;

beforeAll(() => {
  if (!isLinux) return;
  built.gnu = folder.library("gnu", symbols, ["-Wl,--hash-style=gnu"]);
  // As older linkers have it, with constants beside the code.
  built.sysv = folder.library("sysv", symbols, ["-Wl,--hash-style=sysv,-z,noseparate-code"]);
  built.first = folder.library("first", "int version(void) { return 1; }");
  built.second = folder.library("second", "int version(void) { return 2; }");
  copyFileSync(built.first, join(folder.path, "libpart.so"));
  const flags = [`-L${folder.path}`, "-lpart", "-Wl,-rpath,$ORIGIN"];
  built.whole = folder.library("whole", "int version(void); int outer(void) { return version(); }", flags);
});

describe.runIf(isLinux).for(["node", "bun"])("on %s", (runtime) => {
  test.for(["gnu", "sysv"])("a symbol must be what the library says, by a %s hash table", (style) => {
    const outcomes = folder.program(
      runtime,
      ({ c, dlopen, attempt }, path) => {
        const read = (symbol, type, from = path) =>
          attempt(() => dlopen(from, {}, { variables: { it: { symbol, type, readonly: true } } }).variables.it);
        const call = (symbol, from = path) =>
          attempt(() => dlopen(from, { it: { symbol, args: [c.int], returns: c.int } }).symbols.it(4));
        return {
          right: [read("level", c.int), read("own", c.int), read("title", c.chars()), call("twice")],
          start: [read("table", c.array(c.int, 2)), read("table", c.struct("Head", { first: c.int }))],
          sizes: [read("level", c.long), read("own", c.double), read("table", c.array(c.int, 5))],
          parts: [read("wide", c.int), read("title", c.string)],
          functions: [read("twice", c.fn({ args: [] })), read("strlen", c.int, { name: "c" })],
          variables: [call("level"), call("title"), call("pointer"), call("own"), call("environ", { name: "c" })],
        };
      },
      built[style],
    );
    expect(outcomes.right).toEqual([-1, 5, "eleven long", 8]);
    expect(outcomes.start).toEqual([[1, 2], { first: 1 }]);
    expect(outcomes.sizes[0]).toBe("it: its type has 8 bytes, but the library's variable has 4");
    for (const message of [...outcomes.sizes, ...outcomes.parts]) expect(message).toMatch("the library's variable has");
    for (const message of outcomes.functions) expect(message).toMatch("a function of this name, not a variable");
    for (const message of outcomes.variables) expect(message).toMatch("a variable of this name, not a function");
  });

  test("a library that is cut off anywhere is refused, or works", () => {
    const outcomes = folder.program(
      runtime,
      async ({ c, dlopen, attempt, builtin }, path) => {
        const fs = await builtin("node:fs");
        const bytes = fs.readFileSync(path);
        const outcomes = new Set();
        for (let size = 0; size < bytes.length; size += 401) {
          fs.writeFileSync(`cut-${size}.so`, bytes.subarray(0, size));
          const outcome = attempt(() => dlopen(`./cut-${size}.so`, { version: { returns: c.int } }).symbols.version());
          outcomes.add(outcome === 1 ? "works" : (/cut short/.exec(outcome)?.[0] ?? "refused"));
          fs.rmSync(`cut-${size}.so`);
        }
        return [...outcomes];
      },
      built.first,
    );
    expect(outcomes).toEqual(["refused", "cut short", "works"]);
  });

  test("so is one that is found by name, is a dependency, or has only zeros after its start", () => {
    const place = join(folder.path, `damaged-${runtime}`);
    const bytes = readFileSync(built.first);
    mkdirSync(place);
    copyFileSync(built.whole, join(place, "libwhole.so"));
    writeFileSync(join(place, "libpart.so"), bytes.subarray(0, 2000));
    writeFileSync(join(place, "libzeros.so"), bytes.fill(0, 2000));
    const open = (names, env) =>
      folder.program(
        runtime,
        ({ dlopen, attempt }, names) => names.map((name) => attempt(() => dlopen(name, {}))),
        names,
        { env },
      );
    const [dependency, zeros] = open([join(place, "libwhole.so"), join(place, "libzeros.so")]);
    expect(dependency).toMatch(/its dependency .*libpart\.so is cut short: it has 2000 bytes/);
    expect(zeros).toMatch("not yet written in full");
    expect(open([{ name: "part" }], { LD_LIBRARY_PATH: place })[0]).toMatch("libpart.so is cut short");
  });

  test("a rebuilt library gives its new code, or is refused while the old is still loaded", () => {
    const outcomes = folder.program(
      runtime,
      async ({ c, callback, dlopen, attempt, builtin }, { first, second, whole }) => {
        const [fs, { Worker }, { once }] = await Promise.all(["fs", "worker_threads", "events"].map(builtin));
        const place = fs.mkdtempSync("./rebuilt-");
        const put = (from, name) => {
          fs.rmSync(`${place}/${name}`, { force: true });
          fs.copyFileSync(from, `${place}/${name}`);
        };
        const open = (name, options) => dlopen(`${place}/${name}`, { version: { returns: c.int } }, options);
        const version = (name, options) =>
          attempt(() => {
            const library = open(name, options);
            return [library.symbols.version(), library.close()][0];
          });
        for (const name of ["closed", "open", "pinned", "worker", "libpart.so"]) put(first, name);
        put(whole, "whole");
        fs.symlinkSync(first, `${place}/link`);

        const before = [version("closed"), open("open").symbols.version(), version("open")];
        open("whole");
        open("link");
        await once(new Worker(`require("offsetof").dlopen("${place}/worker", {})`, { eval: true }), "exit");
        const unrelated = callback(c.fn({}), () => {}, { threadsafe: true });
        version("pinned");
        unrelated.close();

        for (const name of ["closed", "open", "pinned", "worker", "libpart.so"]) put(second, name);
        fs.rmSync(`${place}/link`);
        fs.symlinkSync(second, `${place}/link`);
        const stale = ["open", "pinned", "worker", "whole", "link"].map((name) => version(name));
        return { before, fresh: version("closed"), stale: [...stale, version("open", { deep: false })] };
      },
      built,
    );
    expect(outcomes).toMatchObject({ before: [1, 1, 1], fresh: 2 });
    for (const message of outcomes.stale) expect(message).toMatch("has been replaced since it was loaded");
  });
});
