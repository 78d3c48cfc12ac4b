// Nothing that C or the program wrote is lost on the way.
import assert from "node:assert/strict";
import { c } from "@offsetof/layout-core";
import { bind, named } from "../binding.ts";

const Point = c.struct("Point", { x: c.int, y: c.int });
const Chunk = c.struct("Chunk", { id: c.chars(8), n: c.u8 });

export const valueCases = named({
  "values: inline text goes back to C with the bytes that it had"(context) {
    const { fill, change, show } = bind(context, {
      fill: { symbol: "count_copy", args: [c.out(Chunk), c.ptr(c.bytes()), c.int] },
      change: { symbol: "count_copy", args: [c.inout(Chunk), c.ptr(c.bytes()), c.int] },
      show: { symbol: "count_copy", args: [c.out(c.bytes()), c.ptr(Chunk), c.int] },
    });
    const bytesOf = (chunk: object): string => {
      const bytes = Buffer.alloc(9);
      show(bytes, chunk, 9);
      return bytes.toString();
    };
    const chunk = {};
    for (const bytes of ["ABCDEFGH!", "\0B\0DEFG\0!", "AB\0\0\0\0\0\0!"]) {
      fill(chunk, Buffer.from(bytes), 9);
      change(chunk, null, 0);
      assert.equal(bytesOf(chunk), bytes);
      if (bytes.includes("\0")) assert.equal(bytesOf({ ...chunk }), bytes);
    }
    // What is left of the caller's own longer text does not make the record unequal to a literal.
    const renamed = { id: "longer", n: 1 };
    for (let round = 0; round < 2; round++) change(renamed, Buffer.from("ab\0"), 3);
    assert.deepEqual([renamed, bytesOf(renamed)], [{ id: "ab", n: 1 }, "ab\0ger\0\0\x01"]);
  },

  async "values: an object that stands in two places of the outputs stays in the first"(context) {
    const numbers = Int32Array.from({ length: 24 }, (_, index) => index + 1);
    const Line = c.struct("Line", { from: Point, to: Point });
    const Pair = c.struct("Pair", { first: c.array(c.int, 2), second: c.array(c.int, 2) });
    const shapes: [c.Type, (shared: object) => object][] = [
      [Line, (point) => ({ from: point, to: point })],
      [c.array(Point, 3), (point) => [point, {}, point]],
      [c.array(Point, 12), (point) => Array.from({ length: 12 }, (_, index) => (index % 5 === 1 ? point : {}))],
      [c.array(Line, 2), (point) => [{ to: point }, { from: point }]],
      [c.array(c.array(Point, 2), 2), (point) => Array(2).fill([point, {}])],
      [Pair, () => ((row) => ({ first: row, second: row }))([0, 0])],
    ];
    for (const [type, make] of shapes) {
      for (const async of [false, true]) {
        const { count_copy } = bind(context, {
          count_copy: { args: [c.out(type), c.ptr(c.array(c.int)), c.int], async },
        });
        const value = make({ x: 0, y: 0 });
        for (let round = 0; round < 2; round++) {
          await count_copy(value as never, numbers, context.api.sizeOf(type, context.target));
          assert.deepEqual(value, context.api.decode(type, numbers, context.target));
          // The same array comes again, with a new repeat in it.
          if (Array.isArray(value)) value[value.length - 1] = value[0];
        }
      }
    }
  },

  "values: one object for two outputs is refused, and memory that is lent twice is not"(context) {
    const { boxes, records } = bind(context, {
      boxes: { symbol: "count_copy", args: [c.out(c.int), c.inout(c.int), c.int] },
      records: { symbol: "count_copy", args: [c.out(c.struct("Outer", { inner: Point })), c.inout(Point), c.int] },
    });
    const [box, cell, point] = [{ value: 1 }, Int32Array.of(1), { x: 1, y: 2 }];
    assert.throws(() => boxes(box, box, 4), /boxes args\[1\]: it is the same object as args\[0\]/);
    boxes(cell, cell, 4);
    boxes(null, null, 0);
    const Twice = c.struct("Twice", { a: c.ptr(c.array(c.int, 1)), b: c.ptr(c.array(c.int, 1)) });
    const twice = { a: cell, b: cell };
    bind(context, { count_copy: { args: [c.inout(Twice), c.address, c.int] } }).count_copy(twice, null, 0);
    assert(twice.a === cell && twice.b === cell);
    const outer = { inner: point };
    records(outer, point, 4);
    assert.deepEqual(
      [outer.inner, point],
      [
        { x: 1, y: 0 },
        { x: 1, y: 2 },
      ],
    );
  },

  "values: a Block's assign reads every value before it writes one"({ api }) {
    using points = api.alloc(c.array(Point, 3), [{ x: 3 }, { x: 1 }, { x: 2 }]);
    points.assign([...points.view].sort((a, b) => a.x - b.x));
    assert.deepEqual(
      points.read().map(({ x }) => x),
      [1, 2, 3],
    );
    using line = api.alloc(c.struct("Line", { name: c.string, from: Point, to: Point }), { name: "a", to: { x: 1 } });
    line.assign({ from: line.view.to, to: line.view.from });
    assert.throws(() => line.assign({ name: "b", from: {}, to: { x: 0.5 } }), /Line\.to\.x/);
    assert.deepEqual(line.read(), { name: "a", from: { x: 1, y: 0 }, to: { x: 0, y: 0 } });
  },

  "values: pointers that change places in a Block keep their memory"({ api }) {
    const Pointers = c.array(c.pointer(Point, { const: true }), 2);
    using pointers = api.alloc(Pointers, [{ x: 1 }, { x: 2 }] as never);
    pointers.view.reverse();
    using _reusing = api.alloc(Pointers, [{ x: 8 }, { x: 9 }] as never);
    assert.deepEqual(
      pointers.view.map((pointer) => api.read(Point, pointer as bigint).x),
      [2, 1],
    );
  },

  "values: assign keeps the bytes past a NUL, and refuses half of a pointer"({ api, target }) {
    const bytes = Buffer.from("A\0CDEFGH!");
    using chunk = api.alloc(Chunk);
    chunk.assign(api.decode(Chunk, bytes, target));
    assert.deepEqual([...chunk.bytes()], [...bytes]);
    const Event = c.struct("Event", {
      data: c.member(c.union("Data", { code: c.int, text: c.string }), { anonymous: true }),
    });
    using event = api.alloc(Event);
    assert.throws(() => event.assign(api.decode(Event, Int32Array.of(1, 2), target)), /use write\(\)/);
  },

  "values: a write to a copy that a view gave throws, however deep it goes"({ api }) {
    const Data = c.union("Data", { code: c.int, at: Point });
    const Shape = c.struct("Shape", { n: c.int, points: c.ptr(c.array(Point, "n")), data: c.ptr(Data) });
    using shape = api.alloc(Shape, { points: [{ x: 1 }], data: { code: 1 } });
    const { points, data } = shape.view as { points: { x: number }[]; data: { code: number; at: { x: number } } };
    const writes = [
      () => points.push({ x: 2 }),
      () => Object.assign(points[0] as object, { x: 2 }),
      () => Object.assign(data, { code: 2 }),
      () => Object.assign(data.at, { x: 2 }),
    ];
    for (const write of writes) assert.throws(write, TypeError);
    shape.view.points = [...points, { x: 2, y: 0 }] as never;
    assert.equal(shape.view.n, 2);
  },
});
