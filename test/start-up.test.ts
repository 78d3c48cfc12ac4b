// The library's second file: which programs never read it, and that anything may be the first to need it.
import { mkdirSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { beforeAll, describe, expect, test } from "vitest";
import { emptyFolder, root, runtimes } from "./support/processes.ts";

const project = emptyFolder();
beforeAll(() => {
  mkdirSync(join(project.path, "node_modules"));
  symlinkSync(root, join(project.path, "node_modules/offsetof"), "junction");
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
  const hasRead = () => Object.keys(require.cache).some((file) => file.endsWith("-deferred.cjs"));
  const after = (value, work) => (work(value), value);`;

/** Whether the second file had been read before an expression, its value, and whether it has been read now. */
function outcome(runtime, expression, before = "") {
  const last = `Promise.resolve(${expression}).then((value) => console.log(JSON.stringify([early, value, hasRead()])));`;
  project.write("main.cjs", `${opening}\n${before}\nconst early = hasRead();\n${last}`);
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

  test("everyday calls do not read the second file", () => {
    const calls = `[
      symbols.abs(-1), symbols.strlen("héé"), symbols.strchr("a=b", 61), symbols.div(7, 2),
      after({}, (out) => symbols.memcpy(out, { quot: 5, rem: 6 }, 8)), symbols.memcmp(Uint8Array.of(1), [1], 1),
      after({}, (out) => symbols.strcpy(out, "text")), after(0, () => symbols.free(symbols.malloc(8))), api.sizeOf(Quotient),
    ]`;
    const values = [1, 5, "=b", { quot: 3, rem: 1 }, { quot: 5, rem: 6 }, 0, { value: "text" }, 0, 8];
    expect(outcome(runtime, calls)).toEqual([false, values, false]);
  });

  test.for(Object.entries(firstUses))("%s reads it", ([, [expression, value]]) => {
    expect(outcome(runtime, expression)).toEqual([false, value, true]);
  });

  test("it joins the library that asked, after the module cache is cleared and the folder has changed", () => {
    const before = `
      for (const file of Object.keys(require.cache)) if (!file.endsWith(".node")) delete require.cache[file];
      process.chdir("..");
      symbols.strtol("9".repeat(30), null, 10);`;
    const uses = '[symbols.memcmp(api.alloc(c.u8, 1), [1], 1), api.lastError()]';
    expect(outcome(runtime, uses, before)).toEqual([false, [0, /* ERANGE */ 34], true]);
  });
});
