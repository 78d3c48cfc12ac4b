// Several copies of the library in one process, as two dependencies, a test runner or a hot reload bring about.
// OFFSETOF_OTHER_RELEASE may name the built folder of another release, whose types are then tried here too.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { cpSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { createInterface } from "node:readline";
import { beforeAll, describe, expect, test } from "vitest";
import { root, runtimes } from "../support/processes.ts";
import { programFolder } from "../support/programs.ts";

const folder = programFolder();
const others = {
  twin: root,
  ...(process.env.OFFSETOF_OTHER_RELEASE && { release: process.env.OFFSETOF_OTHER_RELEASE }),
};
let library: string;

beforeAll(() => {
  for (const [name, home] of Object.entries(others)) {
    const copy = join(folder.path, "node_modules", name);
    for (const part of ["package.json", "dist"]) cpSync(join(home, part), join(copy, part), { recursive: true });
    symlinkSync(join(root, "node_modules"), join(copy, "node_modules"), "junction");
  }
  const functions = [
    "int apply(int (*f)(int), int x) { return f(x); }",
    "void *echo(void *p) { return p; }",
    "int second(const int *pair) { return pair[1]; }",
  ];
  const exported = "#ifdef _WIN32\n__declspec(dllexport)\n#endif\n";
  library = folder.library("copies", functions.map((text) => `${exported}${text}\n`).join(""));
});

/** Gives the user's copy all that the maker's copy makes. */
async function crossing({ attempt, builtin }, { library, names }) {
  const [maker, user] = await Promise.all(names.map(builtin));
  const { c } = maker;
  const Pair = c.struct("Pair", { first: c.int, second: c.int });
  const Unary = c.fn({ args: [c.int], returns: c.int });
  const closed = [];
  const Thing = c.handle("Thing", { close: (address) => closed.push(address) });
  const table = {
    apply: { args: [Unary, c.int], returns: c.int },
    later: { symbol: "apply", args: [Unary, c.int], returns: c.int, async: true },
    second: { args: [c.ptr(Pair)], returns: c.int },
    make: { symbol: "echo", args: [c.uintptr_t], returns: c.owned(Thing) },
    use: { symbol: "echo", args: [Thing], returns: c.uintptr_t },
    give: { symbol: "echo", args: [c.owned(Thing)], returns: c.uintptr_t },
    object: { symbol: "echo", args: [c.object()], returns: c.object() },
  };
  const [theirs, ours] = [maker, user].map((copy) => copy.dlopen(library, table).symbols);
  const block = maker.alloc(Pair, { first: 1, second: 2 });
  const holder = user.alloc(c.ptr(Pair), block);
  const callback = maker.callback(Unary, (x) => x + 1);
  const handle = theirs.make(4096);
  user.pin("the user's");
  const accepted = {
    block: [ours.second(block), ours.second(block.view), holder.read().second, user.read(Pair, block.address).second],
    callback: [ours.apply(callback, 1), await ours.later(callback, 2)],
    handle: [ours.use(handle), ours.give(handle), handle.closed, closed.length],
    target: user.sizeOf(c.long, maker.targetOf("x86_64-windows-msvc")),
  };
  block.free();
  callback.close();
  const refused = [
    () => ours.second(block),
    () => ours.apply(callback, 1),
    () => ours.use(handle),
    () => ours.give(handle),
    () => ours.object(maker.pin("the maker's")),
  ];
  return { accepted, refused: refused.map(attempt) };
}

