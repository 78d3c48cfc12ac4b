// What only macOS does to a program, over the stand-in libSystem: the hardened runtime, and dyld's stubs of OpenSSL.
import { join } from "node:path";
import { findCompiler } from "@offsetof/toolchain";
import { describe, expect, test } from "vitest";
import { simulatedMacOS } from "../../../conformance/src/matrix/macos.ts";
import { ifInstalled } from "../../../test/support/needs.ts";
import { root, runtimes } from "../../../test/support/processes.ts";
import { programFolder } from "../../../test/support/programs.ts";

const folder = programFolder();
const canSimulate = process.platform === "linux" && process.arch === "x64";
const workshop = { root, cache: join(folder.path, "cache"), progress() {} };
const macOS = canSimulate && ifInstalled(() => simulatedMacOS(findCompiler({ prefer: "clang" }), workshop));

function onMacOS(runtime, body, env) {
  folder.write(
    "main.mjs",
    `if (!process.versions.bun) (await import("node:module")).createRequire(${JSON.stringify(root)})("koffi");
    Object.defineProperty(process, "platform", { value: "darwin" });
    const { c, dlopen, functionAt, write } = await import("offsetof");
    ${body}`,
  );
  return folder.run(runtimes[runtime], ["main.mjs"], { env: { ...macOS.env, ...env } });
}

const sorting = `const Compare = c.fn({ args: [c.ptr(c.int), c.ptr(c.int)], returns: c.int });
  const { qsort } = dlopen({ name: "c" }, { qsort: { args: [c.address, c.size_t, c.size_t, Compare], async: true } }).symbols;
  const values = Int32Array.of(3, 1, 2);
  await qsort(values, 3, 4, (a, b) => a - b);
  console.log(values.join());`;

describe.runIf(macOS).for(["node", "bun"])("on %s", (runtime) => {
  test.for(["allow-jit", "allow-unsigned-executable-memory"])("an app with only %s calls C", (entitlement) => {
    expect(onMacOS(runtime, sorting, { SIMULATED_ENTITLEMENTS: entitlement })).toBe("1,2,3");
  });

  test("with allow-jit, code that is mapped without MAP_JIT is killed, although mprotect succeeds", () => {
    const body = `const { mmap, mprotect } = dlopen({ name: "c" }, {
        mmap: { args: [c.address, c.size_t, c.int, c.int, c.int, c.i64], returns: c.address },
        mprotect: { args: [c.address, c.size_t, c.int], returns: c.int },
      }).symbols;
      const page = mmap(null, 4096, 3, 0x1002, -1, 0);
      write(c.u8, page, 0xc3);
      console.log("mprotect gave " + mprotect(page, 4096, 5));
      functionAt(page, {})();`;
    expect(() => onMacOS(runtime, body)).toThrow(/SIGKILL\nmprotect gave 0/);
  });

  test("a rebuilt library is refused while the old one is loaded, and loads once that is closed", () => {
    const [first, second] = [1, 2].map((n) => folder.library(`v${n}`, `int version(void) { return ${n}; }`));
    const body = `const { renameSync } = await import("node:fs");
      const open = () => dlopen("./libhot.dylib", { version: { returns: c.int } });
      renameSync(${JSON.stringify(first)}, "libhot.dylib");
      const old = open();
      renameSync(${JSON.stringify(second)}, "libhot.dylib");
      try { open(); } catch (error) { console.log(error.message.includes("has been replaced")); }
      old.close();
      console.log(open().symbols.version());`;
    expect(onMacOS(runtime, body)).toBe("true\n2");
  });

  test("OpenSSL without a version is refused, unless its file is there", () => {
    const own = folder.library("own", "int answer(void) { return 42; }");
    const body = `(await import("node:fs")).copyFileSync(${JSON.stringify(own)}, "cache/libssl.dylib");
      for (const library of [{ name: "crypto" }, { name: "ssl" }, "/usr/lib/libssl.dylib", "./absent/libcrypto.dylib"])
        try { dlopen(library, {}); } catch (error) { console.log(error.message.includes("give a version")); }
      console.log(dlopen("./cache/libssl.dylib", { answer: { returns: c.int } }).symbols.answer());`;
    expect(onMacOS(runtime, body).split("\n")).toEqual(["true", "true", "true", "true", "42"]);
  });
});
