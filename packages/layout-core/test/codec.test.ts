import { inspect } from "node:util";
import { describe, expect, test } from "vitest";
import { nowhere } from "../src/codec/codec.ts";
import { plainCodecOf } from "../src/codec/plain-codecs.ts";
import { c, decode, encode, isBlittable, targetOf, view } from "../src/index.ts";
import { BOOL, HANDLE, VARIANT_BOOL } from "../src/win32.ts";

const linux = "x86_64-linux-gnu";
const hex = (type, value, target = linux) => Buffer.from(encode(type, value, target)).toString("hex");
const from = (type, text, target = linux) => decode(type, Buffer.from(text, "hex"), target);
const Point = c.struct("Point", { x: c.int, y: c.int });

describe("numbers", () => {
  test.each([
    [c.u8, 300, /300 is out of range: expected 0 to 255/],
    [c.u32, -1, /out of range/],
    [c.u32, 0x80000000 | 4, /out of range.*for a flag in bit 31, write \(a \| b\) >>> 0/],
    [
      c.struct("S", { n: c.u64, text: c.chars("n") }),
      { n: 2n ** 64n - 1n, text: "" },
      /its count is 18446744073709551615/,
    ],
    [c.int, 2 ** 31, /out of range/],
    [c.int, 1.5, /expected an integer number, got 1.5/],
    [c.int, Number.NaN, /got NaN/],
    [c.int, 1n, /got 1n/],
    [c.int, "1", /got "1"/],
    [c.i64, 2 ** 53, /a bigint or a safe integer/],
    [c.u64, -1, /out of range/],
    [c.u64, 2n ** 64n, /out of range/],
    [c.float, 1e39, /out of range for a float/],
    [c.bool, 1, /expected boolean, got 1/],
    [BOOL, "1", /expected boolean, got "1"/],
    [c.address, 4096, /a bigint or null/],
  ])("case %# is refused alone, in a record and in an array", (type, value, message) => {
    expect(() => encode(type, value, linux)).toThrow(message);
    expect(() => encode(c.struct("S", { v: type }), { v: value }, linux)).toThrow(message);
    expect(() => encode(c.array(type, 1), [value], linux)).toThrow(message);
  });

  test("a safe integer is stored exactly in a wide member", () => {
    const Wide = c.struct("Wide", { v: c.i64 });
    for (const v of [-1, -(2 ** 32), -(2 ** 32) - 1, 2 ** 53 - 1, -(2 ** 53) + 1]) {
      for (const target of [linux, "s390x-linux-gnu"]) {
        expect(decode(Wide, encode(Wide, { v }, target), target)).toEqual({ v: BigInt(v) });
      }
    }
  });

  test("asNumber throws rather than round", () => {
    expect(from(c.asNumber(c.u64), "ffffffffffff1f00")).toBe(2 ** 53 - 1);
    expect(() => from(c.struct("S", { n: c.asNumber(c.u64) }), "0000000000002000")).toThrow(
      /^S\.n: .*not a safe integer/,
    );
  });

  test("Windows' booleans and handles", () => {
    expect([from(BOOL, "00010000"), hex(VARIANT_BOOL, true), from(HANDLE, "ffffffff", "win32-ia32")]).toEqual([
      true,
      "ffff",
      -1n,
    ]);
    expect(hex(HANDLE, -1n)).toBe("ff".repeat(8));
  });

  test("a long double is rounded to nearest, ties to even", () => {
    const x87 = (significand) =>
      from(c.longdouble, `${Buffer.from(significand, "hex").reverse().toString("hex")}ff3f000000000000`);
    expect(["8000000000000400", "8000000000000401", "8000000000000c00"].map(x87)).toEqual([
      1,
      1 + 2 ** -52,
      1 + 2 ** -51,
    ]);
    expect(from(c.longdouble, "0000000000000080fe7f000000000000")).toBe(Infinity);
    expect(from(c.longdouble, "00000000000000800100000000000000")).toBe(0);
  });
});

