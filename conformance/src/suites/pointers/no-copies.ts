// Typed arrays over native memory, and text at an address.
import assert from "node:assert/strict";
import { c } from "@offsetof/layout-core";
import type { Case } from "../../case.ts";
import { bind, named } from "../binding.ts";
import { Container, functions, Size } from "./container.ts";

export const noCopyCases: Case[] = named({
  "arrayAt lies over C's memory"(context) {
    const { arrayAt, viewAt } = context.api;
    const { container_open, container_close, samples_sum } = bind(context, functions);
    const pointer = container_open();
    const { samples } = viewAt(Container, pointer).$tracks(2);
    if (process.versions.electron) {
      assert.throws(() => arrayAt(c.float, samples, 4), /arrayAt: Electron .* copy with read\(c\.array/);
      assert.deepEqual(context.api.read(c.array(c.float, 4), samples), [2, 2.25, 2.5, 2.75]);
    } else {
      const numbers = arrayAt(c.float, samples, 4n);
      assert.deepEqual(numbers, Float32Array.of(2, 2.25, 2.5, 2.75));
      assert.equal(numbers.buffer.byteLength, 16);
      numbers.fill(10);
      assert.equal(samples_sum(samples, 4), 40);
    }
    assert.deepEqual(arrayAt(c.u16, null, 0), new Uint16Array(0));
    assert.throws(() => arrayAt(c.float, null, 1), /arrayAt: the address is NULL/);
    assert.throws(() => arrayAt(c.float, samples, -1), /expected a count that is a whole number from 0/);
    assert.throws(() => arrayAt(c.float, (samples as bigint) + 1n, 1), /is not aligned to 4 bytes/);
    assert.throws(() => arrayAt(c.bigEndian(c.u32), samples as bigint, 1), /no typed array has elements of/);
    container_close(pointer);
  },

  "a Block's typed array is its memory, until it is freed"(context) {
    const block = context.api.alloc(c.array(c.float, 3), [1, 2, 3]);
    const numbers = block.array();
    const [tail, bytes, copy] = [numbers.subarray(1), block.array(c.u8), block.bytes()];
    numbers[0] = 10;
    copy.fill(0);
    assert.deepEqual(block.read(), [10, 2, 3]);
    assert.equal(bind(context, functions).samples_sum(tail, 2), 5);
    assert.deepEqual([numbers.constructor, bytes.length], [Float32Array, 12]);
    assert.throws(() => block.array(c.double), /its 12 bytes are no whole number of double/);
    block.free();
    assert.deepEqual([numbers.length, tail.length, bytes.length, numbers[0]], [0, 0, 0, undefined]);
    assert.throws(() => bind(context, functions).samples_sum(numbers, 3), /detached/);
    assert.throws(() => block.array(), /use after free/);

    using record = context.api.alloc(Size, { height: 1 });
    assert.deepEqual(record.array(), Uint8Array.of(0, 0, 0, 0, 1, 0, 0, 0));
  },

  async "a Block outlasts a call that was given its typed array"(context) {
    const { samples_sum } = bind(context, { samples_sum: { ...functions.samples_sum, async: true } });
    // So large that the system takes the pages back when it is freed.
    const count = 2 ** 24;
    const block = context.api.alloc(c.array(c.float, count));
    const sum = samples_sum(block.array().fill(1, 0, 5), count);
    block.free();
    assert.equal(await sum, 5);

    const { res_use } = bind(context, { res_use: { args: [c.address, c.fn({})], returns: c.int } });
    const used = context.api.alloc(c.array(c.int, count));
    assert.equal(
      res_use(used.array().fill(7, 0, 1), () => used.free()),
      7,
    );
  },

  "stringAt reads text with a length or without"(context) {
    const { stringAt, viewAt, alloc } = context.api;
    const { container_open, container_close } = bind(context, functions);
    const pointer = container_open();
    const { title } = viewAt(Container, pointer);
    assert.deepEqual([stringAt(title), stringAt(title, 3), stringAt(title, 10n)], ["café", "caf", "café\0more"]);
    assert.equal(stringAt(title, undefined, "latin1"), "cafÃ©");
    container_close(pointer);
    using wide = alloc(c.chars(8, "utf16"), "a😀b");
    assert.deepEqual([stringAt(wide.address, undefined, "utf16"), stringAt(wide.address, 3, "utf16")], ["a😀b", "a😀"]);
    assert.equal(stringAt(null, 0), "");
    assert.throws(() => stringAt(null), /stringAt: the address is NULL/);
    assert.throws(() => stringAt(wide.address, "utf16" as never), /stringAt: expected a length/);
  },
});
