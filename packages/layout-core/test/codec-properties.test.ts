// Properties of the codecs, over the same random types that the compilers judge.
import { c, decode, encode, layoutOf, sizeOf, targetOf, targets, view } from "@offsetof/layout-core";
import { fieldsOf } from "@offsetof/layout-core/layout/extent";
import { scalarOf } from "@offsetof/layout-core/layout/scalars";
import { storageOf } from "@offsetof/layout-core/types/resolve";
import { partsOf } from "@offsetof/toolchain/clang-differences";
import { seeded } from "@offsetof/toolchain/fuzz/random";
import { randomType } from "@offsetof/toolchain/fuzz/random-type";
import { hasValue, integerFrom, randomValue } from "@offsetof/toolchain/fuzz/random-value";
import { layersOf } from "@offsetof/toolchain/print-record";
import fc from "fast-check";
import { expect, test } from "vitest";

const check = (property, numRuns = 600) => fc.assert(property, { seed: 20260101, numRuns });

function isLaidOut(type, target) {
  try {
    return sizeOf(type, target) < 4096 && hasValue(type, target);
  } catch {
    return false;
  }
}

const cases = fc
  .tuple(fc.nat(), fc.constantFrom(...targets))
  .map(([seed, target]) => {
    const random = seeded(seed, 0);
    return { random, target, type: randomType(random, target) };
  })
  .filter(({ type, target }) => isLaidOut(type, target));
const noise = fc.uint8Array({ minLength: 1, maxLength: 64 });
const filled = (size, pattern) => Uint8Array.from({ length: size }, (_, index) => pattern[index % pattern.length]);

/** As much of `value` as `written` names: a union is read with every member, and what was left out as zeros. */
function asWritten(value, written) {
  if (typeof written !== "object" || written === null) return value;
  if ("length" in written && typeof value.slice === "function")
    return value.slice(0, written.length).map((element, index) => asWritten(element, written[index]));
  return Object.fromEntries(Object.keys(written).map((key) => [key, asWritten(value[key], written[key])]));
}

function overlapsFloat(type, target, overlaps = false) {
  const stored = storageOf(type, target);
  if (stored.kind === "scalar") return overlaps && scalarOf(stored, target).class === "float";
  const isLayered = stored.kind === "struct" && layersOf(stored, target).length > 1;
  return partsOf(stored).some((part) => overlapsFloat(part, target, overlaps || isLayered));
}

test("decode undoes encode, and what was decoded encodes to the same bytes", () => {
  check(
    fc.property(cases, ({ random, type, target }) => {
      const value = randomValue(random, type, target);
      const bytes = encode(type, value, target);
      expect(asWritten(decode(type, bytes, target), value)).toEqual(value);
      // A float that overlaps another member is read from bits that a number may not hold, such as a NaN's.
      if (overlapsFloat(type, target)) return;
      expect(encode(type, decode(type, bytes, target), target).subarray(0, bytes.length)).toEqual(bytes);
    }),
  );
});

test("writing one member changes no other member's bits", () => {
  let written = 0;
  check(
    fc.property(cases, noise, fc.bigInt(), ({ random, type, target }, pattern, bits) => {
      const record = storageOf(type, target);
      if (!("members" in record)) return;
      const layout = layoutOf(type, target);
      for (const [index, { member }] of fieldsOf(record, target).entries()) {
        const { bitOffset, bitWidth, size } = layout.members[index];
        if (size === 0 || !hasValue(member.type, target)) continue;
        const before = filled(layout.size, pattern);
        const after = before.slice();
        const value = bitWidth
          ? integerFrom(bits, scalarOf(member.type, target), bitWidth)
          : randomValue(random, member.type, target);
        const live = view(type, after, target);
        live[member.name] = value;
        if (bitWidth) expect(live[member.name]).toBe(value);
        for (let bit = bitOffset; bit < bitOffset + (bitWidth ?? size * 8); bit++) {
          const mask = 1 << (target.littleEndian ? bit % 8 : 7 - (bit % 8));
          before[bit >> 3] |= mask;
          after[bit >> 3] |= mask;
        }
        expect(after).toEqual(before);
        written++;
      }
    }),
    400,
  );
  expect(written).toBeGreaterThan(500);
});

test("any bytes decode to a value or to an error that names the type", () => {
  const Tail = c.struct("Tail", {
    n: c.i64,
    items: c.array(c.union("U", { s: c.string, t: c.chars(3, "utf32") }), "n"),
  });
  const awkward = fc.constantFrom(
    Tail,
    c.struct("Text", { n: c.u8, text: c.chars("n", "utf16") }),
    c.struct("Ends", { n: c.u8, list: c.array(c.u16, { terminated: true }) }),
    c.struct("List", { n: c.u8, list: c.strings() }),
  );
  const types = fc.oneof(cases, fc.record({ type: awkward, target: fc.constantFrom(...targets) }));
  check(
    fc.property(types, noise, fc.nat(300), ({ type, target }, pattern, size) => {
      try {
        JSON.stringify(decode(type, filled(size, pattern), target), (_, value) =>
          typeof value === "bigint" ? `${value}` : value,
        );
      } catch (error) {
        expect(error.message).toMatch(
          /^\w+(<.+>)?[\w.[\]]*: (it takes|the pointer is not NULL|a count of|its count is|0x\w+ at index)/,
        );
      }
    }),
    2000,
  );
});

