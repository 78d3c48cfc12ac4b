// Text takes other paths as it grows, and is searched many bytes at a time. Each length must give the same answers.
import assert from "node:assert/strict";
import { c } from "@offsetof/layout-core";
import { bind, named } from "../binding.ts";

const lengths = [
  ...Array.from({ length: 700 }, (_, length) => length),
  1021,
  1022,
  1023,
  1024,
  2047,
  2048,
  2049,
  4095,
  4097,
  70_000,
  600_000,
];
const encodings = [
  [c.string, "utf8"],
  [c.string16, "utf16le"],
] as const;

/** Text of a length with something else in one place, which moves with the length. */
function withOne(length: number, other: string): string {
  const index = Math.floor(length * ((length % 7) / 6));
  return "x".repeat(index) + other + "y".repeat(length - index);
}

export const longTextCases = named({
  "text of each length crosses whole, in both directions"(context) {
    for (const [type, encoding] of encodings) {
      const Other = c.struct("Other", { text: type });
      const { same, owned, member } = bind(context, {
        same: { symbol: "own_same", args: [type], returns: type },
        owned: { symbol: "own_same", args: [c.owned(type)], returns: c.owned(type) },
        member: { symbol: "own_same", args: [c.ptr(Other)], returns: c.ptr(Other) },
      });
      const { ofBytes } = bind(context, { ofBytes: { symbol: "own_same", args: [c.address], returns: type } });
      for (const length of lengths) {
        for (const other of ["", "é", "😀", "\u0100", "\ufffd", "\ufeff"]) {
          const text = withOne(length, other);
          const bytes = Buffer.from(`${"-".repeat(length % 3)}${text}\0`, encoding);
          const start = bytes.length - Buffer.byteLength(`${text}\0`, encoding);
          const results = [same(text), owned(text), member({ text })?.text, ofBytes(bytes.subarray(start))];
          assert(
            results.every((result) => result === text),
            `${encoding}, ${length} and ${JSON.stringify(other)}`,
          );
        }
      }
    }
  },

  "text of each length comes back from a buffer"(context) {
    for (const [type, encoding] of encodings) {
      const Buffered = c.out(c.chars({ arg: 2 }, encoding === "utf8" ? "utf8" : "utf16"));
      const table = { memcpy: { args: [Buffered, type, c.size_t] } } as const;
      const { memcpy } = context.api.dlopen({ name: "c" }, table).symbols;
      for (const length of lengths.slice(1)) {
        // Its count is taken for bytes by C, which for UTF-16 fills the first half of the buffer.
        const [text, box] = [withOne(length * 2 - 1, "é"), { value: "" }];
        const size = Buffer.byteLength(text, encoding);
        memcpy(box, text, size);
        assert(box.value === text, `${encoding}, ${length}`);
      }
    }
  },

  "a NUL or half a surrogate pair is found in text of each length"(context) {
    for (const [type, encoding] of encodings) {
      const { own_same } = bind(context, { own_same: { args: [type], returns: type } });
      for (const length of lengths) {
        for (const text of [withOne(length, "\0"), withOne(length, "é\0")])
          assert.throws(() => own_same(text), new RegExp(`embedded NUL at index ${text.indexOf("\0")},`));
        const [half, escaped] = [withOne(length, "\ud800"), withOne(length, "\udcff")];
        if (encoding === "utf8") assert.throws(() => own_same(half), /U\+D800 at index/);
        else assert(own_same(half) === half, `half a pair in ${length}`);
        assert(own_same(escaped) === escaped, `an invalid byte in ${length}`);
      }
    }
  },

  "text of each length may end where memory does"(context) {
    const { str_at_edge } = bind(context, { str_at_edge: { args: [c.int, c.int], returns: c.address } });
    for (const [type, encoding] of encodings) {
      const { own_same } = bind(context, { own_same: { args: [c.address], returns: type } });
      for (const length of lengths.filter((each) => each < 10_000)) {
        // With a spare byte, UTF-16 starts at an odd address.
        for (const [other, spare] of [
          ["", ""],
          ["é", ""],
          ["", "\0"],
        ] as const) {
          const text = withOne(length, other);
          const bytes = Buffer.concat([Buffer.from(`${text}\0`, encoding), Buffer.from(spare)]);
          const address = str_at_edge(bytes.length - 1, 1);
          context.api.write(c.bytes(bytes.length), address, bytes);
          assert(own_same(address) === text, `${encoding}, ${length} and ${JSON.stringify(other + spare)}`);
        }
      }
    }
  },

  "text that is refused releases no result of an earlier call"(context) {
    const closed: bigint[] = [];
    const Thing = c.handle("Thing", { close: (address: bigint) => void closed.push(address) });
    const { own_same } = bind(context, { own_same: { args: [c.string], returns: c.owned(Thing) } });
    for (const length of [3, 30, 3000]) {
      const thing = own_same(withOne(length, ""));
      assert.throws(() => own_same(withOne(length, "\0")), /embedded NUL/);
      assert.deepEqual(closed.splice(0), []);
      thing?.close();
      assert.equal(closed.splice(0).length, 1);
    }
  },

  "owned text is freed once, also if a callback has thrown"(context) {
    const { own_same_after } = bind(context, {
      own_same_after: { args: [c.address, c.fn({})], returns: c.owned(c.string) },
    });
    const owned = (text: string): bigint | null => {
      const address = context.api.cRuntime.alloc(64);
      context.api.write(c.chars(64), address, text);
      return address;
    };
    // The C runtime ends the process for a block that is freed twice in a row.
    for (const text of ["plain", "crème", "a\udcff"]) {
      assert.equal(
        own_same_after(owned(text), () => {}),
        text,
      );
      assert.throws(() => own_same_after(owned(text), () => assert.fail("in the callback")), /in the callback/);
    }
  },

  "text that fills a buffer ends there, for a result that points to it"(context) {
    const table = { memset: { args: [c.out(c.chars({ arg: 2 })), c.int, c.size_t], returns: c.string } } as const;
    const { memset } = context.api.dlopen({ name: "c" }, table).symbols;
    for (let length = 200; length > 0; length--) assert.equal(memset({ value: "" }, 120, length), "x".repeat(length));
  },
});
