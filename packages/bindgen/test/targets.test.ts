// One module for several targets, and the system headers of each.
import { existsSync } from "node:fs";
import { delimiter, dirname, join } from "node:path";
import { c, sizeOf, targetOf } from "@offsetof/layout-core";
import { findCompiler } from "@offsetof/toolchain";
import { afterEach, expect, it, vi } from "vitest";
import { ifInstalled } from "../../../test/support/needs.ts";
import { root } from "../../../test/support/processes.ts";
import { expectConfig } from "../src/index.ts";
import { built, imported, saved, withLibclang } from "./importing.ts";

const host = targetOf().name;
const others = ["wasm32-wasi", "i686-windows-msvc"];
const targets = [host, ...others];
// Apple's clang cannot compile for WebAssembly.
const judged = targets.filter((target) => ifInstalled(() => findCompiler({ target })));
const failures = ({ unverified }, all = judged) => all.flatMap((target) => unverified({ target }));
afterEach(() => vi.unstubAllEnvs());

withLibclang("import: several targets", () => {
  const header = `typedef struct { int x, y; } same; int add(int a, int b);
    #ifdef __wasm__
    typedef short count; typedef struct { count n; char tag; } box; enum { LIMIT = 1 };
    int only_there(void); extern int there; typedef int absent;
    #define THERE 5
    #define LOW(x) ((x) & 1)
    #define HALF(x) ((x) / 2)
    #define BOX_INIT { 1, 2 }
    count total(box *) __asm__("total_v1");
    #else
    typedef long long count; typedef struct { count n; } box; enum { LIMIT = 2 };
    #define LOW(x) ((x) & 3)
    #define BOX_INIT { 7 }
    count total(const box *);
    #endif
    extern count level;
    #define sum(b) total(b)`;
  const library = built({
    "a.c": `EXPORT long long level = -1; EXPORT long long total(long long *n) { return *n; } EXPORT int add(int a, int b) { return a + b; }`,
  });

  it("write once what agrees, and choose the rest as the module loads", async () => {
    const result = await imported(header, { targets, rules: { library } });
    const { module, source, differing, lacking } = result;
    expect([module.LIMIT, module.LOW(7), module.sum(module.BOX_INIT), module.open().variables.level]).toEqual([
      2,
      3,
      7n,
      -1n,
    ]);
    expect([sizeOf(module.box), sizeOf(module.box, "wasm32-wasi"), module.same.kind]).toEqual([8, 4, "struct"]);
    expect([source.match(/c\.struct\("same"/g).length, source.match(/c\.struct\("box"/g).length]).toEqual([1, 2]);
    expect(differing).toEqual({
      ...{ type: ["count", "box"], "constant or macro": ["LOW", "BOX_INIT", "LIMIT"] },
      ...{ function: ["total", "sum"], variable: [] },
    });
    expect(Object.values(lacking).flat()).toEqual(["absent", "HALF", "THERE", "only_there", "there"]);
    expect(failures(result)).toEqual([]);
    if (judged.includes("wasm32-wasi"))
      expect(result.unverified({ target: "wasm32-wasi", defines: ["short=int"] })).not.toEqual([]);
    expect(() => result.unverified({ target: "aarch64-windows-msvc" })).toThrow(
      /imported for .*, and not for aarch64-windows/,
    );
  });

  it("throw for what this target lacks, however it is used", async () => {
    const { module } = await imported(header, { targets, rules: { library } });
    const uses = [module.only_there, () => module.open().variables.there, () => module.HALF(2)];
    for (const use of [...uses, () => module.THERE | 1, () => module.add(module.THERE, 1)])
      expect(use).toThrow(`imported for wasm32-wasi, and not for ${host}`);
    expect(() => sizeOf(module.absent)).toThrow(`no type is given for ${host}`);
  });

  it("give no differing constant to a target that they do not include", async () => {
    const { module } = await imported(header, { targets: others });
    expect(() => module.LIMIT + 1).toThrow(`and not for ${host}`);
  });

  it("take names, rules, folders and definitions that hold on only one of them", async () => {
    const folderOf = (text) => dirname(saved({ "made.h": text }));
    const result = await imported("#include <made.h>\n#ifdef EXTRA\nint extra(int *out);\n#endif\nword get(void);", {
      ...{ targets, only: ["extra", "get"], rules: { out: "extra(out)" }, defines: { wasi: ["EXTRA"] } },
      includeDirs: { default: [folderOf("typedef int word;")], "win32-ia32": [folderOf("typedef short word;")] },
    });
    expect(targets.map((it) => sizeOf(result.module.word, it))).toEqual([4, 4, 2]);
    expect(result.source).toContain("c.out(c.int)");
    expect(failures(result)).toEqual([]);
    await expect(imported(header, { targets, only: ["add", "nowhere"] })).rejects.toThrow('nothing named "nowhere"');
    await expect(imported(header, { targets, rules: { out: "nowhere(0)" } })).rejects.toThrow("matches nothing");
  });

  it("allow two targets to define their types in opposite orders, and a tag to be a typedef on one", async () => {
    const result = await imported(
      `#ifdef __wasm__
      typedef short a; typedef a b; struct tag { b *to; };
      #else
      typedef int b; typedef b a; typedef struct tag { a *to; } tag;
      #endif`,
      { targets },
    );
    expect(Object.keys(result.module)).toEqual(["a", "b", "functions", "open", "tag", "variables"]);
    expect(targets.map((it) => sizeOf(c.array(result.module.b, 2), it))).toEqual([8, 4, 8]);
    expect(failures(result)).toEqual([]);
  });

  it("wrap an inline function only on the targets that have it", async () => {
    const text =
      "static inline int both(void) { return 1; }\n#ifdef __wasm__\nstatic inline int one(void) { return 2; }\n#endif";
    const file = saved({ "shim.c": "" });
    const { shim, module } = await imported(text, { targets, shim: file });
    const path = built({ "shim.c": shim }, [`-I${dirname(file)}`]);
    using opened = module.openInlines(path);
    expect(opened.symbols.both()).toBe(1);
    expect(() => opened.symbols.one()).toThrow("imported for wasm32-wasi");
  });
});

const zig = join(root, ".cache/tools/zig/bin");
const onLinux = it.runIf(process.platform === "linux");

withLibclang("import: another system's headers", () => {
  const header = "#include <errno.h>\n#include <time.h>\nenum { TIMED_OUT = ETIMEDOUT }; long wait_until(time_t);";

  onLinux("come from Zig", async ({ skip }) => {
    if (!existsSync(zig) && !process.env.CI) skip("Zig is not installed");
    vi.stubEnv("PATH", zig + delimiter + process.env.PATH);
    const all = ["riscv64-linux-gnu", "darwin-arm64", "win32-arm64"];
    const result = await imported(header, { targets: all });
    expect(result.source).toContain('"TIMED_OUT", { linux: 110, darwin: 60, windows: 138 }');
    expect(failures(result, all)).toEqual([]);
  });

  onLinux("come from a sysroot", async () => {
    const sysroot = dirname(
      saved({ README: "", "usr/include/stdio.h": "", "usr/include/errno.h": "#define ETIMEDOUT 7" }),
    );
    const options = { target: "darwin-x64", sysroot, only: ["ETIMEDOUT"] };
    const { module, unverified } = await imported("#include <errno.h>", options);
    expect([module.ETIMEDOUT, unverified()]).toEqual([7, []]);
    await expect(imported("", { ...options, sysroot: join(sysroot, "..") })).rejects.toThrow("has no stdio.h");
  });

  onLinux("are never this machine's, even if its folder is named", async () => {
    vi.stubEnv("PATH", "");
    for (const includeDirs of [[], ["/usr/include"]]) {
      await expect(imported("#include <elf.h>", { target: "darwin-arm64", includeDirs })).rejects.toThrow(
        /'elf.h' file not found.*No system headers for aarch64-apple-darwin were found. Put Zig on the PATH/s,
      );
    }
  });

  onLinux("do not include one that was generated for this machine", async ({ skip }) => {
    if (!existsSync(`/usr/include/${host}/SDL2`) && !process.env.CI) skip("SDL is not installed");
    await expect(imported("#include <SDL.h>", { target: "x86_64-windows-gnu", pkgConfig: "sdl2" })).rejects.toThrow(
      /SDL2\/_real_SDL_config.h in \S+ was made for this machine alone.*includeDirs/,
    );
  });
});

it.each([
  [{ library: { linus: "a" } }, 'library: unknown option "linus"'],
  [{ library: { linux: 1 } }, 'library "linux": expected a path'],
  [{ defines: { darwin: [1] } }, 'defines "darwin"'],
  [{ target: "linux-x64", targets: ["linux-x64"] }, "give target or targets, not both"],
])("refuses the configuration %j", (config, message) => {
  expect(() => expectConfig({ header: "a.h", ...config }, "rules.ts")).toThrow(message);
});