describe("records", () => {
  const Line = c.struct("Line", { tag: c.char, ends: c.array(Point, 2) });

  test("an error names the path", () => {
    expect(() =>
      hex(Line, {
        tag: 1,
        ends: [
          { x: 1, y: 2 },
          { x: 1, y: "2" },
        ],
      }),
    ).toThrow('Line.ends[1].y: expected an integer number, got "2"');
  });

  test("what is left out is zero, and then an unknown key is a typo", () => {
    expect(hex(Point, { y: 2 })).toBe("0000000002000000");
    expect(() => hex(Point, { x: 1, Y: 2 })).toThrow('Point: unknown member "Y": the members are x, y');
    expect(hex(Point, { x: 1, y: 2, z: 3 })).toBe("0100000002000000");
  });

  test.each([[[]], [new Map()], [new Uint8Array(8)], [null], [7]])("%o is no record", (value) => {
    expect(() => hex(c.struct("S", { length: c.int }), value)).toThrow(/^S: expected an object/);
  });

  test("names that objects inherit are ordinary members", () => {
    const Odd = c.struct('a */ "name"\n', { constructor: c.u8, class: c.u8, toString: c.u8 });
    expect(hex(Odd, { class: 1 })).toBe("000100");
    expect(Object.entries(from(Odd, "010203"))).toEqual([
      ["constructor", 1],
      ["class", 2],
      ["toString", 3],
    ]);
    expect(() => c.struct("S", { __proto__: c.int })).toThrow(/__proto__/);
    expect(() => c.struct("S", { 'a"]': c.int })).toThrow(/C identifier/);
  });

  test("a member can default to its record's size", () => {
    const Sized = c.struct("Sized", { cb: c.member(c.u8, { default: "size" }), v: c.u8 });
    expect(hex(c.struct("Outer", { one: Sized, two: c.array(Sized, 2) }), { two: [{ cb: 9 }] })).toBe("020009000200");
  });

  test("a flexible array takes its length from a sibling", () => {
    const Packet = c.struct("Packet", { n: c.u16, data: c.array(c.char, "n") });
    expect(hex(Packet, { data: [1, 2, 3] })).toBe("0300010203");
    expect(from(Packet, "0200010203")).toEqual({ n: 2, data: [1, 2] });
    expect(() => hex(Packet, { n: 4, data: [1] })).toThrow("Packet.data: the count is 4, but the array has only 1");
    expect(() => from(Packet, "0900010203")).toThrow("takes at least 11 bytes, and there are only 5");
  });

  test("a flexible array that is not at the end has no room", () => {
    const Head = c.struct("Head", { n: c.u8, data: c.bytes() });
    const Message = c.struct("Message", { head: Head, fd: c.u8 });
    expect(from(Message, "0102")).toEqual({ head: { n: 1, data: new Uint8Array() }, fd: 2 });
    expect(() => hex(Message, { head: { data: [1] } })).toThrow(/^Message\.head: its flexible array is not at the end/);
    const Counted = c.struct("Counted", { n: c.u8, data: c.array(c.u8, "n") });
    expect(from(c.union("Room", { head: Counted, all: c.bytes(4) }), "02070809").head).toEqual({ n: 2, data: [7, 8] });
  });

  test("a count of 2^40 is refused", () => {
    expect(() => from(c.struct("S", { n: c.u64, a: c.array(c.int, "n") }), "0000000000010000")).toThrow(
      /S\.a: .*over the limit/,
    );
  });

  test("overlapping members share bytes, unless one would be followed", () => {
    const at0 = (type) => c.member(type, { offset: 0 });
    expect(hex(c.struct("S", { whole: at0(c.u32), low: at0(c.u8) }), { whole: 0x0201 })).toBe("01020000");
    expect(() => hex(c.struct("S", { n: at0(c.u64), s: at0(c.string) }), {})).toThrow(/overlap/);
  });

  test.each([3, 20_000])("%i records are updated in place, to the sign of a zero", (count) => {
    const Points = c.array(c.struct("P", { x: c.double }), count);
    const stored = Array.from({ length: count }, (_, nth) => ({ x: [-0, Number.NaN, 1.5][nth % 3] }));
    const old = stored.map(() => ({ x: 0 }));
    const [first] = old;
    plainCodecOf(Points, targetOf(linux)).update(new DataView(encode(Points, stored, linux).buffer), 0, old, nowhere);
    expect(old).toEqual(stored);
    expect(old[0]).toBe(first);
  });

  test("only what needs no conversion is blittable", () => {
    expect([Line, c.address, HANDLE, c.bool, BOOL, c.string, c.chars(4)].map((type) => isBlittable(type))).toEqual([
      true,
      true,
      true,
      false,
      false,
      false,
      false,
    ]);
  });
});

