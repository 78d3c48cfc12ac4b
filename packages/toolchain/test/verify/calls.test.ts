// Bindings that would give wrong values, each beside the right ones that look like it.
import { c, targetOf } from "@offsetof/layout-core";
import { BSTR } from "@offsetof/layout-core/win32";
import { expect, it } from "vitest";
import { check as checkWith, commandOf, lines, notForMsvc, withEachCompiler } from "./against.ts";

const { struct, union, array, bytes, float, double, int, ptr, out, inout, result, ref, fn } = c;
const V2 = struct("V2", { x: float, y: float });
const Base = struct("Base", { kind: int });
const Derived = struct("Derived", { base: Base, extra: int });
const gap = (type, bits) => c.member(type, { bits, anonymous: true });
const count = { arg: 1 };

const types = `
  #include <stddef.h>
  #include <stdint.h>
  typedef struct { float x, y; } V2; typedef struct { V2 position, velocity; } Body;
  typedef union { float f; int i; } Number; typedef struct { double _Complex v; } Phasor;
  typedef struct { float f; int : 8; double d; } Gapped; typedef struct { float f; float reserved[3]; } Spare;
  typedef struct { union { float f; int i; } a; V2 b; } Mixed;
  typedef float Quad __attribute__((vector_size(16))); typedef struct { Quad q; } Lanes;
  typedef struct { int kind; } Base; typedef struct { Base base; int extra; } Derived, *PDerived;
  typedef struct __attribute__((aligned(64))) { float m[16]; } Matrix; typedef struct { int a, b; } *Nameless;
  typedef float aligned_float __attribute__((aligned(32))); typedef struct { int n; Base items[]; } Bases;
  typedef struct db db; typedef struct stmt stmt; struct hidden; struct unused; typedef unsigned char uuid[16]; typedef uint16_t *BSTR;
  typedef const struct { int (*version)(void); } *Env; typedef enum { RED, GREEN } Color; typedef enum { ROUND, FLAT } Shape;
  struct sockaddr { short family; char data[14]; }; struct sockaddr_in { short family, port; int address; char zero[8]; };
  typedef union { Base *base; V2 *point; } Either __attribute__((transparent_union));
  enum { CORNERS = 4 };
`;
const SocketAddress = struct("sockaddr_in", { family: c.short, port: c.short, address: int, zero: bytes(8) });
const matrix = (options) => struct("Matrix", { m: array(float, 16) }, options);
const bases = (items) => ptr(struct("Bases", { n: int, items }));

