// Values that are used twice, or that C and JavaScript both hold.
import assert from "node:assert/strict";
import { c } from "@offsetof/layout-core";
import { bind, named } from "../binding.ts";
import { countedHeap } from "../samples/sample.ts";

const Point = c.struct("Point", { x: c.int, y: c.int });
const Batch = c.struct("Batch", {
  name: c.string,
  values: c.ptr(c.array(c.int, "count")),
  count: c.int,
  seen: c.bits(c.uint, 3),
});

export const sharingCases = named({
  "a callback changes only what it changed, and C keeps its own pointers"(context) {
    const { cb_edit } = bind(context, { cb_edit: { args: [c.fn({ args: [c.inout(Batch)] })], returns: c.int } });
    assert.equal(
      cb_edit(() => {}),
      3123,
    );
    assert.equal(
      cb_edit((batch) => Object.assign(batch, { count: 2, seen: 5 })),
      52123,
    );
    assert.equal(
      cb_edit(({ values }) => values?.fill(7, 1, 2)),
      3173,
    );
    assert.equal(
      cb_edit((batch) => Object.assign(batch, { name: "other" })),
      -1,
    );
    assert.throws(
      () => cb_edit(({ values }) => values?.fill(0.5)),
      /args\[0\]: Batch\.values\[\d\]: expected an integer/,
    );
    assert.throws(() => cb_edit((batch) => Object.assign(batch, { cuont: 2 })), /unknown member "cuont"/);
  },

  "null is NULL for a pointer to an address"(context) {
    const { own_same } = bind(context, { own_same: { args: [c.ptr(c.address)], returns: c.address } });
    assert.equal(own_same(null), null);
    assert.notEqual(own_same(1n), null);
  },

  "one object in every place of an out array becomes an object for each"(context) {
    for (const length of [2, { arg: 1 }]) {
      const { rec_shift } = bind(context, { rec_shift: { args: [c.inout(c.array(Point, length)), c.int] } });
      const [points, apart] = [
        Array(2).fill({ x: 1, y: 2 }),
        [
          { x: 1, y: 2 },
          { x: 1, y: 2 },
        ],
      ];
      for (const each of [points, apart]) rec_shift(each, 2);
      assert.deepEqual(points, apart);
      assert.notEqual(points[0], points[1]);
    }
  },

  "a union cannot carry a finished call's pointer into the next"(context) {
    const Holder = c.struct("Holder", { data: c.union("", { text: c.string, code: c.int }) });
    const { own_same } = bind(context, { own_same: { args: [c.inout(Holder)] } });
    const holder = { data: { text: "hello" } };
    own_same(holder);
    assert.throws(() => own_same(holder), /Holder\.data: it has a pointer into the memory of a finished call/);
    holder.data.text = "again";
    own_same(holder);
  },

  "owned elements past the count are refused"(context) {
    const List = c.struct("List", { n: c.int, items: c.ptr(c.array(c.owned(c.string, countedHeap(context)), "n")) });
    assert.throws(
      () => context.api.alloc(List, { n: 1, items: ["a", "b"] }),
      /List\.items: the count is 1, but the array has 2/,
    );
  },

  "bytes may come back in a box"(context) {
    const { rec_shift } = bind(context, { rec_shift: { args: [c.inout(c.bytes(8)), c.int] } });
    const [box, inPlace] = [{ value: new Uint8Array(8).fill(1) }, new Uint8Array(8).fill(1)];
    for (const each of [box, inPlace]) rec_shift(each, 1);
    assert.deepEqual(box.value, inPlace);
    assert.notDeepEqual(inPlace, new Uint8Array(8).fill(1));
  },

  "a long list behind a union's arm"({ api }) {
    type Link = { next: Link | null };
    const Link: c.Type<Link> = c.struct("Link", { next: c.ptr(() => Link) });
    const list = Array.from({ length: 20_000 }).reduce<Link | null>((next) => ({ next }), null);
    const block = api.alloc(c.union("Head", { list: c.ptr(Link), code: c.int }), { list });
    let length = 0;
    for (let node = block.read().list; node; node = node.next) length++;
    block.free();
    assert.equal(length, 20_000);
  },
});
