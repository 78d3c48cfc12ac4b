import { describe, expect, it } from "vitest";
import { c, decode, encode, sizeOf, view } from "../src/index.ts";

const Point = c.struct("Point", { x: c.i8, y: c.i8 });
const pointsOf = (...xs) => view(c.array(Point, xs.length), Int8Array.from(xs.flatMap((x) => [x, -x])));

describe("a live array", () => {
  it.each([
    ["shift"],
    ["pop"],
    ["push", 4],
    ["unshift", 0],
    ["splice", 0, 1],
    ["splice", 1, 0, 9],
    ["splice", 0, 2, 9, 300],
    ["fill", 300],
  ])("is unchanged when %s throws", (method, ...args) => {
    const numbers = view(c.array(c.u8, 3), Uint8Array.of(1, 2, 3));
    expect(() => numbers[method](...args)).toThrow(RangeError);
    expect([...numbers]).toEqual([1, 2, 3]);
  });

  it("runs the methods that keep its length as an Array does", () => {
    const [points, plain] = [pointsOf(1, 2, 3, 4), [1, 2, 3, 4].map((x) => ({ x, y: -x }))];
    for (const run of [
      (it) => it.splice(0, 2, it[1], it[0]),
      (it) => it.copyWithin(1, 0, 2),
      (it) => it.fill(it[3], -3, -1),
      (it) => it.push(),
    ]) {
      expect(JSON.stringify([run(points), points])).toBe(JSON.stringify([run(plain), plain]));
    }
  });

  it("refuses a swap of live records before it loses one", () => {
    const points = pointsOf(1, 2);
    const line = view(c.struct("Line", { from: Point, to: Point }), Int8Array.of(1, 1, 2, 2));
    expect(() => ([points[0], points[1]] = [points[1], points[0]])).toThrow(/\[0\]: .*\[1\] is the same memory/);
    expect(() => ([line.from, line.to] = [line.to, line.from])).toThrow("Line.from: Line.to is the same memory");
    [line.from, line.to] = [{ ...line.to }, { ...line.from }];
    points[0] = line.from;
    expect([line.from.x, line.to.x, points[0].y, points[1].y]).toEqual([2, 1, 2, -2]);
  });

  it("refuses a swap of shallow copies, whose own records are still live", () => {
    const lines = view(c.array(c.struct("Line", { ends: c.array(Point, 1) }), 2), Int8Array.of(1, 1, 2, 2));
    expect(() => ([lines[0], lines[1]] = [{ ...lines[1] }, { ...lines[0] }])).toThrow("is the same memory");
    lines[0] = { ...lines[0] };
    expect(lines.map(({ ends }) => ends[0].x)).toEqual([1, 2]);
  });
});

describe("a trailing array with a count", () => {
  it.each([0, 1])("declared as [%d] keeps C's size, and has as many elements as its count", (declared) => {
    const Run = c.struct("Run", { n: c.u8, items: c.member(c.array(c.u8, declared), { count: "n" }) });
    const bytes = encode(Run, { items: [7, 8, 9] });
    expect([sizeOf(Run), [...bytes], encode(Run, { items: [] }).length]).toEqual([
      1 + declared,
      [3, 7, 8, 9],
      1 + declared,
    ]);
    expect([decode(Run, bytes), [...view(Run, bytes).items]]).toEqual([{ n: 3, items: [7, 8, 9] }, [7, 8, 9]]);
    expect(() => decode(Run, bytes.subarray(0, 3))).toThrow("it takes at least 4 bytes");
  });

  it("may be text that is counted in bytes", () => {
    const text = c.chars(1, { encoding: "utf16le", terminated: false });
    const Name = c.struct("Name", { size: c.u16, name: c.member(text, { count: { member: "size", unit: "bytes" } }) });
    expect(decode(Name, encode(Name, { name: "abc" }))).toEqual({ size: 6, name: "abc" });
  });

  it("must be the last member", () => {
    const Run = c.struct("Run", { items: c.member(c.bytes(1), { count: "n" }), n: c.u8 });
    expect(() => encode(Run, {})).toThrow(/Run\.items.*the last member of a struct/);
  });
});

describe("a record that was read goes back with the same bytes", () => {
  const Name = c.struct("Name", { id: c.chars(4), n: c.u8 });
  const bytesOf = (text) => new TextEncoder().encode(text);

  it.each([
    ["full text", Name, "ABCD\x01"],
    ["bytes past a NUL", Name, "A\0CD\x01"],
    ["a NUL first", Name, "\0B\0\0\x01"],
    ["UTF-16", c.struct("Wide", { id: c.chars(3, "utf16") }), "A\0\0\0\0B"],
    ["nested records", c.struct("Outer", { names: c.array(Name, 2) }), "ABCD\x01E\0G\0\x02"],
    ["rows of text", c.struct("Rows", { rows: c.array(c.chars(3), 2) }), "ABC\0E\0"],
    ["a counted record", c.struct("Run", { id: c.chars(2), n: c.u8, items: c.array(c.u8, "n") }), "\0B\x01C"],
    [
      "a tagged union",
      c.struct("Tagged", { tag: c.u8, it: c.tagged(c.union("It", { id: c.chars(2) }), "tag", { id: 1 }) }),
      "\x01AB",
    ],
  ])("%s", (_, type, text) => {
    expect(encode(type, decode(type, bytesOf(text)))).toEqual(bytesOf(text));
  });

  it("but for the members that were changed", () => {
    const name = decode(Name, bytesOf("A\0CD\x01"));
    expect(encode(Name, { ...name, n: 3 })).toEqual(bytesOf("A\0CD\x03"));
    expect(encode(Name, Object.assign(name, { n: 2 }))).toEqual(bytesOf("A\0CD\x02"));
    expect(encode(Name, Object.assign(name, { id: "B" }))).toEqual(bytesOf("B\0\0\0\x02"));
  });

  it("and equals a literal unless a copy would lose bytes", () => {
    expect(decode(Name, bytesOf("ABCD\x01"))).toStrictEqual({ id: "ABCD", n: 1 });
    expect(() => encode(Name, { ...decode(Name, bytesOf("ABCD\x01")) })).toThrow("do not fit");
    expect(JSON.stringify(decode(Name, bytesOf("A\0CD\x01")))).toBe('{"id":"A","n":1}');
  });

  it("from a view too", () => {
    expect(encode(Name, view(Name, bytesOf("A\0CD\x01")))).toEqual(bytesOf("A\0CD\x01"));
  });

  it("and a copy keeps the pointer of an anonymous union whole", () => {
    const Data = c.union("Data", { code: c.i32, text: c.string });
    const Event = c.struct("Event", { kind: c.i64, data: c.member(Data, { anonymous: true }) });
    const words = (value) => [...new Int32Array(encode(Event, value, "x86_64-linux-gnu").buffer)];
    const read = (...given) => decode(Event, Int32Array.from(given), "x86_64-linux-gnu");
    const event = read(1, 0, 5, 6);
    expect(words({ ...event, kind: 2 })).toEqual([2, 0, 5, 6]);
    expect(words(Object.assign({}, event))).toEqual([1, 0, 5, 6]);
    expect(words({ ...event, code: 7 })).toEqual([1, 0, 7, 0]);
    expect(words({ ...event, text: null })).toEqual([1, 0, 0, 0]);
    expect(read(1, 0, 5, 0)).toStrictEqual({ kind: 1n, code: 5 });
  });
});
