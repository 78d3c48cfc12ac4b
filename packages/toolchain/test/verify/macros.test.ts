// The compiler judges macros that compute, that call functions and that initialise, without running anything.
import { c } from "@offsetof/layout-core";
import { macro } from "@offsetof/layout-core/macros/macro";
import { expect, it } from "vitest";
import { check as checkWith, commandOf, lines, withEachCompiler } from "./against.ts";

const { int, uint, address, double, string } = c;
const header = `
  #define LOW(x) ((unsigned char)((x) & 0xff))
  #define STATUS(s) (((s) & 0xff00) >> 8)
  #define IS_SPECIAL(x) ((x) == 4242 || (x) == SPECIAL)
  #define HALF(x) ((x) / 2)
  #define PACK(a, b) ((unsigned)(a) << 16 | (b))
  #define AS_POINTER(x) ((void *)(long long)(x))
  #define NAME_OF(x) ((x) ? "yes@" : "no")
  enum { SPECIAL = 977 };

  typedef struct { float x, y; } point;
  void set_top(void *, int), *push(void *, const char *), scale(float), move(point); point origin(void);
  int kind(void *, int), other(void *, int), find(int *, unsigned);
  #define kind(L, n) (kind)(L, (n) + 1)
  #define pop(L, n) set_top(L, -(n) - 1)
  #define is_nil(L, n) (kind(L, n) == 0)
  #define greet(L) (set_top(L, 0), push(L, "h\\303\\251"))
  #define both(L) set_top(L, kind(L, 0) - other(L, 0))
  #define twice(x) scale(2 * (x))
  #define go_home move(origin())
  #define find_first(out) find(out, -1)

  typedef struct { int version; const char *name; union { short s; double d; }; point at[2]; char tag[4];
    unsigned char raw[2]; unsigned flag : 1; void *data; } options;
  #define OPTIONS_INIT { 1, "caf\\303\\251", { .d = 0.5 }, { { 1.5f } }, "a\\303\\251", { 0, 200 }, 1, (void *)8 }
`;

const point = c.struct("point", { x: c.float, y: c.float });
const options = c.struct("options", {
  ...{ version: int, name: string, u: c.member(c.union("u", { s: c.short, d: double }), { anonymous: true }) },
  ...{ at: c.array(point, 2), tag: c.chars(4), raw: c.bytes(2), flag: c.bits(uint, 1), data: address },
});
const initial = { version: 1, name: "café", d: 0.5, at: [{ x: 1.5 }], tag: "aé", raw: [0, 200], flag: 1, data: 8n };
const callees = {
  set_top: { args: [address, int] },
  push: { args: [address, string], returns: address },
  scale: { args: [c.float] },
  move: { args: [point] },
  origin: { returns: point },
  kind: { args: [address, int], returns: int },
  other: { args: [address, int], returns: int },
  find: { args: [c.result(int), uint], returns: int },
};

/** Each macro's right translation, and then wrong ones. */
const computing = {
  "LOW(x)": ["(uint8_t)(x & 0xff)", "(int8_t)(x & 0xff)", "x & 0x7f"],
  "STATUS(s)": ["(s & 0xff00) >> 8", "s >> 8"],
  "IS_SPECIAL(x)": ["x == 4242 || x == 977", "x == 4242", "x == 4242 || x == 977 || x == 31337"],
  "HALF(x)": ["x / 2", "x >> 1", "(int64_t)x / 2"],
  "PACK(a, b)": ["(unsigned)a << 16 | b", "(int)a << 16 | b", "(unsigned)b << 16 | a"],
  "AS_POINTER(x)": ["(void *)(int64_t)x", "(void *)(uint16_t)x"],
  "NAME_OF(x)": ['x ? "yes@" : "no"', 'x ? "yes" : "no"'],
};
const forwarding = {
  "pop(L, n)": [
    { args: [address, int] },
    "set_top(L, -n - 1)",
    "set_top(L, -n)",
    "other(L, -n - 1)",
    "set_top(0, -n - 1)",
  ],
  "is_nil(L, n)": [
    { args: [address, int], returns: int },
    "kind(L, n + 1) == 0",
    "kind(L, n) == 0",
    "kind(L, n + 1) <= 0",
  ],
  "greet(L)": [
    { args: [address], returns: address },
    'set_top(L, 0), push(L, "hé")',
    'set_top(L, 0), push(L, "he")',
    'push(L, "hé"), set_top(L, 0), L',
  ],
  "both(L)": [{ args: [address] }, "set_top(L, kind(L, 1) - other(L, 0))", "set_top(L, other(L, 0) - kind(L, 1))"],
  "twice(x)": [{ args: [double] }, "scale(2 * x)", "scale(2 * (int)x)"],
  go_home: [{}, "move(origin())", "origin(), move(origin())"],
  "find_first(out)": [{ args: [c.result(int)], returns: int }, "find(out, -1)", "find(out, 1)"],
};
const wrongValues = [
  { version: 2 },
  { name: "cafe" },
  { d: 1 },
  { at: [] },
  { tag: "a" },
  { raw: [0, 201] },
  { data: null },
];

