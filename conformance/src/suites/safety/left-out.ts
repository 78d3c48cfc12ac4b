// A count parameter that is tied to an argument may be left out.
import assert from "node:assert/strict";
import { c } from "@offsetof/layout-core";
import { bind, named } from "../binding.ts";

const text = c.ptr(c.chars({ arg: 1 }, { terminated: false }));

export const leftOutCases = named({
  async "counts: a parameter that is left out is filled in"(context) {
    const { seen, converted, later, count_copy } = bind(context, {
      seen: { symbol: "count_seen", args: [text, c.int], returns: c.int },
      converted: {
        symbol: "count_seen",
        args: [c.ptr(c.array(c.short, { arg: 1, unit: "bytes" })), c.asNumber(c.size_t)],
        returns: c.int,
      },
      later: { symbol: "count_seen", args: [text, c.int], returns: c.int, async: true },
      count_copy: { args: [c.out(c.bytes({ arg: 2 })), c.ptr(c.bytes({ arg: 2 })), c.int] },
    });
    assert.deepEqual(
      [seen("Müller"), seen("é", undefined), seen(Buffer.alloc(3)), seen(null), await later("€")],
      [7, 2, 3, 0, 3],
    );
    assert.deepEqual([converted([1, 2, 3]), converted(new Int16Array(2), undefined)], [6, 4]);
    const bytes = new Uint8Array(2);
    count_copy(bytes, [1, 2]);
    assert.deepEqual([...bytes], [1, 2]);
    assert.throws(() => count_copy(bytes, [1]), /count_copy args\[2\]: .* args\[0\] needs 2 but args\[1\] needs 1/);
    assert.throws(() => count_copy({}, [1]), /count_copy args\[0\]: nothing tells how much room/);
    assert.throws(() => seen(1 as never), /seen args\[0\]: expected string/);
    assert.throws(() => Reflect.apply(seen, undefined, []), /expected 1 to 2 arguments, got 0/);
  },

  "counts: a count of text is -1 or whole characters, and not the string's length"(context) {
    const { count_seen } = bind(context, { count_seen: { args: [text, c.int], returns: c.int } });
    assert.deepEqual([count_seen("é€", -1), count_seen("Müller", 3), count_seen("Müller", 7)], [5, 3, 7]);
    assert.equal(count_seen(Buffer.from("é\0"), -1), 2);
    assert.throws(() => count_seen(Buffer.from("é"), -1), /count_seen args\[0\]/);
    assert.throws(() => count_seen("Müller", 6), /the count 6 is the string's length, but the text has 7 bytes/);
    assert.throws(() => count_seen("Müller", 2), /the count 2 ends inside a character/);
    assert.throws(() => count_seen("a\0b", -1), /embedded NUL/);
    assert.throws(() => count_seen("ab", -2), /negative/);
  },

  "counts: one that C writes may be null, and text reaches as far as it says"(context) {
    const { items, name } = bind(context, {
      items: { symbol: "count_items", args: [c.out(c.uint)], returns: c.ptr(c.array(c.int, { arg: 0 })) },
      name: { symbol: "count_name", args: [c.out(c.chars({ arg: 1 })), c.inout(c.int)], returns: c.int },
    });
    assert.deepEqual(items(null), [1, 2]);
    for (const room of [4, 16]) {
      const [box, size] = [{ value: "" }, { value: room }];
      assert.deepEqual([name(box, size), box.value, size.value], [room, "a\0b", 4]);
    }
    assert.deepEqual([name(new Uint8Array(9)), name(null, null)], [9, -1]);
  },

  "counts: a trailing array of one is as long as its count"(context) {
    const Run = c.struct("Run", { n: c.int, items: c.member(c.array(c.u8, 1), { count: "n" }) });
    const { count_double } = bind(context, { count_double: { args: [c.inout(Run), c.int] } });
    const run = { items: [1, 2, 3, 4, 5, 6] };
    count_double(run, 1);
    using block = context.api.alloc(Run, run);
    count_double(block, 0);
    assert.deepEqual([run, [...block.view.items]], [{ n: 5, items: [2, 4, 6, 8, 10] }, [4, 8, 12, 16, 20]]);
  },
});