describe("unions", () => {
  const Mixed = c.union("Mixed", { i: c.int, at: Point, text: c.string });

  test("one is written with exactly one member", () => {
    expect(hex(Mixed, { i: 7 })).toBe("0700000000000000");
    expect(() => hex(Mixed, {})).toThrow(/exactly one member, got none/);
    expect(() => hex(Mixed, { i: 1, text: null })).toThrow(/exactly one member, got i, text/);
  });

  test("one that was read follows no pointer unasked, and is written back unchanged", () => {
    const value = from(Mixed, "07000000ffffffff");
    expect({ ...value }).toEqual({ i: 7, at: { x: 7, y: -1 } });
    expect(inspect(value)).toBe("{ i: 7, at: { x: 7, y: -1 } }");
    expect(() => value.text).toThrow(/^Mixed\.text: the pointer is not NULL/);
    expect(hex(Mixed, value)).toBe("07000000ffffffff");
  });

  test("a change to one that was read is not lost", () => {
    const value = from(Mixed, "0700000008000000");
    value.at.x = 9;
    expect(hex(Mixed, value)).toBe("0900000008000000");
    expect(value.i).toBe(9);
    value.i = 10;
    expect(value.at).toEqual({ x: 10, y: 8 });
    expect(hex(Mixed, value)).toBe("0a00000008000000");
  });

  test("changes to several members of one that was read add up, in their order", () => {
    const Event = c.union("Event", { type: c.u8, key: c.struct("Key", { type: c.u8, code: c.u8 }) });
    const [first, second] = [from(Event, "0000"), from(Event, "0000")];
    first.key.code = 0x42;
    first.type = 5;
    const { key } = second;
    second.type = 5;
    key.code = 0x42;
    expect([hex(Event, first), hex(Event, second)]).toEqual(["0542", "0542"]);
    expect(() => Object.assign(first, { type: 300 })).toThrow(/^Event\.type: 300 is out of range/);
    expect(first.type).toBe(5);
  });

  test("anonymous members are lifted", () => {
    const anonymous = (type) => c.member(type, { anonymous: true });
    const Halves = c.struct("Halves", { lo: c.u8, hi: c.u8 });
    const Word = c.struct("Word", { kind: c.u16, u: anonymous(c.union("U", { all: c.u16, s: anonymous(Halves) })) });
    expect(hex(Word, { kind: 1, lo: 2, hi: 3, extra: 0 })).toBe("01000203");
    const value = from(Word, "01000203");
    expect(value).toEqual({ kind: 1, all: 0x0302, lo: 2, hi: 3 });
    value.hi = 4;
    expect(hex(Word, value)).toBe("01000204");
    expect(() => hex(Word, { all: 1, lo: 1 })).toThrow(/exactly one/);
  });

  test("a tag selects the member", () => {
    const Event = c.struct("Event", { kind: c.u64, data: c.tagged(Mixed, "kind", { i: 1, at: [2, 3] }) });
    expect(hex(Event, { data: { i: 5 } })).toBe("01000000000000000500000000000000");
    expect(from(Event, "03000000000000000500000006000000")).toEqual({ kind: 3n, data: { at: { x: 5, y: 6 } } });
    expect(() => hex(Event, { kind: 2, data: { i: 5 } })).toThrow("Event.data: the tag 2 selects at, but i is given");
    expect(() => from(Event, "09".padEnd(32, "0"))).toThrow("Event.data: the tag 9 selects no member");
  });
});

