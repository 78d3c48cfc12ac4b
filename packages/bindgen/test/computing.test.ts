// Macros that compute. The C compiler builds a function for each macro and type of argument, and is the judge.
import { c, dlopen } from "@offsetof/adapter-node";
import fc from "fast-check";
import { expect, it } from "vitest";
import { built, imported, withLibclang } from "./importing.ts";

const samples = [
  ["int", c.int, [0, 1, -1, 7, 31, 255, 0x137f, -(2 ** 31), 2 ** 31 - 1]],
  ["unsigned", c.uint, [2 ** 31, 2 ** 32 - 1]],
  ["long long", c.i64, [0n, 3n, -5n, 2n ** 40n + 9n, -(2n ** 63n)]],
  ["unsigned long long", c.u64, [2n ** 64n - 2n]],
  ["double", c.double, [0.5, -2.75]],
];

function ifDefined(macro, ...args) {
  try {
    return macro(...args);
  } catch (error) {
    expect(error.message).toMatch(/C cannot|safe integer|cannot be a bigint|overflows|in hexadecimal/);
  }
}

/** Compares each macro of two parameters with C, wherever C defines the result. Gives the number of comparisons. */
async function judged(header, names, types = samples) {
  const { module, reasons } = await imported(header);
  expect(reasons).toEqual({});
  const cases = names.flatMap((name) =>
    types.flatMap((first) => [
      [name, first, samples[0]],
      [name, samples[0], first],
    ]),
  );
  const source = cases.map(
    ([name, [first], [second]], index) => `
      unsigned long long whole${index}(${first} a, ${second} b) { return ${name}(a, b); }
      double real${index}(${first} a, ${second} b) { return ${name}(a, b); }`,
  );
  const table = cases.flatMap(([, [, first], [, second]], index) => [
    [`whole${index}`, { args: [first, second], returns: c.u64, lazy: true }],
    [`real${index}`, { args: [first, second], returns: c.double, lazy: true }],
  ]);
  const exported = source.join("").replace(/^ +/gm, "EXPORT ");
  const library = dlopen(built({ "judge.c": `${header}\n${exported}` }, ["-fwrapv"]), Object.fromEntries(table));
  let count = 0;
  for (const [index, [name, [, , firsts], [, , seconds]]] of cases.entries()) {
    for (const [a, b] of firsts.flatMap((a) => seconds.map((b) => [a, b]))) {
      const ours = ifDefined(module[name], a, b);
      if (ours === undefined) continue;
      const isWide = typeof ours === "bigint";
      const theirs = library.symbols[`${isWide ? "whole" : "real"}${index}`](a, b);
      if (isWide ? BigInt.asUintN(64, ours) !== theirs : Number(ours) !== theirs && !Object.is(ours, theirs))
        expect.fail(`${name}(${a}, ${b}) is ${ours}, and ${theirs} in C:\n${header}`);
      count++;
    }
  }
  library.close();
  return count;
}

const integers = samples.slice(0, -1);

withLibclang("import: macros that compute", () => {
  it("have C's integer arithmetic", async () => {
    const macros = {
      STATUS: "(((a) & 0xff00) >> 8) | (b)",
      SIGNALED: "((signed char)(((a) & 0x7f) + 1) >> 1) > (b)",
      TAG: "-(int)('E' | ((a) << 8) | ((unsigned)(b) << 24))",
      ALIGN: "((a) + (b) - 1) & ~((b) - 1)",
      MIXED: "(a) < 1u ? (b) / 3 : (a) % 7L",
      SIZED: "sizeof(struct pair) * (a) + (word)(b) + SECOND",
      NESTED: "STATUS(ALIGN(a, 4), b) ^ 0xFFFFFFFF",
      LIKELY: "__builtin_expect(!!(a), (1)) + (b)",
    };
    const header = `struct pair { int a, b; }; typedef unsigned short word; enum { FIRST, SECOND };
      ${Object.entries(macros)
        .map(([name, body]) => `#define ${name}(a, b) (${body})`)
        .join("\n")}`;
    expect(await judged(header, Object.keys(macros), integers)).toBeGreaterThan(1500);
  });

  it("have C's floating arithmetic", async () => {
    const header = `#define MAX(a, b) ((a) > (b) ? (a) : (b))
      #define THIRD(a, b) ((float)(a) / 3 + (b) * 0.1f)
      #define RATIO(a, b) ((a) / (b))`;
    expect(await judged(header, ["MAX", "THIRD", "RATIO"])).toBeGreaterThan(600);
  });

  it("agree with C on random expressions", async () => {
    const leaves = "(a) (b) (a) (b) 0 3 -8 31 0x80000000 4000000000 1u 5ULL -1L 'x' 017 sizeof(short)".split(" ");
    const casts = ["char", "unsigned char", "short", "unsigned short", "int", "unsigned", "long", "unsigned long"];
    const { expression } = fc.letrec((tie) => {
      const part = tie("expression");
      const operator = fc.constantFrom(..."+ - * / % & | ^ << >> < >= == != && ||".split(" "));
      const prefix = fc.constantFrom("-", "~", "!", "(_Bool)", ...casts.map((it) => `(${it})`));
      return {
        expression: fc.oneof(
          { maxDepth: 3, depthSize: "xlarge" },
          fc.constantFrom(...leaves),
          { weight: 4, arbitrary: fc.tuple(part, operator, part).map((words) => `(${words.join(" ")})`) },
          fc.tuple(prefix, part).map(([first, second]) => `${first}(${second})`),
          fc.tuple(part, part, part).map(([test, yes, no]) => `(${test} ? ${yes} : ${no})`),
        ),
      };
    });
    const bodies = fc.sample(expression, { seed: 15, numRuns: Number(process.env.OFFSETOF_IMPORT_MACROS ?? 40) });
    const header = bodies.map((body, index) => `#define M${index}(a, b) (${body})`).join("\n");
    const names = bodies.map((_, index) => `M${index}`);
    expect(await judged(header, names, integers)).toBeGreaterThan(100 * bodies.length);
  });

  it("refuse what C leaves undefined, and what is no number", async () => {
    const { module } = await imported("#define BIT(n) (1 << (n))\n#define PER(a, b) ((a) / (b))");
    expect(() => module.BIT(32)).toThrow("BIT: C cannot shift 32 bits by 32");
    expect(() => module.PER(1, 0)).toThrow("PER: C cannot divide 1 by 0");
    expect(() => module.PER(1, "2")).toThrow(/PER args\[1\]: expected a number/);
    expect(() => module.PER(1)).toThrow("expected 2 arguments, got 1");
  });

  it("are skipped where a function could not do the same", async () => {
    const { reasons } = await imported(`extern int level;
      #define PASTE(a) a##u
      #define QUOTE(a) #a
      #define MEMBER(p) ((p)->next)
      #define BUMP(a) ((a)++)
      #define SIZE(a) sizeof(a)
      #define ABOVE(a) ((a) > level)
      #define HAS(a) __has_builtin(a)
      #define LOOP(a) while (a) {}
      #define MANY(...) (0, __VA_ARGS__)`);
    expect(reasons).toEqual({
      PASTE: "it pastes an argument into a name or a number, with ##",
      QUOTE: "it turns an argument into text, with #",
      MEMBER: "it reads memory, with ->",
      BUMP: "it assigns, with ++",
      SIZE: "it needs the type or the name of an argument",
      ABOVE: "it uses level, which is no constant",
      HAS: "it depends on __has_builtin",
      LOOP: "it has statements or braces",
      MANY: "it takes any number of arguments",
    });
  });
});
