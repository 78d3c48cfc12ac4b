// Pointers that other bindings lose, leak or leave dangling.
import assert from "node:assert/strict";
import { c } from "@offsetof/layout-core";
import { BOOL, DWORD } from "@offsetof/layout-core/win32";
import { bind, named } from "../binding.ts";
import { countedHeap } from "../samples/sample.ts";

export const pointerCases = named({
  "a list that C allocates, with its count"(context) {
    const heap = countedHeap(context);
    const Entry = c.struct("Entry", { id: c.i64, name: c.owned(c.string, heap) });
    const List = c.owned(c.ptr(c.array(Entry, { arg: 1 })), heap);
    const list = { value: null };
    bind(context, { own_entries: { args: [c.out(List), c.out(c.int)] } }).own_entries(list, {});
    const ids = [0n, 1n, 2n ** 63n - 1n];
    assert.deepEqual(
      list.value,
      ids.map((id, at) => ({ id, name: "abc".slice(at) })),
    );
  },

  "a char *** of names"(context) {
    const heap = countedHeap(context);
    const Names = c.owned(c.ptr(c.array(c.owned(c.string, heap), { terminated: true })), heap);
    assert.deepEqual(bind(context, { own_names: { args: [c.result(Names)] } }).own_names(), ["ada", "kay"]);
  },

  "make(char **) with the library's own drop"(context) {
    const { own_drop, own_drops } = bind(context, { own_drop: { args: [c.address] }, own_drops: { returns: c.int } });
    const { own_make } = bind(context, { own_make: { args: [c.out(c.owned(c.string, { free: own_drop }))] } });
    const [before, text] = [own_drops(), { value: null }];
    own_make(text);
    assert.deepEqual([text.value, own_drops() - before], ["made", 1]);
  },

  async "a slot that a later call fills"(context) {
    const { own_register, own_fill } = bind(context, { own_register: { args: [c.out(c.string)] }, own_fill: {} });
    const slot = context.api.alloc(c.string);
    own_register(slot);
    await context.collectGarbage();
    own_fill();
    assert.deepEqual([slot.read(), slot.view.value], ["filled later", "filled later"]);
    slot.free();
  },

  async "a struct with text that C keeps"(context) {
    const Message = c.struct("Message", { text: c.string, n: c.size_t });
    const { own_keep, own_kept } = bind(context, {
      own_keep: { args: [c.ptr(Message)] },
      own_kept: { returns: c.string },
    });
    const message = context.api.alloc(Message, { text: "kept by C", n: 9 });
    own_keep(message);
    await context.collectGarbage();
    const others = Array.from({ length: 20 }, () => context.api.alloc(c.string, "overwritten"));
    assert.equal(own_kept(), "kept by C");
    message.view.text = "new words";
    assert.equal(own_kept(), "new words");
    for (const block of [message, ...others]) block.free();
  },

  "a wchar_t * and a char * in GBK"(context) {
    const { str_wide, str_gbk } = bind(context, {
      str_wide: { returns: c.wstring },
      str_gbk: { returns: c.text("gbk") },
    });
    assert.deepEqual([str_wide(), str_gbk()], ["hé 😀", "中文"]);
  },

  "the error code is that of the call that failed"(context) {
    const { fail, other } = bind(context, {
      fail: { symbol: "err_last", args: [DWORD], returns: BOOL, win32Error: true },
      other: { symbol: "err_last", args: [DWORD], returns: BOOL },
    });
    assert.deepEqual([fail(87), other(6), context.api.lastError()], [false, false, 87]);
  },
});
