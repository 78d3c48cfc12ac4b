// Text that C writes into the caller's buffer, and lists of strings.
import assert from "node:assert/strict";
import { c } from "@offsetof/layout-core";
import { BOOL, DWORD } from "@offsetof/layout-core/win32";
import { bind, named } from "../binding.ts";

const Buffer1 = c.out(c.chars({ arg: 1 }));
const Vector = c.ptr(c.array(c.string, { terminated: true }));

export const bufferCases = named({
  "string buffers: a capacity that counts the terminator"(context) {
    const { str_name } = bind(context, { str_name: { args: [Buffer1, c.int], returns: c.int } });
    const name = { value: "" };
    assert.deepEqual([str_name(name, 64), name.value], [11, "workstation"]);
    assert.deepEqual([str_name(name, 5), name.value], [11, "work"]);
    assert.equal(str_name(null, 0), 11);
    const bytes = new Uint8Array(5);
    str_name(bytes, 5);
    assert.deepEqual([...bytes], [0x77, 0x6f, 0x72, 0x6b, 0]);
    assert.throws(() => str_name(bytes, 6), /str_name args\[0\]: the count is 6, so the buffer is too short/);
    assert.throws(() => str_name(name, -1), /str_name args\[0\].*negative/);
  },

  "string buffers: a capacity that leaves out the terminator"(context) {
    const { str_name_plus_one } = bind(context, { str_name_plus_one: { args: [Buffer1, c.int] } });
    const name = { value: "" };
    for (let most = 0; most <= 12; most++) {
      str_name_plus_one(name, most);
      assert.equal(name.value, "workstation".slice(0, most));
    }
  },

  "string buffers: ask for the size, then try again"(context) {
    const { str_name_sized } = bind(context, {
      str_name_sized: { args: [c.out(c.chars({ arg: 1 }, "utf16")), c.inout(DWORD)], returns: BOOL },
    });
    for (const [first, capacity] of [[null, 0] as const, [{ value: "" }, 4] as const]) {
      const [name, size] = [{ value: "" }, { value: capacity }];
      assert.deepEqual([str_name_sized(first, size), size.value], [false, 12]);
      assert.deepEqual([str_name_sized(name, size), size.value, name.value], [true, 11, "workstation"]);
    }
  },

  "string buffers: fixed text with no terminator"(context) {
    const FourCc = c.chars(4, { terminated: false });
    const Chunk = c.struct("Chunk", { tag: FourCc, form: FourCc });
    const Strict = c.struct("Chunk", { tag: c.chars(4), form: c.chars(4) });
    const { str_swap, strict } = bind(context, {
      str_swap: { args: [Chunk], returns: Chunk },
      strict: { symbol: "str_swap", args: [Strict], returns: Strict },
    });
    assert.deepEqual(str_swap({ tag: "RIFF", form: "WAVE" }), { tag: "WAVE", form: "RIFF" });
    assert.deepEqual(str_swap({ tag: "ab", form: "WAVE" }), { tag: "WAVE", form: "ab" });
    assert.throws(() => str_swap({ tag: "RIFF!" }), /str_swap args\[0\]: Chunk\.tag: 5 bytes of UTF-8 do not fit in 4/);
    assert.throws(
      () => strict({ tag: "RIFF" }),
      /Chunk\.tag: 4 bytes of UTF-8 do not fit in 4 \(one is the terminator/,
    );
  },

  "string buffers: a list that ends in two NULs"(context) {
    const { str_list, str_list_into, str_join_list } = bind(context, {
      str_list: { returns: c.ptr(c.strings()) },
      str_list_into: { args: [c.out(c.strings({ arg: 1 })), c.int] },
      str_join_list: { args: [c.ptr(c.strings())], returns: c.string },
    });
    const list = { value: [] };
    str_list_into(list, 15);
    assert.deepEqual(list.value, ["one", "two", "three"]);
    assert.deepEqual(str_list(), ["one", "two", "three"]);
    assert.deepEqual([str_join_list(["a", "é"]), str_join_list([])], ["<a><é>", ""]);
    assert.throws(
      () => str_join_list(["a", "", "b"]),
      /str_join_list args\[0\]\[1\]: expected a string that is not empty/,
    );
  },

  "string buffers: a char ** that ends in NULL"(context) {
    const { str_vector, str_join_vector } = bind(context, {
      str_vector: { returns: Vector },
      str_join_vector: { args: [Vector], returns: c.string },
    });
    assert.deepEqual(str_vector(), ["ls", "", "-l"]);
    assert.deepEqual([str_join_vector(["a", "", "é"]), str_join_vector([])], ["<a><><é>", ""]);
    assert.throws(() => str_join_vector(["a", null, "b"]), /str_join_vector args\[0\]\[1\]: a zero or null element/);
  },
});
