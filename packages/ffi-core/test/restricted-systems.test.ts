// Systems and runtimes that take something away: executable memory, the JIT, /proc or external buffers.
import { spawnSync } from "node:child_process";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { findNewestNode } from "../../../test/support/newest-runtimes.ts";
import { root, runtimes } from "../../../test/support/processes.ts";
import { programFolder } from "../../../test/support/programs.ts";
import { windows } from "../src/system/windows.ts";

const folder = programFolder();
folder.write(
  "main.cjs",
  `try {
    const { alloc, c, dlopen } = require("offsetof");
    const Compare = c.fn({ args: [c.ptr(c.int), c.ptr(c.int)], returns: c.int });
    const { qsort } = dlopen({ name: "c" }, { qsort: { args: [c.address, c.size_t, c.size_t, Compare] } }).symbols;
    const values = alloc(c.array(c.int, 3), [3, 1, 2]);
    qsort(values, 3, 4, (a, b) => a - b);
    console.log(values.read().join());
  } catch (error) {
    console.log(error.message);
  }`,
);
const outcome = ([program, ...flags], env) => folder.run(program, [...flags, "main.cjs"], { env });

test("Node calls C without its JIT", () => {
  expect(outcome([runtimes.node, "--jitless"])).toBe("1,2,3");
});

test("Bun without its JIT names the setting", () => {
  expect(outcome([runtimes.bun], { BUN_JSC_useJIT: "0" })).toMatch(/without its JIT.*BUN_JSC_useJIT/);
});

test("zlib's own name on Windows is among those tried", () => {
  expect(windows.fileNames("z", "1")).toContain("zlib1.dll");
});

describe.runIf(process.platform === "linux")("on Linux", () => {
  const newest = findNewestNode();
  const preloading = (name, source) => {
    folder.library(name, source);
    return { LD_LIBRARY_PATH: folder.path, LD_PRELOAD: `lib${name}.so` };
  };

  test.for(["node", "bun"])("under MemoryDenyWriteExecute, %s names the setting", (runtime, context) => {
    // It is what systemd asks of Linux 6.3 and later: PR_SET_MDWE.
    const env = preloading(
      "deny",
      `#include <stdlib.h>
      #include <sys/prctl.h>
      __attribute__((constructor)) static void deny(void) { if (prctl(65, 1, 0, 0, 0)) exit(1); }`,
    );
    context.skip(spawnSync("true", { env: { ...process.env, ...env } }).status !== 0, "the kernel is too old");
    const command = runtime === "node" ? [runtimes.node, "--jitless"] : [runtimes.bun];
    expect(outcome(command, env)).toContain("MemoryDenyWriteExecute");
  });

  // Without /proc, glibc's pthread_getattr_np fails for the main thread. V8 then reads __libc_stack_end, as we do.
  const noAttributes = "int pthread_getattr_np(void) { return 2; }";

  test.runIf(newest)("the newest Node calls C where glibc cannot describe the stack", () => {
    expect(outcome([newest], preloading("noproc", noAttributes))).toBe("1,2,3");
  });

  test.runIf(newest)("where nothing describes the stack, the newest Node throws and does not abort", () => {
    const source = `${noAttributes}
      int prlimit(int, int, void *, void *);
      int getrlimit(int resource, void *limit) { return resource == 3 ? -1 : prlimit(0, resource, 0, limit); }`;
    expect(outcome([newest], preloading("nostack", source))).toMatch(/where this thread's stack is/);
  });

  test.runIf(newest)("a runtime that is not Electron and refuses external buffers gets copies", () => {
    const env = preloading("sandbox", `#include "${join(root, "conformance/stand-ins/no-external-buffers.c")}"`);
    expect(outcome([newest], env)).toBe("1,2,3");
  });
});
