// What is passed in place lasts for the call and no longer, however often it has been passed before.
import assert from "node:assert/strict";
import { c, encode } from "@offsetof/layout-core";
import { bind, liveAllocations, named } from "../binding.ts";
import { resources } from "../practices/resource.ts";

const During = c.fn({});
const often = (work: () => void): void => Array.from({ length: 20 }).forEach(work);

export const inPlaceCases = named({
  "a handle that is closed during a call is closed after it, even if the call throws"(context) {
    const { Resource, open } = resources(context);
    const { res_use } = bind(context, { res_use: { args: [Resource, During], returns: c.int } });
    const before = liveAllocations(context);
    for (const fails of [false, true]) {
      const resource = open(7);
      let live = 0;
      const closing = context.api.callback(During, () => {
        resource?.close();
        closing.close();
        live = liveAllocations(context);
        if (fails) throw new Error("from the callback");
      });
      if (fails) assert.throws(() => res_use(resource, closing), /from the callback/);
      else assert.equal(res_use(resource, closing), 7);
      assert.deepEqual([live, liveAllocations(context)], [before + 1, before]);
      assert.throws(() => res_use(resource, null), /res_use args\[0\]: use after close/);
      assert.throws(() => res_use(null, closing), /res_use args\[1\]: use after close/);
    }
  },

  "a Block that a callback frees outlasts the call"(context) {
    const { res_use } = bind(context, { res_use: { args: [c.ref(c.int), During], returns: c.int } });
    const block = context.api.alloc(c.int, 77);
    const during = context.api.callback(During, () => block.free());
    assert.equal(res_use(block, during), 77);
    during.close();
  },

  "a typed array is measured anew on each call"(context) {
    const { rec_shift } = bind(context, {
      rec_shift: { args: [c.inout(c.array(c.int, 2)), c.int], returns: c.int },
    });
    const fixed = new Int32Array(2);
    const buffer = Reflect.construct(ArrayBuffer, [8, { maxByteLength: 2 ** 20 }]);
    const tracking = new Int32Array(buffer);
    often(() => assert.equal(rec_shift(fixed, 1), rec_shift(tracking, 1)));
    buffer.resize(2 ** 20);
    assert.deepEqual([rec_shift(tracking, 1), tracking[0], fixed[0]], [40, 21, 20]);
    buffer.resize(4);
    assert.throws(() => rec_shift(tracking, 1), /the buffer is too short: it has 4 bytes, and needs 8/);
    structuredClone(fixed.buffer, { transfer: [fixed.buffer] });
    assert.throws(() => rec_shift(fixed, 1), /the buffer is detached/);
  },

  "a new typed array passes in place, in a call and in the calls of its callback"(context) {
    const { own_same_after } = bind(context, {
      own_same_after: { args: [c.ptr(c.bytes()), During], returns: c.string },
    });
    const letters = Buffer.from(new ArrayBuffer(5000));
    letters.fill("a\0b\0c\0");
    const letterAt = (at: number, during = (): void => {}): unknown => own_same_after(letters.subarray(at), during);
    for (let at = 0; at < 4900; at += 2) {
      const nested = (): void => assert.equal(letterAt(at + 2), "bca"[(at / 2) % 3]);
      assert.equal(letterAt(at, nested), "abc"[(at / 2) % 3]);
    }
  },

  "a frozen object is refused before a call whose result is checked"(context) {
    const args = [c.address, c.out(c.int), c.int];
    const { rec_set_bytes } = bind(context, { rec_set_bytes: { args, check: () => assert.fail("C was called") } });
    assert.throws(() => rec_set_bytes(null, Object.freeze({ value: 0 }), 0), /args\[1\]: the object is frozen/);
  },

  "text of each length and alphabet reaches C as a codec writes it"(context) {
    for (const encoding of ["utf8", "utf16", "utf32"]) {
      for (const core of ["", "a", "\u0080é\u07ff", "\u0800€\uffff", "😀", "\udc80", "\ud800", "\0"]) {
        for (const length of [0, 46, 49, 269, 272]) {
          const text = (length === 269 ? "€" : "x").repeat(length) + core;
          const passed = (size: number): unknown =>
            bind(context, { own_same: { args: [c.text(encoding)], returns: c.ptr(c.bytes(size)) } }).own_same(text);
          let expected: Uint8Array;
          try {
            expected = encode(c.chars(undefined, encoding), text);
          } catch {
            assert.throws(() => passed(1), /own_same args\[0\]: .*(embedded NUL|half of a surrogate pair)/);
            continue;
          }
          assert.deepEqual(passed(expected.length), expected);
        }
      }
    }
  },
});
