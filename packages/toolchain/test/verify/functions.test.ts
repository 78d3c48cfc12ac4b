import { c } from "@offsetof/layout-core";
import { expect, it } from "vitest";
import { lines, withEachCompiler } from "./against.ts";

const header = `
  #include <stdarg.h>
  #include <stddef.h>
  typedef struct { int x, y; } point; typedef struct { point at; int size; } box; struct db; typedef struct db db;
  int add(int, int); void fill(point *, size_t *); const unsigned char *name(const void *); point mid(point, point);
  int sum(const int values[], int (*rows)[3], char **names); int open_db(const char *, db **);
  void each(int (*visit)(const point *, void *), void *); int print(const char *, ...); int vprint(const char *, va_list);
  int old(); int greetA(const char *); int greetW(const unsigned short *);
  int renamed(int) __asm__(LABEL("renamed_v2")); static inline int local(void) { return 1; } extern int counter;
  int both(int);
  #define both(x) 0
  #define twice(x) add(x, x)
  #define plus add
`;
const defines = [process.platform === "darwin" ? 'LABEL(x)="_" x' : "LABEL(x)=x"];
const Point = c.struct("point", { x: c.int, y: c.int });
const Box = c.struct("box", { at: Point, size: c.int });

withEachCompiler("functions", (check) => {
  it("lets pointers differ in const, and in how much they say", () => {
    const functions = {
      add: { args: [c.int, c.i32], returns: c.int },
      fill: { args: [c.out(Point), c.result(c.size_t)] },
      fillRaw: { symbol: "fill", args: [c.address, c.ref(c.size_t)] },
      fillMany: { symbol: "fill", args: [c.inout(c.array(Point, { arg: 1 })), c.ptr(c.size_t)] },
      fillBox: { symbol: "fill", args: [c.inout(Box), c.address] },
      name: { args: [c.ptr(c.bytes())], returns: c.string },
      mid: { args: [Point, Point], returns: Point },
      sum: {
        args: [c.ptr(c.array(c.int)), c.ptr(c.array(c.array(c.int, 3))), c.ptr(c.array(c.string))],
        returns: c.int,
      },
      open_db: { args: [c.string, c.out(c.owned(c.handle("db")))], returns: c.int },
      each: { args: [c.fn({ args: [c.ptr(Point), c.object()], returns: c.int }), c.object()] },
      print: { args: [c.string], variadic: [c.double], returns: c.int },
      vprint: { args: [c.string, c.address], returns: c.int },
      old: { args: [c.int], returns: c.int },
      greet: { args: [c.string16], returns: c.int, charset: "unicode" },
      greetAnsi: { symbol: "greet", args: [c.string], returns: c.int, charset: "ansi" },
      renamed: { symbol: "renamed_v2", args: [c.int], returns: c.int },
      both: { args: [c.int], returns: c.int },
    };
    const results = check(header, { functions: { ...functions, later: { optional: true } } }, { defines });
    expect(lines(results)).toEqual([]);
    expect(results.filter(({ status }) => status === "passed")).toHaveLength(Object.keys(functions).length);
    expect(results.at(-1)).toMatchObject({ name: "later", status: "not-run" });
    expect(results[0].declaration).toBe("int add(int, int);");
  });

  it("checks a table under any name, and says when it has seen none", () => {
    const api = { add: { args: [c.int, c.uint], returns: c.int }, free: { args: [c.address] } };
    expect(check(header, { api }, { defines }).map(({ name, status }) => `${name} ${status}`)).toEqual([
      "api.add failed",
      "api.free not-run",
    ]);
    const [, unseen] = check(header, { Point, lib: { symbols: {}, close() {} } }, { defines });
    expect(unseen).toMatchObject({ name: "lib", status: "not-run", reason: expect.stringContaining("`functions`") });
    const [typo] = check(header, { functions: { opne_db: {} } }, { defines });
    expect(typo.mismatches[0].cure).toContain("open_db");
  });

  it("tells each wrong parameter, result and symbol", () => {
    const functions = {
      add: { args: [c.int, c.double] },
      fill: { args: [c.out(Point), c.out(c.u16)] },
      name: { args: [], returns: c.string16 },
      mid: { args: [c.ptr(Point), c.struct("point", { x: c.int, y: c.float })], returns: Point },
      open_db: { args: [c.string, c.ref(c.opaque("db"))], returns: c.uint },
      each: { args: [c.fn({ args: [c.ptr(Point), c.address] }), c.address] },
      print: { args: [c.string, c.double], returns: c.int },
      renamed: { args: [c.int], returns: c.int },
      greet: { args: [c.string], returns: c.int },
      local: { returns: c.int },
      counter: { returns: c.int },
      twice: { args: [c.int], returns: c.int },
      plus: { args: [c.int, c.int], returns: c.int },
      point: {},
      "no; such */": {},
      broken: { args: [undefined] },
    };
    const results = check(header, { functions }, { defines });
    expect(lines(results)).toEqual([
      "add args[1]: size: 4 bytes / 8 bytes",
      "add result: kind: an integer / void",
      expect.stringMatching(/^fill args\[1\]\.\*: size: \d bytes \/ 2 bytes/),
      "name: count: 1 parameter / 0 parameters",
      "name result: pointee: unsigned char / text with units of 2 bytes",
      "mid args[0]: kind: a struct / a pointer",
      "mid args[1].y: kind: an integer / a float",
      "open_db args[1]: pointee: db * / db",
      "open_db result: signedness: signed / unsigned",
      "each args[0] result: kind: an integer / void",
      "print: parameters: variadic / fixed",
      "print: count: 1 parameter / 2 parameters",
      "renamed: symbol: renamed_v2 / renamed",
      "greet: not in the header: no such function / the symbol greet",
      "local: not in the header: a static function / the symbol local",
      "counter: not in the header: a variable / the symbol counter",
      "twice: not in the header: a macro / the symbol twice",
      "plus: not in the header: a macro for add / the symbol plus",
      "point: not in the header: no such function / the symbol point",
      "no; such */: not in the header: no such function / the symbol no; such */",
      expect.stringMatching(/^broken args\[0\]: expected a C type/),
    ]);
  });
});
