// Declarations that mean more than their debug information shows.
import { c } from "@offsetof/layout-core";
import { expect, it } from "vitest";
import { withEachCompiler } from "./against.ts";

const statuses = (results) => Object.fromEntries(results.map(({ name, status }) => [name, status]));
/** Each is named for the verdict that it must get. */
const verdicts = (names) => Object.fromEntries(names.map((it) => [it, it.startsWith("right") ? "passed" : "failed"]));

withEachCompiler("attributes", (check) => {
  const expectVerdicts = (header, functions) =>
    expect(statuses(check(header, { functions }))).toEqual(verdicts(Object.keys(functions)));

  it("takes an enum's size from its mode", () => {
    const header = `
      typedef enum { LOW = -1, HIGH } Level __attribute__((mode(DI)));
      enum Side { LEFT = -1, RIGHT };
      typedef struct { struct { enum Side side __attribute__((__mode__(__QI__))); } in[2]; Level all[2]; } Panel;
      void get(Level *out); void draw(Panel *panel); void turn(enum Side to __attribute__((mode(DI))));`;
    const panel = (side) => c.struct("Panel", { in: c.array(c.struct("", { side }), 2), all: c.array(c.i64, 2) });
    expectVerdicts(header, {
      right: { symbol: "get", args: [c.out(c.i64)] },
      wrong: { symbol: "get", args: [c.out(c.int)] },
      rightParameter: { symbol: "turn", args: [c.i64] },
      wrongParameter: { symbol: "turn", args: [c.int] },
      rightMember: { symbol: "draw", args: [c.ptr(panel(c.i8))] },
      wrongMember: { symbol: "draw", args: [c.ptr(panel(c.int))] },
    });
  });

  it("passes a transparent union as its first member", () => {
    const header = `
      typedef union { short step; unsigned short raw; } Delta __attribute__((transparent_union));
      union __attribute__((transparent_union)) Word { int number; unsigned bits; };
      typedef union { short step; unsigned short raw; } Plain;
      void move(Delta by); void put(union Word word); void keep(Plain it);`;
    const arms = { step: c.short, raw: c.ushort };
    expectVerdicts(header, {
      right: { symbol: "move", args: [c.short] },
      wrongArm: { symbol: "move", args: [c.ushort] },
      wrongUnwidened: { symbol: "move", args: [c.union("Delta", arms)] },
      rightWord: { symbol: "put", args: [c.int] },
      rightWhole: { symbol: "put", args: [c.union("Word", { number: c.int, bits: c.uint })] },
      rightPlain: { symbol: "keep", args: [c.union("Plain", arms)] },
      wrongPlain: { symbol: "keep", args: [c.short] },
    });
  });

  it("refuses a function with a hidden size", () => {
    const header = "int fill(char *const to __attribute__((pass_object_size(0))), int with);";
    expectVerdicts(header, { wrong: { symbol: "fill", args: [c.address, c.int], returns: c.int } });
  });

  it("refuses a function whose macro passes it other arguments", () => {
    const header = `
      int wrong(int a, int b); int right(void *a, int b);
      #define wrong(a, b) (wrong)(b, a)
      #define right(a, b) ((b) ? right((void *)(a), b) : 0)`;
    const signature = { args: [c.int, c.int], returns: c.int };
    expectVerdicts(header, {
      wrong: signature,
      rightBySymbol: { ...signature, symbol: "wrong" },
      right: { args: [c.address, c.int], returns: c.int },
    });
  });

  it("takes a tag in a parameter list for the record that follows", () => {
    const header = "typedef void (*Visit)(struct Leaf *); struct Leaf { int n; }; void walk(Visit visit);";
    const walk = (n) => ({ symbol: "walk", args: [c.fn({ args: [c.ptr(c.struct("Leaf", { n }))] })] });
    expectVerdicts(header, { right: walk(c.int), wrong: walk(c.float) });
  });

  it("compares constants that are variables", () => {
    const kinds = {
      Pointer: ['const char *const @ = "1.5"', "1.5", "1.50"],
      Wide: ['const __WCHAR_TYPE__ *const @ = L"\\u20ac5"', "€5", "€"],
      Roomy: ['const char @[12] = "\\303\\251t"', "ét", "é"],
      Gap: ['const char @[6] = "a\\0b"', "a\0b", "a"],
      Full: ['const char @[2] = "ab"', "ab", "abc"],
      Double: ["const double @ = 0.25", 0.25, 0.5],
    };
    const all = Object.entries(kinds).flatMap(([kind, [declaration, ...values]]) =>
      ["right", "wrong"].map((word, at) => ({ name: word + kind, declaration, value: values[at] })),
    );
    const header = all.map(({ name, declaration }) => `static ${declaration.replace("@", name)};`).join("\n");
    const module = Object.fromEntries(all.map(({ name, value }) => [name, value]));
    expect(statuses(check(header, module))).toEqual(verdicts(Object.keys(module)));
  });
});