/** A parameter in C, the types that are right for it, and those that are wrong with the check that tells. */
const parameters = [
  ["Base *", [ptr(Base), out(Base), inout(Derived), ref(Derived), ptr(array(Base, count)), ptr(array(Derived, 1))], {}],
  ["Base *", [ptr(bytes(4)), ptr(bytes()), out(bytes({ ...count, unit: "bytes" })), ptr(array(bytes(4), count))], {}],
  ["Base *", [], { pointee: ptr(array(Derived, count)), stride: out(bytes(count)), size: ptr(array(bytes(8), 2)) }],
  ["Base *", [], { pointee: ptr(array(Derived)), alignment: ptr(struct("B", { kind: int }, { packed: true })) }],
  ["Base *", [c.address, c.handle("Mine"), c.handle("Derived")], { pointee: c.object() }],
  ["const Base *", [ptr(Base), inout(Base)], { direction: out(Base) }],
  ["const void *", [c.object(), c.string], { direction: out(bytes(4)) }],
  ["const char **", [out(c.string), result(c.string)], { pointee: c.string, size: out(c.u8) }],
  ["int *", [out(int), out(array(int, count)), out(bytes(8))], { stride: out(bytes(count)), pointee: c.handle("H") }],
  ["int *", [ptr(array(array(int, 3), 2))], { stride: ptr(array(array(int, 3), count)), pointee: out(bytes(2)) }],
  [
    "int *",
    [ptr(array(int, { terminated: true }))],
    { stride: ptr(bytes({ terminated: true })), pointee: out(array(int, 0)) },
  ],
  ["uint8_t *", [out(c.u8), ref(c.char), out(bytes(count)), c.string], { signedness: result(c.i8), kind: out(c.bool) }],
  ["uint8_t *", [out(array(c.uchar, 4))], { signedness: out(array(c.i8, 4)), pointee: c.string16 }],
  ["uint8_t *", [ptr(array(c.char))], targetOf().charSigned ? { signedness: out(array(c.char)) } : {}],
  ["Derived *", [out(struct("D", { base: bytes(4) }, { size: 8 }))], {}],
  ["Matrix *", [], { alignment: ptr(matrix({ size: 64 })) }],
  ["char *", [ref(c.u8), ref(c.i8), ptr(array(c.u8)), out(c.char), out(c.chars(count))], {}],
  ["char *", [], { signedness: out(targetOf().charSigned ? c.u8 : c.i8), pointee: out(c.chars(8, "utf16")) }],
  ["Matrix *", [ptr(matrix({ align: 64 })), ptr(bytes())], { alignment: ptr(matrix()) }],
  ["Matrix *", [], { alignment: ptr(bytes(64)) }],
  [
    "Nameless",
    [ptr(struct("N", { a: int, b: int }))],
    { alignment: ptr(struct("N", { a: int, b: int }, { pack: 2 })) },
  ],
  ["aligned_float *", [ptr(c.typedef("F", float, { align: 32 }))], { alignment: ptr(array(float, 8)) }],
  ["Bases *", [bases(array(Base, "n"))], { stride: bases(bytes("n")) }],
  ["db *", [c.handle("db"), c.handle("Database"), ref(c.opaque("db"))], { pointee: c.handle("stmt") }],
  ["db **", [out(c.handle("db")), result(c.owned(c.handle("Database")))], { pointee: c.handle("Database") }],
  ["db *", [c.handle("Mine", { to: c.opaque("db") })], { pointee: c.handle("Mine", { to: c.opaque("stmt") }) }],
  [
    "db *",
    [c.pointer(c.opaque("db"))],
    { pointee: c.pointer(c.opaque("unused")), kind: c.pointer(c.pointer(c.opaque("db"))) },
  ],
  ["struct hidden *", [c.handle("hidden"), c.pointer(c.opaque("hidden"))], { pointee: c.handle("unused") }],
  ["const Base *", [c.pointer(Base, { const: true })], { pointee: c.pointer(V2), kind: c.pointer(int) }],
  ["Env *", [c.handle("Env")], {}],
  ["struct hidden *", [ref(struct("hidden", { a: int }))], { pointee: out(struct("hidden", { a: int })) }],
  ["struct sockaddr *", [ptr(SocketAddress), out(bytes(count))], { pointee: ptr(matrix({ align: 64 })) }],
  ["int fds[2]", [out(array(int, 2)), out(array(int)), ref(int)], { length: out(int) }],
  ["const V2 corners[static CORNERS]", [ptr(array(V2, 4))], { length: ptr(array(V2, 3)) }],
  ["uuid id", [out(bytes(16))], { length: out(bytes(8)) }],
  ["int (*rows)[3]", [ptr(array(int, 3)), ptr(array(int, 6)), ptr(array(int))], { length: ptr(array(int, 4)) }],
  ["float m[4][4]", [ptr(array(float, 16)), ptr(array(array(float, 4), 4))], { length: ptr(array(float, 12)) }],
  ["BSTR", [BSTR], { pointee: c.string16 }],
  ["Either", [ptr(Base), out(V2), c.address], { kind: out(int) }],
  ["Color", [int, c.enum("Color", { RED: 0, GREEN: 1 })], { enum: c.enum("Shape", { ROUND: 0, FLAT: 1 }) }],
  ["V2", [V2], { kind: bytes(8) }],
  [
    "void (*)(Base *)",
    [fn({ args: [ptr(Base)] }), fn({ args: [ref(Derived)] })],
    { pointee: fn({ args: [ptr(Derived)] }) },
  ],
  ["void (*)(const int *)", [fn({ args: [ptr(int)] })], { direction: fn({ args: [out(int)] }), pointee: ptr(bytes()) }],
  ["Base *(*)(void)", [fn({ returns: ptr(Derived) })], {}],
  ["double _Complex *", [ptr(c.complex(double)), ptr(struct("Z", { a: double, b: double }))], {}],
];