describe.for(Object.keys(runtimes))("%s", (runtime) => {
  test("what one copy makes, another of its version accepts or refuses with an Error", () => {
    const { accepted, refused } = folder.program(runtime, crossing, { library, names: ["offsetof", "twin"] });
    expect(accepted).toEqual({ block: [2, 2, 2, 2], callback: [2, 3], handle: [4096, 4096, true, 0], target: 4 });
    const reasons = ["use after free", "use after close", "use after close", "use after close", "no live object"];
    expect(refused).toEqual(reasons.map((reason) => expect.stringContaining(reason)));
  });

  test.for(Object.keys(others))("types pass to %s and back, and both copies call back from threads", (name) => {
    const main = async ({ builtin }, { names, library }) => {
      const copies = await Promise.all(names.map(builtin));
      const results = [];
      for (const [{ c }, { encode, dlopen }] of [copies, copies.toReversed()]) {
        const Mixed = c.struct("Mixed", { a: c.bigEndian(c.u16), b: c.float16, z: c.complex(c.float) });
        const apply = { args: [c.fn({ args: [c.int], returns: c.int }), c.int], returns: c.int, async: true };
        const bytes = encode(Mixed, { a: 1, b: 1.5, z: { re: 2, im: 0 } });
        results.push([[...bytes], await dlopen(library, { apply }).symbols.apply((x) => x + 1, 1)]);
      }
      return results;
    };
    const right = [[0, 1, 0, 0x3e, 0, 0, 0, 0x40, 0, 0, 0, 0], 2];
    expect(folder.program(runtime, main, { names: ["offsetof", name], library })).toEqual([right, right]);
  });

  test("the error of one copy's callback is thrown by the other's call", () => {
    const main = async ({ c, dlopen, attempt, builtin }, { library }) => {
      const Unary = c.fn({ args: [c.int], returns: c.int });
      const failing = (await builtin("twin")).callback(Unary, () => {
        throw new Error("from the callback");
      });
      const { apply } = dlopen(library, { apply: { args: [Unary, c.int], returns: c.int } }).symbols;
      return attempt(() => apply(failing, 1));
    };
    expect(folder.program(runtime, main, { library })).toBe("from the callback");
  });

  test("the modules are reset 12 times, as a test runner does, and timers and the exit still work", () => {
    const main = async ({ builtin }, { library }) => {
      const require = (await builtin("node:module")).createRequire(`${process.cwd()}/main.js`);
      const warnings = [];
      process.on("warning", ({ message }) => warnings.push(message));
      const copies = new Set();
      let sum = 0;
      for (let round = 0; round < 12; round++) {
        for (const file of Object.keys(require.cache)) if (/twin|koffi/.test(file)) delete require.cache[file];
        const { c, dlopen } = require("twin");
        const apply = { symbol: "apply", args: [c.fn({ args: [c.int], returns: c.int }), c.int], returns: c.int };
        const { now, later } = dlopen(library, { now: apply, later: { ...apply, async: true } }).symbols;
        sum += now((x) => x, 1) + (await later((x) => x, 1));
        copies.add(dlopen);
      }
      await new Promise((resolve) => setTimeout(resolve, 1));
      return [copies.size, sum, warnings];
    };
    expect(folder.program(runtime, main, { library })).toEqual([12, 24, []]);
  });
});

test("bun --hot goes on after each edit, and C keeps calling the first version's callback", async () => {
  const edit = (version) =>
    folder.write(
      "hot.mjs",
      `import { c, callback, dlopen } from "twin";
      const Unary = c.fn({ args: [c.int], returns: c.int });
      const { apply } = dlopen(${JSON.stringify(library)}, { apply: { args: [Unary, c.int], returns: c.int, async: true } }).symbols;
      globalThis.first ??= callback(Unary, (x) => x + 100, { threadsafe: true }).address;
      setTimeout(async () => console.log("got " + (await apply(first, ${version}))), 1);`,
    );
  edit(1);
  const bun = spawn(runtimes.bun, ["--hot", "--no-clear-screen", "hot.mjs"], { cwd: folder.path, timeout: 60_000 });
  const seen = new Set();
  for await (const line of createInterface(bun.stdout)) {
    if (!line.startsWith("got ") || seen.has(line)) continue;
    if (seen.add(line).size === 3) break;
    edit(seen.size + 1);
  }
  if (bun.kill()) await once(bun, "exit");
  expect([...seen]).toEqual(["got 101", "got 102", "got 103"]);
});
