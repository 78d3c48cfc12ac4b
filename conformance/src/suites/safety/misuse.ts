import assert from "node:assert/strict";
import { c } from "@offsetof/layout-core";
import { bind, named } from "../binding.ts";
import { resources } from "../practices/resource.ts";
import { countedHeap } from "../samples/sample.ts";

const Point = c.struct("Point", { x: c.int, y: c.int });
const table = {
  one: { symbol: "rec_shift", args: [c.inout(Point), c.int], returns: c.int },
  many: { symbol: "rec_shift", args: [c.inout(c.array(Point, { arg: 1 })), c.int], returns: c.int },
  pair: { symbol: "rec_shift", args: [c.inout(c.array(c.int, 2)), c.int], returns: c.int },
  rec_bytes: { args: [c.ptr(c.bytes({ arg: 1 })), c.int], returns: c.string },
  own_same: { args: [c.address], returns: c.address },
} as const;

export const misuseCases = named({
  "use after free, and double free"(context) {
    const block = context.api.alloc(Point);
    block.free();
    assert.throws(() => bind(context, table).one(block, 1), /one args\[0\]: Point: use after free/);
    for (const use of [() => block.read(), () => block.write({}), () => block.address, () => block.view]) {
      assert.throws(use, /Point: use after free/);
    }
    assert.throws(() => block.free(), /Point: double free/);
  },

  "a member that is assigned in the wrong place"({ api }) {
    const block = api.alloc(Point, { x: 1, y: 2 });
    assert.throws(() => Object.assign(block, { x: 3 }), TypeError);
    assert.throws(() => block.assign({ x: 3, z: 3 } as never), /Point: unknown member "z"/);
    block.assign({ y: 4 });
    assert.deepEqual(block.read(), { x: 1, y: 4 });
    block.free();
  },

  "a type whose name is misspelt"(context) {
    const { int32 } = c as unknown as { int32: typeof c.int };
    assert.throws(() => bind(context, { own_same: { returns: int32 } }), /own_same: returns must be a C type/);
    assert.throws(() => bind(context, { own_same: { args: [int32] } }), /own_same args\[0\]: .* misspelt/);
  },

  "a view of freed memory"({ api }) {
    const block = api.alloc(c.struct("Shape", { id: c.int, points: c.array(Point, 2) }));
    const { view } = block;
    const { points } = view;
    const [point] = points;
    block.free();
    assert.throws(() => view.id, /Shape\.id: the memory of this view has been freed/);
    assert.throws(() => Object.assign(view, { id: 1 }), /Shape\.id: .*freed/);
    assert.throws(() => points[1], /Shape\.points: .*freed/);
    assert.throws(() => point?.x, /Shape\.points\[0\]\.x: .*freed/);
  },

  "a view of memory that is freed in a loop which the engine has optimised"({ api }) {
    const Hot = c.struct("Hot", { count: c.int, inner: Point, numbers: c.array(c.int, 2) });
    const [block, other, box] = [api.alloc(Hot), api.alloc(Hot), api.alloc(c.int)];
    const [{ view }, boxed] = [block, box.view];
    const { numbers } = view;
    const ROUNDS = 3_000_000;
    let done = 0;
    const count = (rounds: number, last: () => void): void => {
      for (done = 0; done < rounds; done++) {
        if (done === rounds - 2) last();
        view.count = done;
      }
    };
    count(ROUNDS, () => undefined);
    assert.throws(() => count(ROUNDS, () => block.free()), /Hot\.count: .*freed/);
    assert.equal(done, ROUNDS - 2);
    assert.throws(() => view.inner, /Hot\.inner: .*freed/);
    assert.throws(() => numbers.length, /Hot\.numbers: .*freed/);
    assert.throws(() => numbers.fill(1), /Hot\.numbers: .*freed/);
    other.view.count = 5;
    assert.equal(other.read().count, 5);
    other.free();
    box.free();
    assert.throws(() => boxed.value, /int: .*freed/);
  },

  "a view cannot change what tells which memory is owned"(context) {
    const Owned = c.owned(c.string, countedHeap(context));
    const as = c.tagged(c.union("as", { number: c.int, text: Owned }), "kind", { number: 1, text: 2 });
    const Variant = c.struct("Variant", { id: c.int, kind: c.int, as, n: c.int, names: c.ptr(c.array(Owned, "n")) });
    const block = context.api.alloc(Variant, { as: { number: 7 }, names: ["a"] });
    const { view } = block;
    assert.throws(() => Object.assign(view.as, { text: "x" }), /Variant\.as\.text: it tells which memory is owned/);
    assert.throws(() => Object.assign(view, { kind: 2 }), /Variant\.kind: .*write the whole record/);
    assert.throws(() => Object.assign(view, { n: 2 }), /Variant\.n: /);
    block.write({ as: { text: "x" }, names: ["a"] });
    assert.throws(() => Object.assign(view.as, { number: 7 }), /Variant\.as\.number: /);
    Object.assign(view, { id: 3, names: ["b"] });
    assert.deepEqual(block.read(), { id: 3, kind: 2, as: { text: "x" }, n: 1, names: ["b"] });
    block.free();
  },

  "a Block that points to a freed one"({ api }) {
    const inner = api.alloc(Point, { x: 1, y: 2 });
    const outer = api.alloc(c.struct("Outer", { point: c.ptr(Point) }), { point: inner });
    inner.free();
    assert.throws(() => outer.read(), /Outer\.point: it points to a Block that has been freed/);
    outer.free();
  },

  "a Block that is freed, or a library that is closed, during a call"(context) {
    const library = context.api.dlopen(context.library, {
      res_use: { args: [c.ptr(c.int), c.fn({})], returns: c.int },
    });
    const block = context.api.alloc(c.int, 77);
    const releasing = (): void => {
      block.free();
      library.close();
    };
    assert.equal(library.symbols.res_use(block, releasing), 77);
  },

  "a call after close"({ api, library: path }) {
    const library = api.dlopen(path, table);
    const { one } = library.symbols;
    library.close();
    library.close();
    assert.throws(() => one({ x: 1, y: 2 }, 1), /one: call after close\(\): the library .* is closed/);
    assert.throws(() => library.symbols.own_same(null), /own_same: call after close\(\)/);
  },

  "a detached buffer"(context) {
    const { pair, own_same } = bind(context, table);
    const values = new Int32Array(2);
    structuredClone(values.buffer, { transfer: [values.buffer] });
    assert.throws(() => pair(values, 1), /pair args\[0\]: the buffer is detached/);
    assert.throws(() => own_same(values.buffer), /own_same args\[0\]: the buffer is detached/);
  },

  "a buffer that is too short"(context) {
    const { one, pair } = bind(context, table);
    const small = context.api.alloc(c.int);
    assert.throws(
      () => pair(new Int32Array(1), 1),
      /pair args\[0\]: the buffer is too short: it has 4 bytes, and needs 8/,
    );
    assert.throws(() => one(small as never, 1), /one args\[0\]: Point: the buffer is too short/);
    small.free();
  },

  "a count larger than its array"(context) {
    const { many, rec_bytes } = bind(context, table);
    const block = context.api.alloc(c.array(Point, 2));
    assert.throws(() => many([{ x: 1, y: 2 }], 2), /many args\[0\]: Point: the count is 2, but the array has only 1/);
    assert.throws(() => many(block, 3), /many args\[0\]: Point: the count is 3, so the buffer is too short/);
    assert.throws(() => rec_bytes(new Uint8Array(2), 3), /rec_bytes args\[0\]: the count is 3/);
    assert.throws(() => rec_bytes([1], -1), /rec_bytes args\[0\]: its count is negative/);
    block.free();
  },

  "a handle of the wrong kind, or a closed one"(context) {
    const { open, idOf } = resources(context);
    const { res_id } = bind(context, { res_id: { args: [c.handle("Window")], returns: c.int } });
    const resource = open(1);
    assert.throws(() => res_id(resource as never), /res_id args\[0\]: expected a Window handle, got a Resource handle/);
    assert.throws(() => idOf(4096n as never), /res_id args\[0\]: expected a Resource handle or null, got 4096n/);
    resource?.close();
    assert.throws(() => idOf(resource), /res_id args\[0\]: use after close: this Resource handle is closed/);
  },

  "text with an embedded NUL"(context) {
    for (const text of [c.string, c.string16, c.wstring, c.text("gbk"), c.chars(8)]) {
      const { own_same } = bind(context, { own_same: { args: [c.ptr(c.struct("S", { text }))] } });
      assert.throws(() => own_same({ text: "a\0b" }), /own_same args\[0\]: S\.text: .*embedded NUL at index 1/);
    }
  },

  "an argument that fails half-way frees all, and touches nothing"(context) {
    const { Resource, open, idOf } = resources(context);
    const Owned = c.owned(c.string, countedHeap(context));
    const Gift = c.struct("Gift", { names: c.array(Owned, 3), resource: c.owned(Resource) });
    const { own_take } = bind(context, { own_take: { args: [c.inout(Gift), c.out(Point), c.u8] } });
    const [resource, point] = [open(1), { x: 1, y: 2 }];
    const gift = { names: ["a", "b", "c"], resource };
    assert.throws(() => own_take(gift, point, 256), /own_take args\[2\]: 256 is out of range/);
    assert.throws(() => own_take({ names: ["a", "b", 3 as never] }, point, 0), /args\[0\]: Gift\.names\[2\]: expected/);
    assert.throws(() => own_take(gift, Object.freeze({}), 0), /own_take args\[1\]: Point: the object is frozen/);
    assert.throws(() => context.api.alloc(Gift, { names: ["a", "\0"] }), /Gift\.names\[1\]: /);
    assert.deepEqual([gift, point, idOf(resource)], [{ names: ["a", "b", "c"], resource }, { x: 1, y: 2 }, 1]);
    resource?.close();
  },

  "a result that fails half-way frees all that C handed over"(context) {
    const heap = countedHeap(context);
    const Stamp = c.asNumber(c.i64);
    const List = c.owned(
      c.ptr(c.array(c.struct("Entry", { id: Stamp, name: c.owned(c.string, heap) }), { arg: 1 })),
      heap,
    );
    const { own_entries, res_open_into } = bind(context, {
      own_entries: { args: [c.out(List), c.out(c.int)] },
      res_open_into: { args: [c.int, c.out(c.owned(resources(context).Resource)), c.out(Stamp)] },
    });
    const list = { value: null };
    assert.throws(() => own_entries(list, {}), /own_entries args\[0\].*\[2\]\.id: .* is not a safe integer/);
    assert.equal(list.value, null);
    assert.throws(() => res_open_into(1, {}, {}), /res_open_into args\[2\]\.value: .* is not a safe integer/);
  },
});