const body = (velocity) => struct("Body", { position: V2, velocity });
const mixed = (a, b) => struct("Mixed", { a, b });
const [both, floatOnly] = [union("Number", { f: float, i: int }), union("Number", { f: float })];

/** Records that every member of the module's agrees with. The wrong ones take other registers. */
const records = [
  ["Body", [body(V2)], [body(bytes(8)), struct("Body", { position: V2 }, { size: 16 })]],
  ["Number", [both, union("Number", { i: int })], [floatOnly]],
  ["Phasor", [struct("Phasor", { v: c.complex(double) })], [struct("Phasor", { v: bytes(16) }, { align: 8 })]],
  ["Spare", [struct("Spare", { f: float, reserved: array(float, 3) })], [struct("Spare", { f: float }, { size: 16 })]],
  ["V2", [V2], []],
  ["Lanes", [struct("Lanes", { q: c.vector(float, 4) })], [struct("Lanes", { q: array(float, 4) }, { align: 16 })]],
];

function failuresOf(check, cases, options) {
  const header = types + cases.map(({ declare }, index) => `${declare(`f${index}`)};\n`).join("");
  const functions = Object.fromEntries(cases.map(({ signature }, index) => [`f${index}`, signature]));
  const results = check(header, { functions }, options);
  const told = (it, check) => `${it.declare("f")} #${cases.indexOf(it)}: ${check}`;
  return [
    cases.map((it, at) => told(it, results[at].reason ?? results[at].mismatches?.[0].check ?? results[at].status)),
    cases.map((it) => told(it, it.check)),
  ];
}

const taking = (inC, type, check) => ({
  declare: (name) => `void ${name}(${inC}, int)`,
  signature: { args: [type, int] },
  check,
});
const byValue = (inC, type, check) => [
  taking(inC, type, check),
  { declare: (name) => `${inC} ${name}(void)`, signature: { returns: type }, check },
  taking(`void (*)(${inC})`, fn({ args: [type] }), check),
];

withEachCompiler("calls", (check) => {
  it("compares what lies behind each pointer", () => {
    const cases = parameters.flatMap(([inC, right, wrong]) => [
      ...right.map((type) => taking(inC, type, "passed")),
      ...Object.entries(wrong).map(([check, type]) => taking(inC, type, check)),
    ]);
    const [found, expected] = failuresOf(check, cases);
    expect(found).toEqual(expected);
  });

  it("fails a function for a record that it only leads to", () => {
    const Leaf = struct("leaf", { n: c.uint });
    const Branch = struct("branch", { leaf: ptr(Leaf) });
    const header = "struct leaf { int n; }; struct branch { struct leaf *leaf; }; void grow(struct branch *);";
    expect(lines(check(header, { Branch, Leaf, functions: { grow: { args: [ptr(Branch)] } } }))).toEqual([
      "leaf.n: signedness: signed / unsigned",
      "grow args[0]: type: struct branch / a type that differs",
    ]);
  });

  it("lets c.result drop a status, and nothing that the caller must make room for", () => {
    const header = `${types} int now(int *); Matrix big(int *); int old();`;
    const entry = { args: [result(int)] };
    const results = check(header, { functions: { now: entry, big: entry, old: { args: [float], returns: int } } });
    expect(lines(results)).toEqual(["big result: kind: a struct / void", "old args[0]: size: 8 bytes / 4 bytes"]);
    expect(results[0].notes).toEqual([expect.stringContaining("dropped")]);
  });

  it("takes c.result in any position, and a variadic function whose types are chosen at the call", () => {
    const header = "int lookup(long *, const char *); int set(void *, int, ...);";
    const lookup = (type) => ({ symbol: "lookup", args: [result(type), c.string], returns: int });
    const set = { args: [c.address, int], returns: int, variadic: [] };
    expect(lines(check(header, { functions: { right: lookup(c.long), wrong: lookup(c.ulong), set } }))).toEqual([
      "wrong args[0].*: signedness: signed / unsigned",
    ]);
  });

  it("notes a length that it must take on trust", () => {
    const pair = ptr(array(int, 2));
    const results = check("int *get(void); void set(int *);", {
      functions: { get: { returns: pair }, set: { args: [pair] } },
    });
    expect(results.map(({ notes }) => notes)).toEqual([
      ["the header does not say that get result points to 2 elements"],
      undefined,
    ]);
  });

  it("suggests no type that would be wrong", () => {
    const header = "typedef int size_t; size_t length(char *); void wide(__int128 *, float _Complex);";
    const functions = {
      length: { args: [int], returns: c.size_t },
      wide: { args: [c.address, double] },
    };
    const results = check(header, { functions, size_t: c.typedef("size_t", int) }, notForMsvc);
    expect(results[0].status).toBe("passed");
    expect(
      results.flatMap(({ mismatches = [] }) => mismatches.map(({ cure }) => cure.replace(/.*: use /, ""))),
    ).toEqual(["c.address, or c.string if C does not write to it", "c.int", "c.complex(c.float)"]);
  });
});

