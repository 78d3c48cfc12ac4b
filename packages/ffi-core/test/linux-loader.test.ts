// Linux's loader prefers the process's symbols. A library must get its own functions all the same, and the process's
// variables and allocator. The conformance suite `libraries` has the cases that need only one library.
import { join } from "node:path";
import { beforeAll, describe, expect, test } from "vitest";
import { needs } from "../../../test/support/needs.ts";
import { run, runtimes } from "../../../test/support/processes.ts";
import { programFolder } from "../../../test/support/programs.ts";

const folder = programFolder();
const built = {};
const isGlibc = process.platform === "linux" && Boolean(process.report.getReport().header.glibcVersionRuntime);

/** An allocator that aborts when it is given memory that is not its own. */
const strictAllocator = `
  #include <stdlib.h>
  #include <string.h>
  static _Alignas(64) char pool[1 << 16];
  static size_t used;
  void *malloc(size_t size) { used += 64; return size <= 64 ? pool + used : 0; }
  void free(void *p) { if (p && (size_t)((char *)p - pool) >= sizeof pool) abort(); }
  int is_own(void *p) { return (size_t)((char *)p - pool) < sizeof pool; }
  char *made(void) { return strcpy(malloc(5), "text"); }`;

function systemLibrary(name) {
  const path = run("cc", [`-print-file-name=${name}`]);
  if (path === name) throw new Error(`${name} is not installed`);
  return path;
}

