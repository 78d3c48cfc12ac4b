// A simulation of a macOS app that is signed with allow-jit alone, where mprotect refuses to make pages executable.
import { renameSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { runtimes } from "../../../test/support/processes.ts";
import { programFolder } from "../../../test/support/programs.ts";

const folder = programFolder();
const isGlibc = process.platform === "linux" && Boolean(process.report.getReport().header.glibcVersionRuntime);

const libSystem = `
  #define _GNU_SOURCE
  #include <dlfcn.h>
  #include <string.h>
  #include <sys/mman.h>
  static void *real(const char *name) {
    const char *versions[] = {"GLIBC_2.34", "GLIBC_2.17", "GLIBC_2.2.5"};
    void *(*find)(void *, const char *) = 0;
    for (int at = 0; !find && at < 3; at++) find = dlvsym(RTLD_DEFAULT, "dlsym", versions[at]);
    return find(RTLD_DEFAULT, name);
  }
  static void *map(void *at, size_t size, int protection) { return mmap(at, size, protection, MAP_PRIVATE | MAP_ANON, -1, 0); }
  static int refuse(void) { return -1; }
  void *dlsym(void *handle, const char *name) {
    if (!strcmp(name, "dlsym")) return dlsym;
    if (!strcmp(name, "mmap")) return map;
    return !strcmp(name, "mprotect") || !strcmp(name, "sys_icache_invalidate") || strstr(name, "_np") ? (void *)refuse : real(name);
  }`;

test.runIf(isGlibc)("the error names the entitlement", () => {
  renameSync(folder.library("System", libSystem, ["-Wl,-Bsymbolic"]), join(folder.path, "libSystem.B.dylib"));
  folder.write(
    "main.mjs",
    `Object.defineProperty(process, "platform", { value: "darwin" });
    const { c, callback } = await import("offsetof");
    try { callback(c.fn({ args: [] }), () => {}); } catch (error) { console.log(error.message); }`,
  );
  expect(folder.run(runtimes.bun, ["main.mjs"], { env: { LD_LIBRARY_PATH: folder.path } })).toMatch(
    /refuses executable memory.*com\.apple\.security\.cs\.allow-unsigned-executable-memory/,
  );
});
