// What C gets for each kind of parameter, and what comes back.
import assert from "node:assert/strict";
import { c } from "@offsetof/layout-core";
import { bind, named } from "../binding.ts";

const Point = c.struct("Point", { x: c.int, y: c.int });
const Points = c.array(Point, { arg: 1 });
const shifting = <const T extends c.Type>(type: T) =>
  ({ symbol: "rec_shift", args: [type, c.int], returns: c.int }) as const;

export const parameterCases = named({
  "ptr passes a copy, inout updates in place, and out starts from zeros"(context) {
    const symbols = bind(context, {
      ptr: shifting(c.ptr(Point)),
      inout: shifting(c.inout(Point)),
      out: shifting(c.out(Point)),
    });
    const point = { x: 10, y: 20 };
    assert.deepEqual([symbols.ptr(point, 1), point], [30, { x: 10, y: 20 }]);
    assert.deepEqual([symbols.inout(point, 1), point], [30, { x: 11, y: 21 }]);
    assert.deepEqual([symbols.out(point, 1), point], [0, { x: 1, y: 1 }]);
    assert.deepEqual([symbols.ptr(null, 1), symbols.inout(null, 1), symbols.out(null, 1)], [-1, -1, -1]);
  },

  "an array is updated in place, element by element"(context) {
    const { inout, out } = bind(context, { inout: shifting(c.inout(Points)), out: shifting(c.out(Points)) });
    const first = { x: 1, y: 2 };
    const points = [first, { x: 3, y: 4 }];
    assert.equal(inout(points, 1), 3);
    assert.deepEqual(points, [
      { x: 2, y: 3 },
      { x: 3, y: 4 },
    ]);
    assert.equal(points[0], first);
    const filled: c.Infer<typeof Points> = [];
    assert.deepEqual([out(filled, 2), filled], [0, Array(2).fill({ x: 1, y: 1 })]);
  },

  "all else travels in a box, pointers included"(context) {
    const { wide, pointer } = bind(context, {
      wide: shifting(c.inout(c.u64)),
      pointer: { symbol: "rec_set_bytes", args: [c.inout(c.ptr(Point)), c.int, c.int] },
    });
    const [number, box] = [{ value: 0n }, { value: { x: 1, y: 2 } }];
    wide(number, 1);
    pointer(box, 0, 8);
    assert.deepEqual([number, box], [{ value: 2n ** 32n + 1n }, { value: null }]);
    assert.throws(() => wide(5n as never, 1), /wide args\[0\]: expected a \{ value \} box/);
    assert.throws(() => wide({}, 1), /wide args\[0\]\.value: expected a bigint/);
  },

  "a count in a parameter is read after the call"(context) {
    const { rec_squares } = bind(context, {
      rec_squares: { args: [c.out(c.array(c.int, { arg: 1 })), c.inout(c.int)] },
    });
    const [values, count] = [[], { value: 10 }];
    rec_squares(values, count);
    assert.deepEqual([values, count.value], [[0, 1, 4, 9], 4]);
  },

  "a Block or a typed array is neither copied nor zeroed, whatever the direction"(context) {
    for (const direction of [c.ptr, c.inout, c.out] as ((to: c.Type) => c.Type)[]) {
      const { record, ints } = bind(context, {
        record: shifting(direction(Point)),
        ints: shifting(direction(c.array(c.int, 2))),
      });
      const [block, array] = [context.api.alloc(Point, { x: 1, y: 2 }), Int32Array.of(1, 2)];
      assert.deepEqual([record(block, 1), ints(array, 1)], [3, 3]);
      assert.deepEqual([block.read(), [...array]], [{ x: 2, y: 3 }, [2, 3]]);
      block.free();
    }
  },

  "a typed array of another form is converted"(context) {
    const { ptr, inout } = bind(context, {
      ptr: shifting(c.ptr(c.array(c.int, 2))),
      inout: shifting(c.inout(c.array(c.int, 2))),
    });
    const values = Float64Array.of(1, 2);
    assert.deepEqual([ptr(values, 1), [...values]], [3, [1, 2]]);
    assert.deepEqual([inout(values, 1), [...values]], [3, [2, 3]]);
    assert.throws(() => inout(Uint8Array.of(255, 0), 1), /inout args\[0\]\[0\]: 256 does not fit in a Uint8Array/);
  },

  "a call's memory is there for its result, and gone afterwards"(context) {
    const { str_after, own_same } = bind(context, {
      str_after: { args: [c.string, c.int], returns: c.string },
      own_same: { args: [c.ptr(Point)], returns: c.address },
    });
    assert.equal(str_after("key=value", 4), "value");
    assert.throws(() => context.api.read(Point, own_same({ x: 1, y: 2 })), /Point: .*memory of a finished call/);
  },

  "returns defaults to void, and the number of arguments is checked"(context) {
    const { rec_same32 } = bind(context, { rec_same32: { args: [c.u32] } });
    const loose = rec_same32 as (...args: unknown[]) => unknown;
    assert.equal(loose(1), undefined);
    assert.throws(() => loose(), /rec_same32: expected 1 argument, got 0/);
    assert.throws(() => loose(1, 2), /rec_same32: expected 1 argument, got 2/);
  },
});