for (const [family, target] of [
  ["gcc", "x86_64-linux-gnu"],
  ["clang", "x86_64-apple-darwin"],
  ["gcc", "aarch64-linux-gnu"],
  ["clang", "aarch64-apple-darwin"],
]) {
  const cc = commandOf(family, target);
  const options = { cc, target };

  it.skipIf(!cc)(`compares the registers of a record that is passed by value, on ${target}`, () => {
    // Only the registers that the compiler reports show an unnamed bit-field, and clang ignores one on x86-64.
    const gapped = (more) => struct("Gapped", { f: float, ...more, d: double });
    const isSeen = target === "x86_64-linux-gnu";
    const cases = [
      ...records.flatMap(([inC, right, wrong]) => [
        ...right.flatMap((type) => byValue(inC, type, "passed")),
        ...wrong.flatMap((type) => byValue(inC, type, "passing")),
      ]),
      ...byValue("Gapped", gapped({ gap: gap(int, 8) }), "passed"),
      ...byValue("Gapped", gapped(), isSeen ? "passing" : "passed"),
      ...byValue("Mixed", mixed(floatOnly, V2), "passing"),
    ];
    const [found, expected] = failuresOf(checkWith, cases, options);
    expect(found).toEqual(expected);
  });
}

for (const family of ["gcc", "clang"]) {
  const target = "x86_64-linux-gnu";
  const cc = commandOf(family, target);

  it.skipIf(!cc)(`warns of a shape that gcc and clang pass differently, by ${family}`, () => {
    const Tail = struct("tail", { n: int, items: array(int) });
    const header = "struct tail { int n; int items[]; }; int first(struct tail); int next(struct tail *);";
    const functions = { first: { args: [Tail], returns: int }, next: { args: [ptr(Tail)], returns: int } };
    expect(checkWith(header, { functions }, { cc, target })).toMatchObject([
      { status: "passed", notes: [expect.stringMatching(/^warning: gcc and clang pass args\[0\] differently/)] },
      expect.not.objectContaining({ notes: expect.anything() }),
    ]);
  });

  it.skipIf(!cc)(`refuses another calling convention, by ${family}`, () => {
    const header = `int __attribute__((ms_abi)) foreign(int); int usual(int);
      typedef int (__attribute__((ms_abi)) *Hook)(int); void hook(Hook);`;
    const entry = { args: [int], returns: int };
    const functions = { foreign: entry, usual: entry, hook: { args: [fn(entry)] } };
    expect(lines(checkWith(header, { functions }, { cc, target }))).toEqual([
      "foreign: calling convention: another / the target's usual one",
      "hook args[0]: calling convention: another / the target's usual one",
    ]);
  });
}
