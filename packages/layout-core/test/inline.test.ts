import { expect, test } from "vitest";
import { shared, toRead, toWrite } from "../src/codec/inline.ts";
import { c } from "../src/index.ts";

const Point = c.struct("Point", { x: c.int });
const makers = [
  () => c.bytes(4),
  () => c.bytes(5),
  () => c.bytes({ terminated: true }),
  () => c.chars(4),
  () => c.chars(4, "utf16"),
  () => c.chars(4, { terminated: false }),
  () => c.strings(4),
  () => c.text("utf16"),
  () => c.text("utf16", { prefixed: true }),
  () => c.text("utf16", { bytes: true }),
  () => c.array(c.int, 4),
  () => c.vector(c.int, 4),
  () => c.array(c.int, { arg: 1 }),
  () => c.array(c.int, { arg: 1, unit: "bytes" }),
  () => c.array(c.array(c.int, 4), 4),
  () => c.array(c.array(c.int, 3), 4),
  () => c.ptr(Point),
  () => c.out(Point),
  () => c.ref(Point),
  () => c.pointer(Point),
  () => c.pointer(Point, { const: true }),
  () => c.owned(c.ptr(Point)),
];

test("equal types are exchanged for one, and unequal ones never are", () => {
  const first = makers.map((make) => shared(make()));
  expect(new Set(first).size).toBe(makers.length);
  for (const [index, make] of makers.entries()) expect(shared(make())).toBe(first[index]);
});

test("old lengths are forgotten", () => {
  const first = shared(c.array(c.float, 1));
  for (let length = 2; length < 100; length++) shared(c.array(c.float, length));
  expect(shared(c.array(c.float, 1))).not.toBe(first);
});

test("one stand-in reads every length, and writes only a value that fills it", () => {
  const { type } = toRead(c.array(Point, 2));
  expect(toRead(c.array(Point, 900)).type).toBe(type);
  expect(toWrite(c.array(Point, 1), [{}])).toEqual({ type, count: 1 });
  expect(toWrite(c.array(Point, 2), [{}]).count).toBeUndefined();
});
