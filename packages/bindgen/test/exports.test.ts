// Functions as exports: their libraries, and the targets that they refuse.
import { renameSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import { c, callback, dlopen, tailCall } from "@offsetof/adapter-node";
import { targetOf } from "@offsetof/layout-core";
import { expect, it } from "vitest";
import { built, imported, withLibclang } from "./importing.ts";

const host = targetOf().name;
const other = host === "riscv64-linux-gnu" ? "aarch64-linux-gnu" : "riscv64-linux-gnu";

withLibclang("import: functions as exports", () => {
  const header = `struct stat { int size; }; int stat(struct stat *); int open(int); int add(int a, int b); int sum(int n, ...);
    int apply(int (*f)(int, int)); extern int level; int second(void); int missing(void);
    #define twice(n) add(n, n)`;
  const first = built({
    "first.c": `#include <stdarg.h>
      EXPORT int level = 3; EXPORT int add(int a, int b) { return a + b; }
      EXPORT int apply(int (*f)(int, int)) { return f == add ? -1 : f(1, 2); }
      EXPORT int sum(int n, ...) { va_list l; va_start(l, n); int t = 0; while (n--) t += va_arg(l, int); return t; }`,
  });
  const named = (name, source) => {
    const file = built({ "a.c": source });
    const renamed = join(dirname(file), basename(file).replace("test", name));
    renameSync(file, renamed);
    return renamed;
  };

  it("load the library on the first call, and keep C's names where they can", async () => {
    const { module } = await imported(header, { rules: { library: first } });
    expect([module.add(1, 2), module.twice(4), module.sum.with(c.int, c.int)(2, 5, 6)]).toEqual([3, 8, 11]);
    expect([module.add.name, module.stat.name, module.open_.name]).toEqual(["add", "stat", "open"]);
    expect(module.struct_stat.kind).toBe("struct");
    expect(() => module.add(1, "2")).toThrow(/^add args\[1\]/);
    expect(() => module.missing()).toThrow(/lacks a symbol/);
    const absent = (await imported(header, { rules: { library: "no-such-library" } })).module;
    expect(() => absent.add(1, 2)).toThrow(/no-such-library/);
  });

  it("are the bound functions themselves after a call, and still verify", async () => {
    // Another text, since a module that was loaded before is not loaded again.
    const { module, unverified } = await imported(`${header}\nint more(void);`, { rules: { library: first } });
    const { add } = module;
    expect([add(1, 2), add(3, 4), module.add(5, 6), module.add === add]).toEqual([3, 7, 11, false]);
    expect(unverified()).toEqual([]);
  });

  it("pass to C as themselves, even before their first call", async () => {
    const { module } = await imported(header, { rules: { library: first } });
    using onward = callback(c.fn({ args: [c.int, c.int], returns: c.int }), () => tailCall(module.add, 10, 20));
    expect([module.apply(module.add), module.apply(onward)]).toEqual([-1, 30]);
  });

  it("go on working when a library of the same module is closed", async () => {
    const { module } = await imported(header, { rules: { library: first } });
    const library = module.open();
    expect([library.symbols.twice(1), library.variables.level, module.add(1, 1)]).toEqual([2, 3, 2]);
    library.close();
    expect(() => library.symbols.add(1, 1)).toThrow(/closed/);
    expect(() => library.symbols.sum(0)).toThrow(/closed/);
    expect(module.add(2, 2)).toBe(4);
  });

  it("take the closest platform's library", async () => {
    const library = { default: "wrong", [process.platform]: "wrong", [`${process.platform}-${process.arch}`]: first };
    expect((await imported(header, { rules: { library } })).module.add(1, 1)).toBe(2);
    const { module } = await imported(header, { rules: { library: { wasi: first } } });
    expect(() => module.add(1, 1)).toThrow(`no library for ${host}`);
  });

  it("span several libraries, but never two versions of one", async () => {
    const versions = [
      named("part-1", "EXPORT int second(void) { return 1; }"),
      named("part-2", "EXPORT int missing(void) { return 2; }"),
    ];
    const { module } = await imported(header, { rules: { library: ["absent", first, ...versions] } });
    using library = module.open();
    expect([module.add(1, 1), module.second(), library.symbols.second(), library.variables.level]).toEqual([
      2, 1, 1, 3,
    ]);
    expect(() => module.missing()).toThrow(RegExp(`${basename(first)} lacks a symbol.*absent`, "s"));
  });

  it("refuse another target, by every way in", async () => {
    const { module, unverified } = await imported(header, { target: other, rules: { library: first } });
    using opened = module.open();
    using plain = dlopen(first, module.functions, { variables: module.variables });
    const uses = [
      ...[module, opened.symbols, plain.symbols].flatMap((it) => [() => it.add(1, 2), () => it.twice(1)]),
      ...[opened, plain].flatMap(({ variables }) => [
        () => variables.level,
        () => Object.assign(variables, { level: 1 }),
      ]),
      () => module.open("no-such-library"),
    ];
    for (const use of uses)
      expect(use).toThrow(`imported for ${other}, and not for ${host}. If its header has it there, import`);
    expect(unverified({ target: host })).toEqual([]);
  });

  it("from MinGW's headers serve MSVC, except where the two differ", async () => {
    const { module, source } = await imported(
      `typedef struct { long double x; } wide; typedef struct { wide *to; } holder; typedef struct { int a : 3; char b; } plain;
      long double direct(void); void indirect(holder *); void same(plain *, long); extern wide global;`,
      { target: "x86_64-windows-gnu" },
    );
    const mingwOnly = source.split("\nconst ").filter((it) => it.includes('targets: ["x86_64-windows-gnu"]'));
    expect(mingwOnly.map((it) => /\w+/.exec(it)[0])).toEqual(["library", "direct", "indirect", "global"]);
    const onMsvc = module.functions[Symbol.for("offsetof.imported")].on(module, targetOf("win32-x64")).functions;
    expect(onMsvc.same.targets).toContain("x86_64-windows-msvc");
    expect(onMsvc.direct.targets).toEqual(["x86_64-windows-gnu"]);
  });
});
