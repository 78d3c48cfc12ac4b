// On Linux, the newest Node and Deno enter C through V8's fast calls. Only optimised code makes them, so the conformance
// cases hardly do.
import { spawnSync } from "node:child_process";
import { copyFileSync } from "node:fs";
import { join } from "node:path";
import { beforeAll, describe, expect, test } from "vitest";
import { findDeno, findNewestNode } from "../../../test/support/newest-runtimes.ts";
import { programFolder } from "../../../test/support/programs.ts";

const [node, deno] = process.platform === "linux" ? [findNewestNode(), findDeno()] : [];
const folder = programFolder();
let library: string;

beforeAll(() => {
  if (!node && !deno) return;
  library = folder.library(
    "fast",
    `#define _GNU_SOURCE
    #include <dlfcn.h>
    #include <errno.h>
    /* Our routine returns to code that was made at run time, and so is in no library, only after a fast call. */
    static void *entry;
    #define NOTE_ENTRY entry = __builtin_return_address(1)
    int wasFast(void) { Dl_info info; return !dladdr(entry, &info); }
    typedef struct { int whole; double half; } Pair;
    int apply(int (*f)(int), int x) { NOTE_ENTRY; return f(x) + 1; }
    Pair pairOf(int (*f)(int), int x) { NOTE_ENTRY; Pair pair = { f(x), x / 2.0 }; return pair; }
    static int (*stored)(int);
    void store(int (*f)(int)) { stored = f; }
    double halved(double x) { return stored((int)x) / 2.0; }
    long long widened(int x) { return ((long long)stored(x) << 40) + x; }
    int fail(int (*f)(int), int x) { f(x); errno = 40 + x; return -1; }`,
    ["-fno-omit-frame-pointer", "-Wno-frame-address"],
  );
  copyFileSync(new URL("fixtures/fast-calls.mjs", import.meta.url), join(folder.path, "main.mjs"));
});

function outcome(program, flags) {
  const options = { cwd: folder.path, encoding: "utf8", timeout: 120_000 };
  const { stdout, stderr, status } = spawnSync(program, [...flags, "main.mjs", library], options);
  expect({ status, stderr }).toEqual({ status: 0, stderr: "" });
  return JSON.parse(stdout);
}

const right = {
  collection: [{ whole: 1, half: 0.5 }, { list: [1, 1.5] }],
  deoptimised: 3,
  nested: 4,
  thrown: "threw refused",
  unwound: "threw refused",
  errno: [-1, 41],
  bare: { deoptimised: 1.5, nested: `${(2 ** 40 + 1) * 2}`, thrown: "threw refused", unwound: "threw refused" },
};
const v8Flags = ["--allow-natives-syntax", "--expose-gc"];

describe.runIf(node)("the newest Node", () => {
  const standingIn = (module) => [
    "--import",
    `data:text/javascript,const real = process.getBuiltinModule;
      process.getBuiltinModule = (name) => name === "node:ffi" ? ${module} : real(name);`,
  ];

  test("enters through node:ffi, silently, and straight from optimised code", () => {
    expect(outcome(node, v8Flags)).toEqual({ ...right, fast: [1, 1, 1, 1], leakedDescriptors: 0 });
  });

  test.for([
    ["absent", ["--no-experimental-ffi"]],
    ["forbidden", ["--permission", "--allow-addons", "--allow-worker", "--allow-fs-read=*", "--no-warnings"]],
    ["without its class", standingIn("({})")],
    ["binding something else", standingIn("({ DynamicLibrary: class { getFunction() { return () => {}; } } })")],
  ])("enters through Node-API if node:ffi is %s", ([, flags]) => {
    expect(outcome(node, [...v8Flags, ...flags])).toEqual({ ...right, fast: [0, 0, 0, 0], leakedDescriptors: 0 });
  });
});

test.runIf(deno)("Deno enters through its FFI, straight from optimised code", () => {
  folder.write("package.json", JSON.stringify({ dependencies: { offsetof: "*" } }));
  const flags = ["run", "--allow-ffi", "--allow-read", "--no-prompt", "--no-lock", `--v8-flags=${v8Flags}`];
  expect(outcome(deno, flags)).toEqual({ ...right, fast: [1, 1, 1, 1] });
});
