// The library's deferred files: which programs never read them, and that anything may be the first to need them.
import { cpSync, mkdirSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { beforeAll, describe, expect, test } from "vitest";
import { emptyFolder, root, runtimes } from "./support/processes.ts";

const project = emptyFolder();
beforeAll(() => {
  mkdirSync(join(project.path, "node_modules"));
  symlinkSync(root, join(project.path, "node_modules/offsetof"), "junction");
  symlinkSync(join(root, "node_modules/koffi"), join(project.path, "node_modules/koffi"), "junction");
});

const opening = `
  const api = require("offsetof"), { c, dlopen } = api;
  const Quotient = c.struct("div_t", { quot: c.int, rem: c.int });
  const Memory = c.handle("Memory");
  const { symbols } = dlopen({ name: "c" }, {
    abs: { args: [c.int], returns: c.int },
    strlen: { args: [c.string], returns: c.asNumber(c.size_t) },
    strchr: { args: [c.string, c.int], returns: c.string },
    strtol: { args: [c.string, c.address, c.int], returns: c.long, errno: true },
    div: { args: [c.int, c.int], returns: Quotient },
    memcpy: { args: [c.out(Quotient), c.ptr(Quotient), c.size_t] },
    memcmp: { args: [c.ptr(c.bytes()), c.ptr(c.array(c.u8)), c.size_t], returns: c.int },
    strcpy: { args: [c.out(c.chars(16)), c.string] },
    malloc: { args: [c.size_t], returns: Memory },
    free: { args: [Memory] },
    later: { symbol: "abs", args: [c.int], returns: c.int, async: true },
    asUnion: { symbol: "abs", args: [c.int], returns: c.union("U", { n: c.int, f: c.float }) },
    qsort: { args: [c.inout(c.array(c.int)), c.size_t, c.size_t, c.fn({ args: [c.ptr(c.int), c.ptr(c.int)], returns: c.int })] },
  });
  const filesRead = () => Object.keys(require.cache).flatMap((file) => /-library-([a-z]+)[.]cjs$/.exec(file)?.[1] ?? []).sort();
  const after = (value, work) => (work(value), value);`;

/** Windows' loader is itself called with a string. */
const atStart = process.platform === "win32" ? ["data"] : [];
const both = ["data", "extras"];

/** The deferred files that had been read before an expression, its value, and those that have been read now. */
function outcome(runtime, expression, before = "") {
  const last = `Promise.resolve(${expression}).then((value) => console.log(JSON.stringify([early, value, filesRead()])));`;
  project.write("main.cjs", `${opening}\n${before}\nconst early = filesRead();\n${last}`);
  return JSON.parse(project.run(runtime, ["main.cjs"]));
}

const firstUses = {
  "a callback": ["after([3, 1, 2], (list) => symbols.qsort(list, 3, 4, (a, b) => a - b))", [1, 2, 3]],
  "an async call": ["symbols.later(-4)", 4],
  "a union": ["symbols.asUnion(-5).n", 5],
  "a Block": ["api.alloc(Quotient, { quot: 1, rem: 2 }).view.rem", 2],
  "plain bytes": ["[...api.encode(c.u16, 258)]", [2, 1]],
  "a library that is missing": [
    '(async () => dlopen("./absent", {}))().catch(({ message }) => message.includes("absent"))',
    true,
  ],
  "Win32's entry": ['typeof require("offsetof/win32").IUnknown', "object"],
};

describe.for(Object.keys(runtimes))("on %s", (name) => {
  const runtime = runtimes[name];

  test("a call of plain numbers reads no further file", () => {
    expect(outcome(runtime, "symbols.abs(-1)")).toEqual([atStart, 1, atStart]);
  });

  test("everyday calls read the data file alone", () => {
    const calls = `[
      symbols.abs(-1), symbols.strlen("héé"), symbols.strchr("a=b", 61), symbols.div(7, 2),
      after({}, (out) => symbols.memcpy(out, { quot: 5, rem: 6 }, 8)), symbols.memcmp(Uint8Array.of(1), [1], 1),
      after({}, (out) => symbols.strcpy(out, "text")), after(0, () => symbols.free(symbols.malloc(8))), api.sizeOf(Quotient),
    ]`;
    const values = [1, 5, "=b", { quot: 3, rem: 1 }, { quot: 5, rem: 6 }, 0, { value: "text" }, 0, 8];
    expect(outcome(runtime, calls)).toEqual([atStart, values, ["data"]]);
  });

  test.for(Object.entries(firstUses))("%s reads both", ([, [expression, value]]) => {
    expect(outcome(runtime, expression)).toEqual([atStart, value, both]);
  });

  test("an error in a call of plain numbers may be the first to need one", () => {
    const refused = "(async () => symbols.abs(0.5))().catch(({ message }) => message.split(':')[0])";
    expect(outcome(runtime, refused)).toEqual([atStart, "abs args[0]", ["data"]]);
  });

  /** What a program prints that has its own copy of the library, and does `change` to that after importing it. */
  function withFilesChanged(change, first = "") {
    cpSync(join(root, "dist"), join(project.path, name), { recursive: true, filter: (path) => !path.endsWith(".mjs") });
    const program = `
      const [fs, file] = [require("node:fs"), "${name}/${name}-library-extras.cjs"];
      const otherBuild = () => fs.writeFileSync(file, fs.readFileSync(file, "utf8").replace(/!== "[0-9a-f]{16}"/, '!== "other"'));
      ${first};
      const { c, encode } = require("./${name}/${name}.cjs");
      ${change};
      try { console.log(encode(c.u8, 7).join()); } catch ({ message }) { console.log(message); }`;
    project.write("changed.cjs", program);
    return project.run(runtime, ["changed.cjs"]);
  }

  // Bun cannot map a file there, so it keeps no copy.
  test.skipIf(name === "bun" && process.platform === "win32")("a program outlives its files", () => {
    const removal = `for (const each of fs.readdirSync("${name}")) fs.rmSync("${name}/" + each)`;
    expect([withFilesChanged(removal), withFilesChanged("otherBuild()")]).toEqual(["7", "7"]);
  });

  test("files of two builds are refused", () => {
    expect(withFilesChanged("", "otherBuild()")).toMatch(/^offsetof was replaced while this program ran/);
  });

  test.runIf(process.platform === "linux")("reading a file leaves errno as C set it", () => {
    const before = `
      const libc = dlopen({ name: "c" }, { close: { args: [c.int] }, __errno_location: { returns: c.address } }).symbols;
      const errno = libc.__errno_location();`;
    expect(outcome(runtime, "(libc.close(-1), api.read(c.int, errno))", before)).toEqual([
      ["data"],
      /* EBADF */ 9,
      both,
    ]);
  });

  test("a function that was first read at the end of the stack works afterwards", () => {
    const before = "(function deep() { try { deep(); } catch { symbols.strlen; } })();";
    expect(outcome(runtime, 'symbols.strlen("four")', before)[1]).toBe(4);
  });

  test("a public function has its own name and length before it is loaded", () => {
    const described = "[api.alloc, api.callback, api.read].map(({ name, length }) => name + length)";
    expect(outcome(runtime, described)).toEqual([atStart, ["alloc3", "callback2", "read3"], atStart]);
  });

  test.runIf(name === "node")("a library is disposable in a realm that had no Symbol.dispose", () => {
    const file = JSON.stringify(join(root, "dist/node-library.cjs"));
    const inNewRealm = `(() => {
      const [vm, module] = [require("node:vm"), { exports: {} }];
      const parsingContext = vm.createContext({ process, Buffer, URL, TextEncoder, TextDecoder });
      const text = require("node:fs").readFileSync(${file}, "utf8");
      vm.compileFunction(text, ["module", "exports", "require"], { parsingContext })(module, module.exports, require("node:module").createRequire(${file}));
      return Object.keys(module.exports.dlopen(null, {}));
    })()`;
    expect(outcome(runtime, inNewRealm)[1]).toEqual(["symbols", "variables", "addressOf", "close"]);
  });

  test("they join the library that asked, after the module cache is cleared and the folder has changed", () => {
    const before = `
      const clear = () => Object.keys(require.cache).filter((file) => !file.endsWith(".node")).forEach((file) => delete require.cache[file]);
      clear();
      process.chdir("..");
      symbols.strtol("9".repeat(30), null, 10);
      clear();`;
    const uses = "[symbols.memcmp(api.alloc(c.u8, 1), [1], 1), api.lastError()]";
    expect(outcome(runtime, uses, before)).toEqual([[], [0, /* ERANGE */ 34], ["extras"]]);
  });
});
