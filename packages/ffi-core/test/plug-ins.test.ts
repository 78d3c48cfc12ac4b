// A plug-in that a library loads by itself gets its own functions too, though Node and Bun export some of libuv's.
import { beforeAll, describe, expect, test } from "vitest";
import { programFolder } from "../../../test/support/programs.ts";

const folder = programFolder();
const isLinux = process.platform === "linux";
let host: string;

beforeAll(() => {
  if (!isLinux) return;
  for (const [name, value] of [
    ["one", 1],
    ["two", 2],
  ])
    folder.library(name, `int uv_hrtime(void) { return ${value}; } int run(void) { return uv_hrtime(); }`);
  host = folder.library(
    "host",
    `#define _GNU_SOURCE
    #include <dlfcn.h>
    #include <pthread.h>
    static int run(void *plug_in) {
      dlerror();
      int (*found)(void) = dlsym(plug_in, "run");
      return dlerror() ? -1 : found();
    }
    int once(const char *name, int is_lazy) {
      void *plug_in = dlopen(name, is_lazy ? RTLD_LAZY : RTLD_NOW);
      int result = plug_in ? run(plug_in) : -2;
      if (plug_in) dlclose(plug_in);
      return result;
    }
    int both(void) {
      void *one = dlopen("libone.so", RTLD_NOW), *two = dlopen("libtwo.so", RTLD_NOW);
      return run(one) * 100 + run(two) * 10 + run(one);
    }
    int has_next(void) { return dlsym(RTLD_NEXT, "malloc") && !dlsym(RTLD_NEXT, "has_next"); }
    static void *look(void *found) { return dlsym(dlopen("libone.so", RTLD_NOW), "run"); }
    int elsewhere(void) { pthread_t thread; void *found; pthread_create(&thread, 0, look, 0); pthread_join(thread, &found); return !!found; }
    __attribute__((destructor)) static void end(void) { look(0); }`,
    ["-Wl,-rpath,$ORIGIN", "-pthread", "-ldl"],
  );
});

describe.runIf(isLinux).for(["node", "bun"])("on %s", (runtime) => {
  test("by path and by the library's own search path, again after unloading, and two at once", () => {
    const results = folder.program(
      runtime,
      ({ c, dlopen }, host) => {
        const int = { returns: c.int };
        const table = { once: { args: [c.string, c.int], ...int }, both: int, has_next: int, elsewhere: int };
        const { once, both, has_next, elsewhere } = dlopen(host, table).symbols;
        const names = ["./libone.so", "libtwo.so", "$ORIGIN/libone.so", "libone.so", "absent.so"];
        return [names.map((name) => once(name, 0)), once("libtwo.so", 1), both(), has_next(), elsewhere()];
      },
      host,
    );
    expect(results).toEqual([[1, 2, 1, 1, -2], 2, 121, 1, 1]);
  });
});
