// Converting between UTF-16 and UTF-8 ourselves. V8 copies UTF-16 much faster than it converts UTF-8. It also replaces
// invalid text silently, which would take a second pass to notice. The code here overwrites the argument registers and
// the temporaries.
import type { Assembler, Register } from "./assembler.ts";

/** `encodeUtf8` may read so many bytes after its text, and write half as many. */
export const OVERRUN = 32;

/** `encodeUtf8` gives up if this many units remain at the first that is not ASCII, since V8 is then as fast. */
const MOST_MIXED = 128;

/**
 * Converts the units from the second argument register to the terminator at `end`, into bytes at the first. It jumps to
 * `ascii` if there is a byte for each unit, to `long` if it gives up, and to `refused` at a NUL or half a surrogate pair.
 * Otherwise it leaves the first argument register at the terminator that it wrote.
 */
export function encodeUtf8(asm: Assembler, end: Register, exits: Record<"ascii" | "long" | "refused", string>): void {
  const [out, next, unit, sixBits] = asm.registers.args;
  const [value, low] = asm.registers.temporaries;
  /** Stores a byte: `lead`, plus six bits of `unit` from the bit `first`. */
  const put = (at: number, lead: number, first: number): void => {
    asm.shift(value, unit, -first);
    asm.combine("and", value, sixBits);
    asm.move(value, value, lead);
    asm.store(1, out, at, value);
  };
  const putAll = (size: number, lead: number): void => {
    for (let at = 0; at < size; at++) put(at, at ? 0x80 : lead, (size - 1 - at) * 6);
    asm.move(out, out, size);
    asm.jump("encode.next");
  };

  asm.label("encode.ascii");
  asm.narrow(out, next);
  asm.findStops("nonAscii", 16, value, out);
  asm.move(out, out, 16);
  asm.move(next, next, 32);
  asm.jumpIf("zero", value, "encode.ascii");
  asm.firstStop(value);
  asm.move(value, value, -16);
  for (const pointer of [out, next, next]) asm.combine("add", pointer, value);
  asm.move(value, end);
  asm.combine("sub", value, next);
  asm.jumpIf("zero", value, exits.ascii);
  asm.set(sixBits, 63);
  asm.jumpIfBelow(value, MOST_MIXED * 2, "encode.unit");
  asm.jump(exits.long);

  asm.label("encode.two");
  putAll(2, 0xc0);
  asm.label("encode.one");
  asm.store(1, out, 0, unit);
  asm.move(out, out, 1);
  asm.label("encode.next");
  asm.move(next, next, 2);
  asm.label("encode.unit");
  asm.load(2, unit, next, 0);
  asm.move(value, unit, -1);
  asm.jumpIfBelow(value, 0x7f, "encode.one");
  asm.jumpIfBelow(value, 0x7ff, "encode.two");
  asm.jumpIf("zero", unit, "encode.done");
  asm.shift(value, unit, -11);
  asm.move(value, value, -(0xd800 >> 11));
  asm.when("nonzero", value, () => putAll(3, 0xe0));
  asm.move(next, next, 2);
  asm.load(2, low, next, 0);
  for (const [half, first] of [
    [unit, 0xd800],
    [low, 0xdc00],
  ] as const) {
    asm.shift(value, half, -10);
    asm.move(value, value, -(first >> 10));
    asm.jumpIf("nonzero", value, exits.refused);
  }
  asm.shift(unit, unit, 10);
  asm.combine("add", unit, low);
  asm.set(value, (0xd800 << 10) + 0xdc00 - 0x10000);
  asm.combine("sub", unit, value);
  putAll(4, 0xf0);
  asm.label("encode.done");
  asm.store(1, out, 0, unit);
  asm.combine("sub", next, end);
  asm.jumpIf("nonzero", next, exits.refused);
}

/**
 * `ptrdiff_t decodeUtf8(char16_t *out, const char *text, size_t size)`: the units written, or -1 if the text is not
 * valid. A terminator must follow the text. There must be room for `size + 1` units, in case another thread changes it.
 */
export function decodeUtf8(asm: Assembler): void {
  const { args, results, saved, temporaries } = asm.registers;
  const [out, next, end, code] = args;
  const [value, byte] = temporaries;
  const [start] = saved;
  const add = (to: Register, constant: number): void => {
    asm.set(value, Math.abs(constant));
    asm.combine(constant < 0 ? "sub" : "add", to, value);
  };
  /** Removes the length marker from `code` and appends a continuation byte. A value below `least` is an overlong form. */
  const takeSixBits = (marker: number, least: number): void => {
    add(code, -marker);
    asm.load(1, byte, next, 0);
    asm.move(next, next, 1);
    asm.move(byte, byte, -0x80);
    asm.shift(value, byte, -6);
    asm.jumpIf("nonzero", value, "decode.invalid");
    asm.shift(code, code, 6);
    asm.combine("add", code, byte);
    asm.jumpIfBelow(code, least, "decode.invalid");
  };
  asm.routine("decodeUtf8", 0, () => {
    asm.move(start, out);
    asm.combine("add", end, next);
    asm.jump("decode.next");

    asm.label("decode.put");
    asm.store(2, out, 0, code);
    asm.move(out, out, 2);
    asm.label("decode.next");
    asm.move(value, end, -1);
    asm.combine("sub", value, next);
    asm.jumpIf("negative", value, "decode.done");
    asm.load(1, code, next, 0);
    asm.move(next, next, 1);
    asm.jumpIfBelow(code, 0x80, "decode.put");
    asm.jumpIfBelow(code, 0xc0, "decode.invalid");
    takeSixBits(0xc0, 0x80);
    asm.jumpIfBelow(code, 0x800, "decode.put");
    takeSixBits(0x800, 0x800);
    asm.jumpIfBelow(code, 0xd800, "decode.put");
    asm.jumpIfBelow(code, 0xe000, "decode.invalid");
    asm.jumpIfBelow(code, 0x10000, "decode.put");
    takeSixBits(0x10000, 0x10000);
    asm.jumpIfBelow(code, 0x110000, "decode.pair");
    asm.label("decode.invalid");
    asm.set(results[0], 0);
    asm.move(results[0], results[0], -1);
    asm.leave();

    asm.label("decode.pair");
    asm.shift(byte, code, -10);
    add(byte, 0xd800 - (0x10000 >> 10));
    asm.store(2, out, 0, byte);
    asm.move(out, out, 2);
    asm.set(value, 0x3ff);
    asm.combine("and", code, value);
    add(code, 0xdc00);
    asm.jump("decode.put");

    asm.label("decode.done");
    asm.combine("sub", out, start);
    asm.shift(results[0], out, -1);
  });
}