test("any bytes without a NUL are UTF-8 text that encodes to them again", () => {
  const byte = fc.oneof(
    fc.integer({ min: 1, max: 255 }),
    fc.constantFrom(0x80, 0xa0, 0xbf, 0xc2, 0xe0, 0xed, 0xf0, 0xf4),
  );
  check(
    fc.property(fc.array(byte, { maxLength: 80, size: "max" }), (list) => {
      const bytes = Uint8Array.from([...list, 0]);
      expect(encode(c.chars(), decode(c.chars(), bytes))).toEqual(bytes);
    }),
  );
});

test("UTF-8 and UTF-16 are the runtime's own", () => {
  check(
    fc.property(
      fc.string({ unit: "binary", maxLength: 60, size: "max" }).filter((text) => !text.includes("\0")),
      (text) => {
        for (const encoding of ["utf8", "utf16le"]) {
          const bytes = new Uint8Array(Buffer.from(`${text}\0`, encoding));
          expect(encode(c.chars(undefined, encoding), text)).toEqual(bytes);
          expect(decode(c.chars(undefined, encoding), bytes)).toBe(text);
        }
      },
    ),
  );
});

test("a long double is rounded as a bigint of its significand is, at each edge of a double's range too", () => {
  const formats = fc.constantFrom(["linux-x64", 63, 64n], ["linux-arm64", 112, 112n]);
  // Few bits below a double's make ties, and all ones make carries.
  const tails = fc.constantFrom(0n, 1n, -1n);
  const exponents = fc.oneof(fc.integer({ min: -1022, max: -930 }), fc.integer({ min: 1010, max: 1023 }), fc.nat(9));
  const heads = fc.oneof(fc.bigInt(0n, 2n ** 53n - 1n), fc.constant(2n ** 53n - 1n));
  check(
    fc.property(formats, heads, tails, exponents, fc.boolean(), (format, head, tail, exponent, isNegative) => {
      const [target, fractionBits, storedBits] = format;
      const rest = fractionBits - 53;
      const significand = ((2n ** 53n + head) << BigInt(rest)) | BigInt.asUintN(rest, tail);
      const top = BigInt((isNegative ? 0x8000 : 0) + 16383 + exponent);
      const bytes = encode(c.u128, (top << storedBits) | BigInt.asUintN(Number(storedBits), significand), target);
      const power = exponent < 0 ? 1 / Number(1n << BigInt(-exponent)) : Number(1n << BigInt(exponent));
      const expected = (Number(significand) / Number(1n << BigInt(fractionBits))) * power;
      return decode(c.longdouble, bytes, target) === (isNegative ? -expected : expected);
    }),
    3000,
  );
});

test("every number is a long double exactly", () => {
  check(
    fc.property(fc.double(), fc.constantFrom(...targets), (value, target) =>
      Object.is(decode(c.longdouble, encode(c.longdouble, value, target), target), value),
    ),
    3000,
  );
});

function unlessRefused(make, message) {
  try {
    return make();
  } catch (error) {
    expect(error.message).toMatch(message);
    return undefined;
  }
}

const hostile = fc.oneof(
  fc.string({ unit: "binary", minLength: 1 }),
  fc.constantFrom(
    "__proto__",
    "constructor",
    "class",
    "toString",
    "length",
    "bytes",
    "value",
    "then",
    "é$",
    '"]; globalThis.ran = 1; //',
    "*/ globalThis.ran = 1 /*",
    "\u2028globalThis.ran = 1",
    "</script>",
  ),
);

test("a name is data in generated code, or is refused", () => {
  check(
    fc.property(hostile, hostile, (name, key) => {
      const members = Object.fromEntries([
        [key, c.u8],
        ["other", c.chars(2)],
      ]);
      const type = unlessRefused(() => c.array(c.struct(name, members), 1), /cannot be a name here/);
      if (!type) return;
      const bytes = encode(type, [
        Object.fromEntries([
          [key, 7],
          ["other", "a"],
        ]),
      ]);
      expect([[...bytes], decode(type, bytes)[0][key], view(type, bytes)[0][key], globalThis.ran]).toEqual([
        [7, 97, 0],
        7,
        7,
        undefined,
      ]);
    }),
  );
});

test("any text is a target that it names, or is refused", () => {
  const word = fc.constantFrom(
    "x86_64",
    "x64",
    "arm64",
    "arm",
    "linux",
    "gnu",
    "gnux32",
    "musl",
    "pc",
    "win32",
    "darwin",
    ".*",
    "",
  );
  const spelling = fc.oneof(
    hostile,
    fc.array(word, { maxLength: 4 }).map((words) => words.join("-")),
  );
  check(
    fc.property(spelling, (text) => {
      const target = unlessRefused(() => targetOf(text), /^unknown target /);
      if (!target) return;
      expect(text).toMatch({ x86_64: /x86_64|x64/, aarch64: /arm64/, armv7: /arm\b/ }[target.arch]);
      expect(text).toMatch({ linux: /linux(?!.*gnux32)/, windows: /win32/, darwin: /darwin/ }[target.os]);
    }),
    5000,
  );
});