describe.runIf(isGlibc)("on glibc", () => {
  beforeAll(() => {
    const build = (name, source, ...flags) => {
      built[name] = folder.library(name, source, [`-L${folder.path}`, "-Wl,-rpath,$ORIGIN", ...flags]);
    };
    build("inner", "int uv_hrtime(void) { return 5; } int inner(void) { return uv_hrtime(); }");
    const outer = `int uv_hrtime(void), inner(void); int (*pointer)(void) = uv_hrtime;
      int outer(void) { return uv_hrtime() * 100 + inner() * 10 + pointer(); }`;
    build("outer", outer, "-linner", "-Wl,-z,now,-z,relro");
    build("lazy", outer, "-linner", "-Wl,-z,lazy");
    build("host", "int host(void) { return 6; }");
    build(
      "plugin",
      "int host(void); int plugged(void) { return host() + 1; } int alone(void) { return 3; }",
      "-Wl,-z,lazy",
    );
    build("counter", "static int count; int next(void) { return ++count; }");
    build("allocator", strictAllocator, "-fno-builtin");
    build(
      "text",
      '#include <string.h>\nchar *made(void) { return strdup("text"); } void drop(void *p) { __builtin_free(p); }',
    );
    build(
      "clashing",
      `int z_errmsg = 1;
      int error(void) { return 2; }
      static int three(void) { return 3; }
      static void *choose(void) { return three; }
      int uv_version(void) __attribute__((ifunc("choose")));
      __attribute__((weak)) int adler32(void) { return 4; }
      static int (*const volatile table[])(void) = {adler32};
      int all(void) { return z_errmsg * 10000 + error() * 1000 + uv_version() * 100 + table[0]() * 10 + (table[0] == adler32); }`,
    );
    build("nofiles", "int memfd_create(const char *name, unsigned flags) { return -1; }");
    build("interposer", "int inner(void) { return 9; }");
  });

  describe.for(Object.keys(runtimes))("%s", (runtime) => {
    const program = (main, data, options) => folder.program(runtime, main, { ...built, ...data }, options);

    test("a dependency's function wins over the runtime's, bound now or lazily, and after a reload", () => {
      const results = program(({ c, dlopen }, { outer, lazy }) =>
        [[outer], [lazy, { allowUndefined: true }], [outer, { deep: true }], [outer, { global: true }]].map(
          ([path, options]) => {
            const library = dlopen(path, { outer: { returns: c.int } }, options);
            const result = library.symbols.outer();
            library.close();
            return result;
          },
        ),
      );
      expect(results).toEqual([555, 555, 555, 555]);
    });

    test("deep: false leaves the process's symbols first, until the library is opened without it", () => {
      const [plain, corrected] = program(({ c, dlopen }, { inner }) =>
        [false, undefined].map((deep) => dlopen(inner, { inner: { returns: c.int } }, { deep }).symbols.inner()),
      );
      expect(plain).not.toBe(5);
      expect(corrected).toBe(5);
    });

    test("what is preloaded still replaces a library's function", () => {
      const main = ({ c, dlopen }, { outer }) => dlopen(outer, { outer: { returns: c.int } }).symbols.outer();
      expect(program(main, {}, { env: { LD_PRELOAD: "libinterposer.so", LD_LIBRARY_PATH: folder.path } })).toBe(595);
    });

    test("where no stub can be made, the correction comes late, with a warning", () => {
      const main = ({ c, dlopen }, { outer }) => {
        const warnings = [];
        process.emitWarning = (text) => warnings.push(text);
        return [dlopen(outer, { outer: { returns: c.int } }).symbols.outer(), warnings];
      };
      const result = program(main, {}, { env: { LD_PRELOAD: "libnofiles.so", LD_LIBRARY_PATH: folder.path } });
      expect(result).toEqual([555, [expect.stringMatching(/both define uv_hrtime.*its constructors ran/)]]);
    });

    test("close() unloads, and leaves no descriptor or mapping behind", () => {
      const result = program(async ({ c, dlopen, builtin }, { counter }) => {
        const { readdirSync, readFileSync } = await builtin("node:fs");
        const once = () => {
          const library = dlopen(counter, { next: { returns: c.int } });
          const count = library.symbols.next();
          library.close();
          return count;
        };
        once();
        const before = readdirSync("/proc/self/fd").length;
        const counts = Array.from({ length: 50 }, once);
        const isMapped = /libcounter|memfd:offsetof/.test(readFileSync("/proc/self/maps", "utf8"));
        return [Math.max(...counts), readdirSync("/proc/self/fd").length - before, isMapped];
      });
      expect(result).toEqual([1, 0, false]);
    });

    test("a relative path starts at the folder that the process is in now", () => {
      const main = async ({ dlopen, builtin }, { counter, host }) => {
        const { cpSync, mkdtempSync } = await builtin("node:fs");
        return [counter, host].map((library) => {
          process.chdir(mkdtempSync("folder"));
          cpSync(library, "same.so");
          return dlopen("./same.so", {}).addressOf("host") !== null;
        });
      };
      expect(program(main)).toEqual([false, true]);
    });

    test("global and allowUndefined, and the error that names them", () => {
      const [refusal, alone, plugged] = program(({ c, dlopen, attempt }, { host, plugin }) => {
        const table = { alone: { returns: c.int }, plugged: { returns: c.int } };
        dlopen(host, {});
        const refusal = attempt(() => dlopen(plugin, table));
        const lazily = dlopen(plugin, table, { allowUndefined: true });
        const alone = lazily.symbols.alone();
        lazily.close();
        dlopen(host, {}, { global: true });
        return [refusal, alone, dlopen(plugin, table).symbols.plugged()];
      });
      expect(refusal).toMatch(/undefined symbol: host; .*global: true.*allowUndefined: true/);
      expect([alone, plugged]).toEqual([3, 7]);
    });

    test.for([
      [undefined, 0],
      [true, 1],
    ])("a library with its own malloc, with deep: %s", ([deep, isOwn]) => {
      const main = ({ c, dlopen }, { allocator, deep }) => {
        const table = { made: { returns: c.address }, is_own: { args: [c.address], returns: c.int } };
        const { made, is_own } = dlopen(allocator, table, { deep }).symbols;
        return is_own(made());
      };
      expect(program(main, { deep })).toBe(isOwn);
    });

    test("a preloaded jemalloc serves the library, c.owned, and the free of libc.so.6", (context) => {
      const LD_PRELOAD = needs(context, () => systemLibrary("libjemalloc.so.2"));
      const main = ({ c, dlopen, cRuntime }, { text }) => {
        const { free } = dlopen("libc.so.6", { free: { args: [c.address] } }).symbols;
        const table = {
          made: { returns: c.owned(c.string) },
          freedByLibc: { symbol: "made", returns: c.owned(c.string, { free }) },
          drop: { args: [c.address] },
        };
        const { made, freedByLibc, drop } = dlopen(text, table, { deep: true }).symbols;
        const texts = new Set();
        for (let round = 0; round < 1000; round++) {
          texts.add(made()).add(freedByLibc());
          drop(cRuntime.alloc(40));
        }
        return [...texts];
      };
      expect(program(main, {}, { env: { LD_PRELOAD } })).toEqual(["text"]);
    });

    test("C++ has std::cout, exceptions and its own crc32", (context) => {
      const path = join(folder.path, "cpp.so");
      folder.write(
        "cpp.cpp",
        `#include <iostream>
        #include <stdexcept>
        extern "C" int crc32(int x) { if (x) throw std::out_of_range("7"); return 0; }
        extern "C" void say() { try { crc32(1); } catch (const std::exception &e) { std::cout << e.what() << std::endl; } }`,
      );
      needs(context, () => folder.run("g++", ["-shared", "-fPIC", "cpp.cpp", "-o", path]));
      const main = ({ dlopen }, { path }) => {
        dlopen(path, { say: {} }).symbols.say();
        process.exit(0);
      };
      expect(program(main, { path })).toBe(7);
    });

    test("a name that the C library or the runtime has too stays the library's, however it is reached", () => {
      const main = ({ c, dlopen }, { clashing }) => {
        const library = dlopen(clashing, { all: { returns: c.int } }, { variables: { z_errmsg: c.int } });
        return [library.symbols.all(), library.variables.z_errmsg];
      };
      expect(program(main)).toEqual([12341, 1]);
    });

    test("the system's libuv runs a timer on a loop of its own", (context) => {
      needs(context, () => systemLibrary("libuv.so.1"));
      const fired = program(({ c, dlopen, alloc, callback }) => {
        const uv = dlopen(
          { name: "uv", version: 1 },
          {
            uv_loop_new: { returns: c.address },
            uv_timer_init: { args: [c.address, c.address] },
            uv_timer_start: { args: [c.address, c.fn({ args: [c.address] }), c.u64, c.u64] },
            uv_run: { args: [c.address, c.int] },
          },
        ).symbols;
        let fired = 0;
        const [loop, timer] = [uv.uv_loop_new(), alloc(c.bytes(1024))];
        const onTimer = callback(c.fn({ args: [c.address] }), () => fired++);
        uv.uv_timer_init(loop, timer);
        uv.uv_timer_start(timer, onTimer, 1, 0);
        uv.uv_run(loop, 0);
        return fired;
      });
      expect(fired).toBe(1);
    });

    test("a load error names the installed library for a name that is nearly right", () => {
      const main = ({ dlopen, attempt }) =>
        ["resolv", "libresolv", { name: "libresolv" }, { name: "resolv-1", version: 2 }, "resol"].map((path) =>
          attempt(() => dlopen(path, {})),
        );
      const hinted = program(main).map((text) => /this system has .*libresolv\.so\.2/.test(text));
      expect(hinted).toEqual([true, true, true, true, false]);
    });

    test("a load error gives the cure for a linker script, a missing version and a late LD_LIBRARY_PATH", () => {
      const main = ({ dlopen, attempt }, { here }) => {
        process.env.LD_LIBRARY_PATH = here;
        return ["libm.so", { name: "m2", version: 1 }, { name: "resolv", version: 99 }, "libhost.so"].map((path) =>
          attempt(() => dlopen(path, {})),
        );
      };
      const [script, absent, version, late] = program(
        main,
        { here: folder.path },
        { env: { LD_LIBRARY_PATH: "/none" } },
      );
      expect(script).toContain('load "libm.so.6"');
      expect(absent).not.toContain("this system has");
      expect(version).toContain("this system has libresolv.so.2");
      expect(late).toMatch(/LD_LIBRARY_PATH \(\/none\); it was changed after the process started/);
    });
  });
});
