import { c } from "@offsetof/layout-core";
import { BOOL, DWORD, HANDLE, LARGE_INTEGER } from "@offsetof/layout-core/win32";
import { expect, it } from "vitest";
import { lines, notForMsvc, withEachCompiler } from "./against.ts";

const statuses = (results) => Object.fromEntries(results.map(({ name, status }) => [name, status]));

withEachCompiler("types", (check) => {
  it("passes every kind of member when it is right", () => {
    const Inner = c.struct("inner", { x: c.short, y: c.double });
    const Node = c.struct("node", { next: c.ptr(() => Node), value: c.int });
    const Color = c.enum("color", { RED: 0, GREEN: 5, NONE: -1 });
    const module = {
      Inner,
      Node,
      Color,
      All: c.struct("All", {
        flag: c.bool,
        inner: c.array(Inner, 2),
        grid: c.array(c.array(c.int, 3), 2),
        name: c.chars(8),
        raw: c.bytes(4),
        lock: c.bytes(16),
        text: c.string,
        compare: c.fn({ args: [c.ptr(Inner), c.address], returns: c.int }),
        color: Color,
        asInt: c.int,
        low: c.bits(c.int, 3),
        gap: c.member(c.uint, { bits: 2, anonymous: true }),
        high: c.bits(c.uint, 9),
        arms: c.member(c.union("arms", { i: c.int, f: c.float }), { anonymous: true }),
        größe: c.asNumber(c.size_t),
        tail: c.array(c.u16, "asInt"),
      }),
      Packed: c.perTarget(() => c.struct("Packed", { a: c.char, b: c.int }, { pack: 2 })),
      Wide: c.typedef("Wide", c.int, { align: 16 }),
      Secret: c.opaque("secret"),
      Session: c.handle("Session"),
      Compare: c.fn({ args: [c.int], returns: c.int }),
      count_t: c.uint,
      keyword: c.typedef("by_macro", c.ushort),
    };
    const results = check(
      `#include <stddef.h>
       struct inner { short x; double y; };
       typedef struct node *node; struct node { node next; int value; };
       enum color { RED, GREEN = 5, NONE = -1 };
       enum small { ONE = 1 };
       typedef struct {
         _Bool flag; struct inner inner[2]; int grid[2][3]; char name[8]; unsigned char raw[4];
         struct { int words[4]; } lock; const char *volatile text; int (*compare)(const struct inner *, char *);
         enum color color; enum small asInt; int low : 3; unsigned : 2; unsigned high : 9;
         union { int i; float f; }; size_t größe; unsigned short tail[];
       } All;
       typedef int Wide __attribute__((aligned(16)));
       struct secret; typedef struct session *Session; typedef int Compare(int); typedef unsigned count_t;
       #define by_macro unsigned short
       #pragma pack(2)
       typedef struct { char a; int b; } Packed;`,
      module,
    );
    expect(lines(results)).toEqual([]);
    expect(results.filter(({ status }) => status === "passed")).toHaveLength(Object.keys(module).length);
  });

  it("tells every mismatch at once, with both values", () => {
    const results = check(
      `typedef struct { _Bool flag; int vals[3]; } Flag;
       struct kinds { unsigned u; float f; void *p; int grid[2][3]; short units[2]; };
       struct swapped { int a; int b; };
       struct __attribute__((packed)) tight { char a; int b; };
       struct bits { int a : 3; unsigned b : 5; int c : 4; };
       struct outer { struct { int x; int y; } at; union { int i; float f; }; };
       struct __attribute__((aligned(16))) wide { int a[4]; };
       struct hidden { char a; char b; int c; };`,
      {
        Flag: c.struct("Flag", { flag: BOOL, vals: c.array(c.int, 3) }),
        kinds: c.struct("kinds", {
          u: c.int,
          f: c.int,
          p: c.uintptr_t,
          grid: c.array(c.array(c.int, 2), 3),
          units: c.chars(4),
        }),
        swapped: c.struct("swapped", { b: c.int, a: c.int }),
        tight: c.struct("tight", { a: c.char, b: c.int }),
        bits: c.struct("bits", { a: c.bits(c.uint, 3), b: c.bits(c.uint, 4), c: c.bits(c.int, 4) }),
        outer: c.struct("outer", {
          at: c.struct("at", { x: c.int, y: c.float }),
          u: c.union("u", { i: c.int, f: c.float }),
        }),
        wide: c.struct("wide", { a: c.array(c.int, 4) }),
        hidden: c.struct("hidden", { a: c.char, c: c.int }),
        Absent: c.struct("SWAPPED", { a: c.int }),
      },
    );
    expect(lines(results)).toEqual([
      "Flag.flag: size: 1 byte / 4 bytes",
      "kinds.u: signedness: unsigned / signed",
      "kinds.f: kind: a float / an integer",
      "kinds.p: kind: a pointer / an integer",
      "kinds.grid: length: 2 elements (24 bytes) / 3 elements (24 bytes)",
      "kinds.grid[0]: length: 3 elements (12 bytes) / 2 elements (8 bytes)",
      "kinds.units: length: 2 elements (4 bytes) / 4 elements (4 bytes)",
      "kinds.units[0]: element: an integer of 2 bytes / a unit of 1 byte",
      "swapped.b: offset: 4 / 0",
      "swapped.a: offset: 0 / 4",
      "tight.b: offset: 1 / 4",
      "tight: size: 5 bytes / 8 bytes",
      "tight: alignment: 1 / 4",
      "bits.a: signedness: signed / unsigned",
      "bits.b: bit range: bits 3..7 / bits 3..6",
      "bits.c: bit range: bits 8..11 / bits 7..10",
      "outer.at.y: kind: an integer / a float",
      "outer.u: not in the header: no such member / one at offset 8",
      "wide: alignment: 16 / 4",
      "hidden.b: not in the module: char at offset 1 / no such member",
      "SWAPPED: not in the header: no typedef or tag of this name / a struct",
    ]);
    const cures = Object.fromEntries(results.flatMap((it) => it.mismatches).map(({ path, cure }) => [path, cure]));
    expect(cures).toMatchObject({
      "Flag.flag": "C has _Bool: use c.bool",
      "kinds.u": "C has unsigned int: use c.uint",
      "swapped.a": "put the members in the header's order",
      "tight.b": expect.stringContaining("packed: true"),
      "bits.b": "use c.bits(c.uint, 5)",
      "outer.u": expect.stringContaining("anonymous: true"),
      SWAPPED: "C spells it struct swapped",
    });
  });

  it("tells a record's mismatches once, and fails all that hold it", () => {
    const Point = c.struct("point", { x: c.uint });
    const Unnamed = c.struct("Unnamed", { a: c.int });
    const results = check("struct point { int x; }; struct line { struct point a; struct { int a; } u; };", {
      Line: c.struct("line", { a: Point, u: Unnamed }),
      Point,
      Unnamed,
    });
    expect(lines(results)).toEqual([
      "line.a: type: struct point / a type that differs",
      "point.x: signedness: signed / unsigned",
    ]);
    expect(statuses(results)).toEqual({ Line: "failed", Point: "failed", Unnamed: "passed" });
  });

  it("follows member names that are macros", () => {
    const header = `struct times { int id; struct { int sec, nsec; } stamp; union { int words[2]; } u; };
      #define seconds stamp.sec
      #define nanos stamp.nsec
      #define words u.words
      #define second_word words[1]`;
    const times = (members) => ({ times: c.struct("times", { id: c.int, ...members }) });
    const rest = { words: c.array(c.int, 2), second_word: c.member(c.int, { offset: 16 }) };
    expect(lines(check(header, times({ seconds: c.int, nanos: c.int, ...rest })))).toEqual([]);
    expect(lines(check(header, times({ nanos: c.int, seconds: c.int, ...rest })))).toEqual([
      "times.nanos: offset: 8 / 4",
      "times.seconds: offset: 4 / 8",
    ]);
  });

  it("lets a module leave out what does no harm, and says so", () => {
    const results = check(
      "struct a { char x; char __pad0[3]; int y; }; union b { int i; float f; }; struct part { int x, y, z; };",
      {
        a: c.struct("a", { x: c.char, y: c.int }),
        b: c.union("b", { i: c.int }),
        part: c.struct("part", { y: c.member(c.int, { offset: 4 }) }, { size: 12 }),
      },
    );
    expect(lines(results)).toEqual([]);
    expect(results.flatMap(({ notes }) => notes)).toEqual([
      "a leaves out __pad0",
      "b leaves out f",
      "part leaves out x, z",
    ]);
  });

  it("compares the values of enums, and their signedness where it shows", () => {
    const results = check(
      `enum mode { OFF, ON, AUTO = 3 }; struct uses { enum mode m : 2; enum mode whole; };
       enum big { HUGE = 0xffffffffffffffffULL }; enum { LOOSE = 7 }; typedef unsigned flags;
       #define FLAG_A (1u << 31)`,
      {
        mode: c.enum("mode", { OFF: 0, ON: 2, AUTOMATIC: 3 }),
        uses: c.struct("uses", { m: c.bits(c.int, 2), whole: c.int }),
        big: c.enum("big", { HUGE: 2n ** 64n - 1n }),
        Loose: c.enum("Loose", { LOOSE: 8 }),
        flags: c.enum("flags", { FLAG_A: 1 }, { base: c.uint }),
      },
      notForMsvc,
    );
    expect(lines(results)).toEqual([
      "mode.ON: value: 1 / 2",
      "mode.AUTOMATIC: not in the header: no such constant / 3",
      "uses.m: signedness: unsigned / signed",
      "Loose.LOOSE: value: 7 / 8",
      "flags.FLAG_A: value: 2147483648 / 1",
    ]);
  });

  it("takes Windows' converted types for what they store", () => {
    const header = `typedef union { struct { unsigned LowPart; int HighPart; }; long long QuadPart; } LARGE_INTEGER;
      typedef int BOOL; typedef void *HANDLE; struct s { BOOL ok; HANDLE h; LARGE_INTEGER size; unsigned n; };`;
    const s = c.struct("s", { ok: BOOL, h: HANDLE, size: LARGE_INTEGER, n: DWORD });
    expect(lines(check(header, { s, BOOL, HANDLE, LARGE_INTEGER }))).toEqual([]);
  });

  it("refuses a header that stops in the middle of a declaration", () => {
    expect(() => check("struct a { int x; };\nstatic", { a: c.struct("a", { x: c.int }) })).toThrow(/error: expected/);
  });

  it("fails an invalid definition alone", () => {
    const results = check("struct a { int x; }; struct b; typedef struct b b; typedef int there;", {
      bad: c.struct("bad", { x: c.bits(c.char, 9) }),
      a: c.struct("a", { x: c.int }),
      b: c.struct("b", { x: c.int }),
      Alias: c.u32,
      there: c.typedef("there", c.int),
      absent: c.typedef("absent", c.int),
    });
    expect(statuses(results)).toEqual({
      bad: "failed",
      a: "passed",
      b: "failed",
      Alias: "not-run",
      there: "passed",
      absent: "failed",
    });
    expect(results[0].reason).toMatch(/^bad\.x on .*wider than its type/);
  });

  it("compares constants that the header has too", () => {
    const header = `enum { E = 3 }; static const unsigned long long WIDE = 1ULL << 40; extern int variable; int call(void);
      #define N (-4)
      #define ALL 0xffffffffffffffffULL
      #define PI 3.14f
      #define TEXT "a\\"b" "\\303\\251"
      #define BAD ((void *)-1)
      #define NONE ((void *)0)
      #define WIDE_TEXT L"a\\U0001F600"
      #define TEXT16 u"a\\U0001F600"
      #define BEGIN {
      #define TYPE int`;
    const right = { E: 3, WIDE: 2n ** 40n, N: -4, ALL: 2n ** 64n - 1n, PI: 3.14, TEXT: 'a"bé', BAD: -1n };
    Object.assign(right, { NONE: null, WIDE_TEXT: "a😀", TEXT16: "a😀" });
    const own = { variable: 1, call: 1, BEGIN: 1, TYPE: 1, MINE: 1 };
    const all = (table, status) => Object.fromEntries(Object.keys(table).map((name) => [name, status]));
    const results = check(header, { ...own, ...right });
    expect(statuses(results)).toEqual({ ...all(own, "not-run"), ...all(right, "passed") });
    const wrong = check(header, { E: 4, WIDE: 1, N: -4.5, ALL: -1, PI: 3, TEXT: 'a"b', BAD: 1n });
    const more = check(header, { BAD: null, NONE: 1n, WIDE_TEXT: "a", TEXT16: "a😀b", N: "4" });
    expect([...wrong, ...more].map(({ status }) => status)).toEqual(Array(12).fill("failed"));
  });
});
