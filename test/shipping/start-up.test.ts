// What the library does on first use must work wherever that use happens to be.
import { mkdirSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { beforeAll, describe, expect, test } from "vitest";
import { emptyFolder, root, runtimes } from "../support/processes.ts";

const project = emptyFolder();
beforeAll(() => {
  mkdirSync(join(project.path, "node_modules"));
  symlinkSync(root, join(project.path, "node_modules/offsetof"), "junction");
});

const opening = `
  const api = require("offsetof"), { c, dlopen } = api;
  const { symbols } = dlopen({ name: "c" }, { strlen: { args: [c.string], returns: c.asNumber(c.size_t) } });`;

function outcome(runtime, expression, before = "") {
  project.write("main.cjs", `${opening}\n${before}\nconsole.log(JSON.stringify(${expression}));`);
  return JSON.parse(project.run(runtime, ["main.cjs"]));
}

describe.for(Object.keys(runtimes))("on %s", (name) => {
  const runtime = runtimes[name];

  test.runIf(process.platform === "linux")("the first read of memory leaves errno as C set it", () => {
    const before = `
      const libc = dlopen({ name: "c" }, { close: { args: [c.int] }, __errno_location: { returns: c.address } }).symbols;
      const errno = libc.__errno_location();`;
    expect(outcome(runtime, "(libc.close(-1), api.read(c.int, errno))", before)).toBe(/* EBADF */ 9);
  });

  test("a function that was first read at the end of the stack works afterwards", () => {
    const before = "(function deep() { try { deep(); } catch { symbols.strlen; } })();";
    expect(outcome(runtime, 'symbols.strlen("four")', before)).toBe(4);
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
    expect(outcome(runtime, inNewRealm)).toEqual(["symbols", "variables", "addressOf", "close"]);
  });
});
