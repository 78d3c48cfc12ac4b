// UTF-8 is converted by our own machine code where that is faster. The runtime's converters are its judge.
import assert from "node:assert/strict";
import { c } from "@offsetof/layout-core";
import { seeded } from "@offsetof/toolchain/fuzz/random";
import { bind, named } from "../binding.ts";

/** The first and last of each range of bytes that UTF-8 treats alike. */
const edges = [
  0x41, 0x7f, 0x80, 0x8f, 0x90, 0x9f, 0xa0, 0xbf, 0xc0, 0xc1, 0xc2, 0xdf, 0xe0, 0xed, 0xef, 0xf0, 0xf4, 0xf5, 0xf8,
  0xff,
];
const followers = [0x41, 0x80, 0xbf, 0xc2];

const isSurrogate = (code: number): boolean => code >= 0xd800 && code < 0xe000;

export const utf8Cases = named({
  "every code point crosses as UTF-8, in both directions"(context) {
    const { strcpy } = context.api.dlopen(
      { name: "c" },
      { strcpy: { args: [c.address, c.string], returns: c.string } },
    ).symbols;
    const bytes = Buffer.alloc(512);
    for (let first = 1; first < 0x110000; first += 63) {
      const codes = Array.from({ length: 63 }, (_, nth) => first + nth);
      const text = String.fromCodePoint(...codes.filter((code) => code < 0x110000 && !isSurrogate(code)));
      const back = strcpy(bytes, text);
      const isRight = back === text && bytes.subarray(0, bytes.indexOf(0)).equals(Buffer.from(text));
      assert(isRight, `from U+${first.toString(16)}`);
    }
  },

  "bytes that are no UTF-8 are told from those that are, and come back as they were"(context) {
    const { own_same } = bind(context, { own_same: { args: [c.address], returns: c.string } });
    const { strcpy } = context.api.dlopen({ name: "c" }, { strcpy: { args: [c.address, c.string] } }).symbols;
    const [lenient, back] = [new TextDecoder(), Buffer.alloc(2048)];
    const tails = [[], ...followers.flatMap((third) => [[third], ...followers.map((fourth) => [third, fourth])])];
    const sequences = edges.flatMap((first) =>
      edges.flatMap((second) => tails.map((tail) => [first, second, ...tail])),
    );
    for (const [nth, sequence] of sequences.entries()) {
      const start = Buffer.alloc(nth % 11 ? 12 : 1100, "-");
      const bytes = Buffer.concat([start, Buffer.from(sequence)]);
      const [text, expected] = [own_same(Buffer.concat([bytes, Buffer.of(0)])) as string, lenient.decode(bytes)];
      const place = Buffer.from(sequence).toString("hex");
      if (expected.includes("\ufffd")) assert.match(text, /[\udc80-\udcff]/u, place);
      else assert.equal(text, expected, place);
      strcpy(back, text);
      assert(back.subarray(0, back.indexOf(0)).equals(bytes), place);
    }
  },

  "mixed text leaves the arguments beside it as they were"(context) {
    const table = {
      memcpy: { args: [c.address, c.string, c.size_t] },
      strcmp: { args: [c.string, c.ptr(c.array(c.u8))], returns: c.int },
    } as const;
    const { memcpy, strcmp } = context.api.dlopen({ name: "c" }, table).symbols;
    const random = seeded(8, 0);
    for (let round = 0; round < 2000; round++) {
      const alphabet = ["a", "\x7f", "\x80", "\u07ff", "\u0800", "\u8061", "\uffff", "😀"].filter(() =>
        random.chance(0.4),
      );
      const start = "x".repeat(random.pick([0, 0, 15, 16, 1000]));
      const text = start + Array.from({ length: random.between(0, 140) }, () => random.pick(alphabet) ?? "y").join("");
      const expected = Buffer.from(`${text}\0`);
      const copied = Buffer.alloc(expected.length, 1);
      memcpy(copied, text, copied.length);
      assert.deepEqual([copied, strcmp(text, [...expected])], [expected, 0], JSON.stringify(text));
    }
  },
});