describe("text", () => {
  test("it must fit, with its terminator", () => {
    expect(hex(c.chars(4), "é!")).toBe("c3a92100");
    expect(() => hex(c.chars(3), "é!")).toThrow("3 bytes of UTF-8 do not fit in 3 (one is the terminator)");
    expect(hex(c.chars(2, { terminated: false }), "ab")).toBe("6162");
    expect(from(c.chars(2), "616263")).toBe("ab");
  });

  test("each encoding has the target's width and byte order", () => {
    expect(hex(c.chars(3, "wchar"), "😀", "win32-x64")).toBe("3dd800de0000");
    expect(hex(c.chars(2, "wchar"), "😀", "s390x-linux-gnu")).toBe("0001f60000000000");
    expect(hex(c.chars(2, "latin1"), "é")).toBe("e900");
  });

  test("what an encoding cannot carry is refused", () => {
    expect(() => hex(c.chars(8), "a\0b")).toThrow(/embedded NUL at index 1/);
    expect(() => hex(c.chars(8), "\ud800")).toThrow(/U\+D800/);
    expect(() => hex(c.chars(8, "latin1"), "€")).toThrow(/U\+20AC/);
    expect(() => hex(c.chars(8, "klingon"), "")).toThrow(/unknown encoding "klingon"/);
  });

  test("bytes that are not UTF-8 make the round trip, and a byte-order mark stays", () => {
    expect(from(c.chars(8), "61ffc080eda08000")).toBe("a\udcff\udcc0\udc80\udced\udca0\udc80");
    expect(hex(c.chars(3), "a\udcff")).toBe("61ff00");
    expect(from(c.chars(4), "efbbbf00")).toBe("\ufeff");
  });

  test("a list ends in two NULs", () => {
    expect(hex(c.strings(), ["a", "bc"])).toBe("610062630000");
    expect(hex(c.strings(), [])).toBe("0000");
    expect(from(c.strings(8), "6100626300007a00")).toEqual(["a", "bc"]);
    expect(() => hex(c.strings(), ["a", ""])).toThrow(/\[1\]: expected a string that is not empty/);
  });
});

