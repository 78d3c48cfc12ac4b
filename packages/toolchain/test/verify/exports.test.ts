// Every export is checked or listed.
import { c } from "@offsetof/layout-core";
import { expect, it } from "vitest";
import { check as checkWith, commandOf, lines, withEachCompiler } from "./against.ts";

const statuses = (results) => results.map(({ suite, name, status }) => `${suite}/${name} ${status}`);
const defines = [process.platform === "darwin" ? 'LABEL(x)="_" x' : "LABEL(x)=x"];
const unary = { args: [c.int], returns: c.int };

withEachCompiler("exports", (check) => {
  it("looks into objects, and lists what it cannot check", () => {
    const loop = { name: "loop" };
    loop.self = loop;
    const module = {
      api: { libm: { neg: { args: [c.uint], returns: c.int }, tick: {} }, types: { P: c.struct("p", { x: c.int }) } },
      elsewhere: { Q: c.struct("q", { x: c.int }) },
      single: { ...unary, symbol: "neg" },
      ...{ loop, list: [c.int], flag: true, OWN: 3, helper: () => 1 },
      lib: Object.defineProperty({}, "symbols", { enumerable: true, get: expect.unreachable }),
    };
    expect(statuses(check("struct p { int x; }; int neg(int); void tick(void);", module))).toEqual([
      "types/api.types.P passed",
      "types/elsewhere.Q not-run",
      "functions/api.libm.neg failed",
      "functions/api.libm.tick passed",
      "functions/single passed",
      "constants/OWN not-run",
      ...["loop", "list", "flag", "helper", "lib"].map((name) => `others/${name} not-run`),
    ]);
  });

  it("fails an entry that dlopen would refuse", () => {
    const functions = { tick: { return: c.int }, tock: { arg: [] }, tack: c.int };
    const results = check("void tick(void), tock(void), tack(void);", { functions, more: { tick: { return: c.int } } });
    expect(lines(results)).toEqual([
      expect.stringMatching(/^tick: unknown option "return"/),
      expect.stringMatching(/^tock: unknown option "arg"/),
      expect.stringMatching(/^tack: expected a signature/),
      expect.stringMatching(/^more.tick: unknown option "return"/),
    ]);
  });

  it("follows macros and asm labels that rename a function", () => {
    const header = `int __impl_neg(int), __impl_inc(int), copyA(int), copyW(int);
      int narrow(int) __asm__(LABEL("wide")), wide(unsigned);
      #define impl_neg __impl_neg
      #define neg impl_neg
      #define inc __impl_inc
      #define copy copyA`;
    const functions = {
      neg: { ...unary, symbol: "__impl_neg" },
      inc: { ...unary, symbol: "__impl_neg" },
      copy: { ...unary, charset: "unicode" },
      narrow: { ...unary, symbol: "wide" },
      wide: { args: [c.uint], returns: c.int },
    };
    expect(lines(check(header, { functions }, { defines }))).toEqual(["inc: symbol: __impl_inc / __impl_neg"]);
  });

  it("compares the wrappers of inline functions with those", () => {
    const header = "static inline int neg(int x) { return -x; } inline unsigned same(unsigned x) { return x; }";
    const inlines = {
      neg: { ...unary, symbol: "shim_neg" },
      same: { ...unary, symbol: "shim_same" },
      gone: unary,
      minus: { ...unary, symbol: "offsetof_shim_neg" },
    };
    expect(statuses(check(header, { inlines }))).toEqual([
      "functions/inlines.neg passed",
      "functions/inlines.same failed",
      "functions/inlines.gone failed",
      "functions/inlines.minus passed",
    ]);
  });

  it("compares variables", () => {
    const header = `extern int count, table[], pair[2], moved __asm__(LABEL("moved_v2")); extern const char version[];
      extern void (*release)(void *); extern const int limit; extern _Thread_local int mine; static int local; int call(void);
      #define total count`;
    const right = {
      count: c.int,
      total: { type: c.int, symbol: "count" },
      table: c.array(c.int, 4),
      pair: c.opaque("pair"),
      moved: { type: c.int, symbol: "moved_v2" },
      version: { type: c.chars(), readonly: true },
      release: c.fn({ args: [c.address] }),
      limit: { type: c.int, readonly: true },
      mine: c.int,
    };
    expect(statuses(check(header, { variables: right }, { defines }))).toEqual(
      Object.keys(right).map((name) => `variables/${name} passed`),
    );
    const variables = {
      count: c.uint,
      pair: c.array(c.int, 3),
      moved: c.int,
      version: { type: c.string, readonly: true },
      release: c.fn({ args: [c.int] }),
      limit: c.int,
      local: c.int,
      call: c.int,
      later: { type: c.int, optional: true },
      table: { typ: c.int },
    };
    expect(lines(check(header, { variables }, { defines }))).toEqual([
      "count: signedness: signed / unsigned",
      "pair: length: 2 elements (8 bytes) / 3 elements (12 bytes)",
      "moved: symbol: moved_v2 / moved",
      "version: kind: an array / a pointer",
      "release args[0]: size: 8 bytes / 4 bytes",
      "limit: access: const / assignable",
      "local: not in the header: a static variable / the symbol local",
      "call: not in the header: a function / the symbol call",
      expect.stringMatching(/^table: unknown option "typ"/),
    ]);
  });
});

const [gcc, clang] = [commandOf("gcc"), commandOf("clang")];

// With a flag of the user's, gcc gives the second opinion itself.
for (const flag of ["", " -DFLAG"]) {
  it.skipIf(!gcc || !(flag || clang))(`excuses only what a header hides from gcc${flag}`, () => {
    const header = `#include <stdlib.h>
      #if __GNUC__ < 5
      typedef int number; int old(int), older(unsigned); enum { AGE = 1, ERA = 1 };
      #else
      typedef unsigned number; enum { AGE = 2, ERA = 2 };
      #endif
      #define TAG ((const struct tag *)"{b}")
      int both(number);`;
    const module = { AGE: 1, ERA: 3, TAG: "{b}", functions: { old: unary, older: unary, both: unary, none: unary } };
    const results = checkWith(header, module, { cc: gcc + flag });
    expect(statuses(results)).toEqual([
      ...["old passed", "older failed", "both failed", "none failed"].map((it) => `functions/${it}`),
      ...["AGE not-run", "ERA failed", "TAG passed"].map((it) => `constants/${it}`),
    ]);
    expect(results[0].notes).toEqual(["the header hides it from gcc, so it was compared as clang sees it"]);
  });
}
