import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { c, decode, encode, offsetOf, sizeOf } from "../src/index.ts";
import { GUID, SYSTEM_PROCESS_INFORMATION, tchar } from "../src/win32.ts";

const seeded = { seed: 5, numRuns: 300 };
const hex = (bytes) => Buffer.from(bytes).toString("hex");

describe("GUID", () => {
  const text = "00112233-4455-6677-8899-aabbccddeeff";

  test("its first three groups are numbers in the target's byte order", () => {
    expect(hex(encode(GUID, text, "win32-x64"))).toBe("33221100554477668899aabbccddeeff");
    expect(hex(encode(GUID, text, "s390x-linux-gnu"))).toBe("00112233445566778899aabbccddeeff");
  });

  test("any 16 bytes come back from each spelling of their text", () => {
    const spelled = (bytes) => {
      const read = decode(GUID, bytes, "s390x-linux-gnu");
      expect(read).toBe(hex(bytes).replace(/^(.{8})(.{4})(.{4})(.{4})/, "$1-$2-$3-$4-"));
      for (const spelling of [read, read.toUpperCase(), `{${read}}`]) {
        expect(encode(GUID, spelling, "s390x-linux-gnu")).toEqual(bytes);
      }
    };
    fc.assert(fc.property(fc.uint8Array({ minLength: 16, maxLength: 16 }), spelled), seeded);
  });

  test("text with one edit is refused, unless it still spells what is stored", () => {
    const piece = fc.oneof(fc.constantFrom("", "-", "{", "}", "\n", " ", "g", "+", "٣", "0", "F"), fc.string());
    const edited = (whole, at, removed, added) => {
      const given = whole.slice(0, at) + added + whole.slice(at + removed);
      let bytes: Uint8Array;
      try {
        bytes = encode(GUID, given);
      } catch (error) {
        expect(error.message).toMatch(/^GUID: expected a GUID such as /);
        return;
      }
      const stored = decode(GUID, bytes);
      expect([stored, `{${stored}}`]).toContain(given.toLowerCase());
    };
    fc.assert(fc.property(fc.constantFrom(text, `{${text}}`), fc.nat(38), fc.nat(2), piece, edited), seeded);
  });

  test("what is not text is refused with its path", () => {
    expect(() => encode(c.struct("S", { id: GUID }), { id: 7 })).toThrow(/^S\.id: expected a GUID .*, got 7$/);
  });
});

test("SYSTEM_PROCESS_INFORMATION has the sizes of 64- and 32-bit Windows", () => {
  const facts = (target) => [
    sizeOf(SYSTEM_PROCESS_INFORMATION, target),
    offsetOf(SYSTEM_PROCESS_INFORMATION, "UniqueProcessId", target),
  ];
  expect(facts("x86_64-windows-msvc")).toEqual([256, 80]);
  expect(facts("i686-windows-msvc")).toEqual([184, 68]);
});

test("tchar follows its character set, and refuses another", () => {
  expect(["ansi", "unicode"].map((charset) => sizeOf(tchar(charset).TCHAR))).toEqual([1, 2]);
  expect(() => tchar("auto")).toThrow('tchar: expected "ansi" or "unicode", got "auto"');
});
