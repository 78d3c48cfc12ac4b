import { expect, it } from "vitest";
import { c } from "../src/index.ts";

it.each([
  ["MB(x) x * 1024 * 1024", 4096, 2n ** 32n],
  ["NEXT(x) x + 1", 2 ** 31 - 1, 2n ** 31n],
  ["BEFORE(x) x - 2", -(2 ** 31) + 1, -(2n ** 31n) - 1n],
  ["NEGATED(x) -x", -(2 ** 31), 2n ** 31n],
  ["PAGES(x) x << 12", 2 ** 20, 2n ** 32n],
  ["PAGES(x) x << 12", -(2 ** 19) - 1, -(2n ** 31n) - 4096n],
])("%s refuses to overflow an int for %d, and takes a bigint", (definition, argument, exact) => {
  expect(() => c.macro(definition)(argument)).toThrow("overflows an int: pass a bigint");
  expect(c.macro(definition)(BigInt(argument))).toBe(exact);
});

it("a macro refuses to overflow 64 bits", () => {
  expect(() => c.macro("TWICE(x) x * 2")(2n ** 62n)).toThrow("TWICE: the arithmetic overflows 64 bits");
});

it("what C defines still wraps", () => {
  expect(c.macro("BIT(n) 1 << n")(31)).toBe(-(2 ** 31));
  expect(c.macro("CLAMP(x) x & (1 << 31) - 1")(-1)).toBe(2 ** 31 - 1);
  expect(c.macro("HASH(x) x * 2654435761u")(2)).toBe(1013904226);
  expect(c.macro("BYTE(x) (int8_t)x")(200)).toBe(-56);
});

it("a number from 2^31 is refused only where C's result depends on how it is written", () => {
  expect(c.macro("HIGH(x) x >> 16 & 0xffff")(0xfedcba98)).toBe(0xfedc);
  expect(c.macro("FAILED(x) (int)x < 0")(0x80004005)).toBe(1);
  const least = c.macro("MIN(a, b) a < b ? a : b");
  expect([least(1, 3e9), least(-1, 3000000000n)]).toEqual([1, -1n]);
  expect(() => least(-1, 3e9)).toThrow("MIN: C gives -1 if 3000000000 is written in decimal, and 3000000000 if in hex");
});