const variants = (table, make) =>
  Object.entries(table).flatMap(([head, all]) =>
    all
      .filter((it) => typeof it === "string")
      .map((body, index) => [`${head} ${body}`, make(`${head} ${body}`, all[0]), index]),
  );

function judgesAll(check) {
  const [computed, forwarded] = [
    variants(computing, macro),
    variants(forwarding, (text, entry) => ({ ...entry, macro: text })),
  ];
  const module = {
    ...Object.fromEntries(computed),
    functions: { ...callees, ...Object.fromEntries(forwarded) },
    initializers: { OPTIONS_INIT: options },
    OPTIONS_INIT: initial,
  };
  const found = check(header, module).filter(({ suite }) => suite === "macros");
  expect(found.map(({ name, status, reason = "" }) => `${name}: ${status} ${reason}`)).toEqual([
    ...[...computed, ...forwarded].map(([name, , index]) => `${name}: ${index === 0 ? "passed" : "failed"} `),
    "OPTIONS_INIT: passed ",
  ]);
  expect(found.flatMap(({ notes = [] }) => notes)).toEqual([]);
}

withEachCompiler("macros", (check) => {
  it("passes right translations and fails wrong ones", () => judgesAll(check));

  it("names each member that an initialiser has another value for", () => {
    const module = { initializers_: { OPTIONS_INIT: options }, initializers: 1 };
    const results = check(header, { ...module, OPTIONS_INIT: Object.assign({ ...initial }, ...wrongValues) });
    expect(lines(results).map((line) => line.replace(/: value: another value/, ""))).toEqual(
      [
        ".version / 2",
        '.name / "cafe"',
        ".d / 1",
        ".at[0].x / zero",
        '.tag / "a"',
        ".raw[1] / 201",
        ".data / null",
      ].map((line) => `OPTIONS_INIT${line}`),
    );
  });

  it("tells the arguments and both values, and calls no other function of the module", () => {
    const module = {
      STATUS: macro("STATUS(s) s >> 8"),
      GONE: macro("GONE(x) x"),
      HALF: macro("HALF(x, y) x / 2"),
      LOW: expect.unreachable,
      other: macro("other(a, b) (int)a"),
      functions: { pop: { args: [address, int], macro: "pop(L, n) set_top(L, -n - 1)" } },
    };
    const results = check(header, module);
    expect(lines(results)).toEqual([
      "STATUS(-1): value: 255 / -1",
      "GONE: not in the header: no such macro / GONE",
      "HALF: count: 1 parameter / 2 parameters",
      "pop: it calls set_top, which the table lacks",
    ]);
    expect(results.filter(({ status }) => status === "not-run").map(({ name }) => name)).toEqual(["other", "LOW"]);
  });
});

for (const [family, target] of [
  ["clang", "aarch64-apple-darwin"],
  ["clang", "x86_64-windows-msvc"],
  ["gcc", "x86_64-windows-gnu"],
]) {
  const cc = commandOf(family, target);
  it.skipIf(!cc)(`judges macros for ${target}`, () => judgesAll((...both) => checkWith(...both, { cc, target })));
}