describe("live views", () => {
  const Shape = c.struct("Shape", { id: c.u16, on: c.bits(c.u16, 1), name: c.chars(4), corners: c.array(Point, 2) });

  test("they are the bytes", () => {
    const bytes = new Uint8Array(24);
    const shape = view(Shape, bytes, "s390x-linux-gnu");
    Object.assign(shape, { id: 0x0102, on: 1, name: "ab" });
    shape.corners[1].y = 7;
    expect(Buffer.from(bytes).toString("hex")).toBe(`0102806162${"00".repeat(18)}07`);
    bytes[11] = 3;
    expect(shape).toEqual({
      id: 0x0102,
      on: 1,
      name: "ab",
      corners: [
        { x: 3, y: 0 },
        { x: 0, y: 7 },
      ],
    });
  });

  test("an element is the right one when there are more than an array keeps views of", () => {
    const Grid = c.array(c.array(Point, 90), 100);
    const numbers = Int32Array.from({ length: 18_000 }, (_, index) => index);
    const [grid, line] = [view(Grid, numbers), view(c.array(Point, 9000), numbers)];
    const first = line[1];
    for (const index of [1, 4097, 1, 8193, 89, 90, 40, 0, 8999]) {
      expect([line[index].x, grid[Math.floor(index / 90)][index % 90].y]).toEqual([index * 2, index * 2 + 1]);
    }
    first.x = -1;
    expect([line[1].x, line[4097].x, line[9000], line[-1], line[""], line["1.0"]]).toEqual([
      ...[-1, 8194],
      ...Array(4).fill(undefined),
    ]);
  });

  test("an array is as long as its count says now", () => {
    const List = c.struct("List", { count: c.int, items: c.array(Point, "count") });
    const list = view(List, Int32Array.of(1, 10, 11, 20, 21));
    const { items } = list;
    expect([items.length, items[0].x, items[1]]).toEqual([1, 10, undefined]);
    list.count = 2;
    expect([items.length, items[1].x, items[0].x]).toEqual([2, 20, 10]);
    list.count = 0;
    expect(items[0]).toBeUndefined();
    list.count = 3;
    expect(() => items[0]).toThrow(/^List\.items: it takes at least 24 bytes, and there are only 16/);
  });

  test("a number in an array or a box is checked as a member is", () => {
    const bytes = new Uint8Array(4);
    const [numbers, box] = [view(c.array(c.u16, 2), bytes, linux), view(c.u16, bytes, linux)];
    numbers[1] = 0x0102;
    box.value = 7;
    expect(() => Object.assign(numbers, { 1: 65536 })).toThrow(/\[1\]: 65536 is out of range/);
    expect(() => Object.assign(box, { value: 0.5 })).toThrow(/^u16: expected an integer number, got 0.5/);
    expect([[...bytes], [...numbers], { ...box }]).toEqual([[7, 0, 2, 1], [7, 0x0102], { value: 7 }]);
  });

  test("a box works through a Proxy and as a prototype", () => {
    const box = view(c.int, Int32Array.of(4));
    new Proxy(box, {}).value++;
    expect([Object.create(box).value, box]).toEqual([5, { value: 5 }]);
  });

  test("a value that grows while it is written is refused", () => {
    const Tail = c.struct("Tail", { n: c.int, rest: c.bytes() });
    const bytes = new Uint8Array(300);
    const sizes = [4, 200];
    const value = {
      n: 1,
      get rest() {
        return new Uint8Array(sizes.length > 1 ? sizes.shift() : sizes[0]).fill(9);
      },
    };
    expect(() => Object.assign(view(c.struct("Outer", { tail: Tail }), bytes), { tail: value })).toThrow(RangeError);
    expect(bytes).toEqual(new Uint8Array(300));
  });

  test.each([linux, "s390x-linux-gnu"])("a bit-field takes its whole range and no more on %s", (target) => {
    const Bits = c.struct("Bits", { a: c.bits(c.u8, 3), b: c.bits(c.int, 13), c: c.bits(c.u32, 32) }, { pack: 1 });
    const bytes = new Uint8Array(6);
    const bits = view(Bits, bytes, target);
    for (const value of [
      { a: 7, b: -4096, c: 2 ** 32 - 1 },
      { a: 0, b: 4095, c: 2 ** 31 },
    ]) {
      Object.assign(bits, value);
      for (const bad of [{ a: 8 }, { a: -1 }, { b: 4096 }, { b: -4097 }, { c: 2 ** 32 }, { c: -1 }, { b: 0.5 }]) {
        expect(() => Object.assign(bits, bad)).toThrow(/^Bits\.[abc]: /);
        expect(() => encode(Bits, { ...value, ...bad }, target)).toThrow(/^Bits\.[abc]: /);
      }
      expect([{ ...bits }, decode(Bits, bytes, target), encode(Bits, value, target)]).toEqual([value, value, bytes]);
    }
  });

  test("sorting and reversing move whole records", () => {
    const Points = c.array(Point, 3);
    const points = view(Points, encode(Points, [{ x: 3 }, { x: 1 }, { x: 2 }]));
    expect(points.sort((a, b) => a.x - b.x).map(({ x }) => x)).toEqual([1, 2, 3]);
    expect(points.reverse().map(({ x }) => x)).toEqual([3, 2, 1]);
  });

  test("a bad write names its path and changes nothing", () => {
    const bytes = new Uint8Array(24);
    const shape = view(Shape, bytes);
    expect(() => Object.assign(shape, { id: -1 })).toThrow(/^Shape\.id: -1 is out of range/);
    expect(() => Object.assign(shape.corners, [{ x: 1, y: null }])).toThrow(/^Shape\.corners\[0\]\.y/);
    expect(() => Object.assign(shape.corners, { 2: { x: 1, y: 1 } })).toThrow(/it has 2 elements/);
    expect(() => Object.assign(shape, { typo: 1 })).toThrow(TypeError);
    expect(bytes).toEqual(new Uint8Array(24));
    expect(() => view(Shape, new Uint8Array(23))).toThrow("Shape: it takes 24 bytes, and there are only 23");
  });
});
