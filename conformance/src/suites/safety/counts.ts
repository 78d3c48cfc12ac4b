// A count member and an Array must agree, and a count that is left out is filled in.
import assert from "node:assert/strict";
import { c, decode, encode } from "@offsetof/layout-core";
import { bind, named } from "../binding.ts";

const counted = c.ptr(c.array(c.int, "n"));
const List = c.struct("List", { n: c.int, items: counted });
const Pairs = c.struct("Pairs", { n: c.int, xs: counted, ys: counted });
const table = {
  total: { symbol: "count_total", args: [c.inout(List)], returns: c.int },
  pop: { symbol: "count_pop", args: [c.inout(List)], returns: c.int },
  dot: { symbol: "count_dot", args: [c.ptr(Pairs)], returns: c.int },
  sample: { symbol: "count_sample", returns: c.ptr(List) },
  offer: { symbol: "count_offer", args: [c.fn({ args: [c.inout(List)] })], returns: c.int },
} as const;

type Listed = { n?: number; items: number[] };

export const countCases = named({
  "counts: one that was left out follows its array"(context) {
    const { total, pop } = bind(context, table);
    const list: Listed = { items: [1, 2] };
    assert.equal(total(list), 3);
    list.items.push(100);
    assert.deepEqual([total(list), list], [103, { n: 3, items: [1, 2, 100] }]);
    assert.deepEqual([pop(list), list], [100, { n: 2, items: [1, 2] }]);
    list.items = [5];
    assert.deepEqual([total(list), list], [5, { n: 1, items: [5] }]);
  },

  "counts: equal records get one answer, wherever they came from"(context) {
    const { total, pop, sample } = bind(context, table);
    const [filled, popped] = [{ items: [1, 2] }, { n: 3, items: [1, 2, 3] }];
    total(filled);
    pop(popped);
    const read = sample() as Listed;
    const lists = [read, popped, { n: 2, items: [1, 2] }, { items: [1, 2], n: 2 }, structuredClone(filled)];
    for (const list of lists as Listed[]) {
      assert.equal(total(list), 3);
      const stale = /total args\[0\]: List\.items: the count is 2, but the array has 3 elements/;
      assert.throws(() => total({ ...list, items: [...list.items, 100] }), stale);
      list.items.push(100);
      assert.throws(() => total(list), stale);
      assert.deepEqual(list, { n: 2, items: [1, 2, 100] });
      delete (list as Listed).n;
      assert.equal(total(list), 103);
    }
  },

  "counts: a typed array or a Block may be longer, which gives spare room"(context) {
    const { total, pop } = bind(context, table);
    using block = context.api.alloc(c.array(c.int, 3), [1, 2, 100]);
    for (const items of [Int32Array.of(1, 2, 100), block]) {
      const list = { n: 2, items };
      assert.deepEqual([total(list), pop(list), list.n, list.items === items], [3, 2, 1, true]);
    }
    const Run = c.struct("Run", { n: c.int, items: c.bytes("n") });
    const { count_double } = bind(context, { count_double: { args: [c.inout(Run), c.int] } });
    const run = { n: 2, items: Uint8Array.of(1, 2, 9) };
    count_double(run, 1);
    assert.deepEqual(run, { n: 1, items: Uint8Array.of(2, 2, 9) });
  },

  "counts: what lies past a count in a parameter stays"(context) {
    const upperOf = <T extends c.Type>(type: T) =>
      bind(context, { count_upper: { args: [c.inout(type), c.int] } }).count_upper as (
        given: unknown,
        count: number,
      ) => void;
    const [numbers, box] = [[97, 98, 99], { value: "abcé" }];
    upperOf(c.array(c.u8, { arg: 1 }))(numbers, 2);
    upperOf(c.chars({ arg: 1 }, { terminated: false }))(box, 2);
    assert.deepEqual([numbers, box.value], [[65, 66, 99], "ABcé"]);
  },

  "counts: a callback that grows an array sets its count"(context) {
    const { offer } = bind(context, table);
    assert.throws(() => offer((list) => void list?.items?.push(100)), /List\.items: it has grown to 3/);
    assert.equal(
      offer((list) => void Object.assign(list ?? {}, { n: 3, items: [1, 2, 100] })),
      103,
    );
    assert.equal(
      offer((list) => void Object.assign(list ?? {}, { n: undefined, items: [5] })),
      5,
    );
  },

  "counts: what we note on a value cannot be seen, and it may be sealed"(context) {
    const { total, sample } = bind(context, table);
    const read = sample() as Listed;
    assert.deepEqual(
      [Reflect.ownKeys(read), Object.keys(read.items)],
      [
        ["n", "items"],
        ["0", "1"],
      ],
    );
    const sealed = Object.seal<Listed>({ n: undefined as never, items: [1, 2] });
    total(sealed);
    sealed.items.push(100);
    assert.equal(total(sealed), 103);
  },

  async "counts: the rule holds under a conversion, in unions and in async calls"(context) {
    const totalOf = (type: c.Type, async = false) =>
      bind(context, { total: { ...table.total, args: [c.inout(type)], async } }).total as (given: unknown) => unknown;
    const Stack = c.convert(List, {
      read: ({ n, items }) => ({ depth: n, slots: items ?? [] }),
      write: ({ depth, slots }: { depth: number; slots: number[] }) => ({ n: depth, items: slots }),
    });
    const Body = c.union("Body", { list: List, id: c.int });
    const Message = c.struct("Message", { body: c.tagged(Body, "kind", { list: 1, id: 2 }), kind: c.int });
    const forms: [c.Type, (n: number, items: number[]) => unknown][] = [
      [List, (n, items) => ({ n, items })],
      [Stack, (depth, slots) => ({ value: { depth, slots } })],
      [Body, (n, items) => ({ list: { n, items } })],
      [Message, (n, items) => ({ body: { list: { n, items } } })],
    ];
    for (const [type, make] of forms) {
      for (const total of [totalOf(type), totalOf(type, true)]) {
        assert.equal(await total(make(3, [1, 2, 100])), 103);
        for (const n of [2, 4])
          await assert.rejects(
            async () => total(make(n, [1, 2, 100])),
            /items: the count is \d, but the array has (only )?3 elements: leave n out/,
          );
      }
    }
    const [total, list] = [totalOf(List, true), { items: [1, 2] }];
    await total(list);
    list.items.push(100);
    assert.equal(await total(list), 103);
  },

  "counts: a converted array keeps what lies past a count in a parameter"(context) {
    const Letters = c.convert(c.array(c.u8, { arg: 1 }), {
      read: (codes) => codes.map((code) => String.fromCharCode(code)),
      write: (letters: string[]) => letters.map((letter) => letter.charCodeAt(0)),
    });
    const box = { value: ["a", "b", "c"] };
    bind(context, { count_upper: { args: [c.inout(Letters), c.int] } }).count_upper(box, 2);
    assert.deepEqual(box.value, ["A", "B", "c"]);
  },

  "counts: several may stand among members of other kinds"(context) {
    const Mixture = c.struct("Mixture", {
      size: c.member(c.int, { default: "size" }),
      flag: c.bits(c.uint, 1),
      n: c.bits(c.uint, 7),
      origin: c.struct("Origin", { x: c.short, y: c.short }),
      items: counted,
      length: c.size_t,
      text: c.ptr(c.chars("length", { terminated: false })),
    });
    const { count_mix } = bind(context, { count_mix: { args: [c.inout(Mixture)], returns: c.int } });
    const origin = { x: 1, y: 2 };
    const mixture = { n: 2, origin, items: [1, 2], text: "abc" };
    assert.deepEqual([count_mix(mixture), count_mix(mixture), origin], [1, 1, { x: 5, y: 2 }]);
    const size = context.api.sizeOf(Mixture, context.target);
    assert.deepEqual(mixture, { size, flag: 0, n: 2, origin, items: [3, 4], length: 1n, text: "a" });
    assert.throws(() => count_mix({ origin: { x: 0.5 } }), /Mixture\.origin\.x: expected an integer/);
    assert.throws(() => count_mix({ length: 2, text: "abc" }), /text: the count is 2, but the text has 3/);
    assert.throws(() => count_mix({ items: [0.5] }), /Mixture\.items\[0\]: expected an integer/);
    assert.throws(() => count_mix({ items: Array(128).fill(0) }), /Mixture\.n: 128 is out of range/);
    assert.throws(() => count_mix({ itmes: [] } as never), /unknown member "itmes"/);
    assert.throws(() => count_mix(new Date() as never), /expected an object/);
  },

  "counts: arrays must agree on one that is left out"(context) {
    const { dot } = bind(context, table);
    assert.throws(() => dot({ xs: [1, 2, 3], ys: [4, 5] }), /Pairs\.n: .* xs needs 3 but ys needs 2/);
    assert.deepEqual(
      [dot({ n: 2, xs: Int32Array.of(1, 2, 3), ys: [4, 5] }), dot({ xs: [1, 2, 3], ys: null })],
      [14, 6],
    );
  },

  "counts: in a Block, assigning an array sets its count"(context) {
    const { total, dot } = bind(context, table);
    using list = context.api.alloc(List, { items: [1, 2] });
    list.assign({ items: [1, 2, 100] });
    assert.equal(total(list), 103);
    list.view.items = [4];
    assert.equal(total(list), 4);
    assert.throws(() => list.assign({ items: [1, 0.5] }), /List\.items\[1\]/);
    assert.deepEqual(list.read(), { n: 1, items: [4] });
    list.write({ n: 2, items: [1, 2] });
    list.view.items = [1, 2, 100];
    assert.equal(total(list), 103);
    const spare = Int32Array.of(5, 6, 7);
    for (const members of [
      { n: 2, items: spare },
      { items: spare, n: 2 },
    ]) {
      assert.throws(() => list.assign({ ...members, items: [...spare] }), /List\.items: the count is 2, but the array/);
      list.assign(members);
      assert.equal(total(list), 11);
    }
    list.view.n = 4;
    assert.throws(() => total(list), /List\.items: it takes at least 16 bytes, and there are only 12/);
    list.view.items = [1, 2, 3, 4];
    assert.equal(total(list), 10);
    list.write({ items: [1] });
    list.view.items = null;
    assert.equal(list.view.n, 0);

    using pairs = context.api.alloc(Pairs, { xs: [1], ys: [1] });
    assert.throws(() => Object.assign(pairs.view, { xs: [1, 2, 3] }), /Pairs\.xs: the count is 1, but the array has 3/);
    pairs.view.xs = [2];
    assert.equal(dot(pairs), 2);
    pairs.assign({ xs: [1, 2, 3], ys: [4, 5, 6] });
    assert.equal(dot(pairs), 32);
  },

  "counts: of overlapping members, the one that was changed wins"({ target }) {
    const Word = c.struct("Word", { all: c.member(c.u32, { offset: 0 }), low: c.member(c.u8, { offset: 0 }) });
    const changed = (change: object): number => {
      const value = Object.assign(decode(Word, encode(Word, { all: 0x11223344 }, target), target), change);
      return decode(Word, encode(Word, value, target), target).all;
    };
    assert.deepEqual([changed({ all: 0x55667788 }), changed({ low: 0x99 })], [0x55667788, 0x11223399]);
  },

  "counts: one that several rows share is the length of a row"(context) {
    const Rows = c.struct("Rows", { n: c.int, rows: c.array(counted, 2) });
    const { count_dot } = bind(context, { count_dot: { args: [c.inout(Rows)], returns: c.int } });
    const rowsOf = (): number[][] => [
      [1, 2, 3],
      [4, 5, 6],
    ];
    const [whole, part] = [{ rows: rowsOf() }, { n: 1, rows: rowsOf() }];
    assert.deepEqual([count_dot(whole), whole], [32, { n: 3, rows: rowsOf() }]);
    assert.throws(() => count_dot(part), /Rows\.rows\[0\]: the count is 1, but the array has 3/);
    whole.rows[0]?.push(10);
    assert.throws(() => count_dot(whole), /Rows\.rows\[1\]: the count is 4, but the array has only 3/);
    whole.rows[1]?.push(10);
    assert.equal(count_dot(whole), 132);
  },

  async "counts: elements that are added to an argument during an async call stay"(context) {
    const { count_upper } = bind(context, { count_upper: { args: [c.inout(c.array(c.u8)), c.int], async: true } });
    const letters = [97];
    const running = count_upper(letters, 1);
    letters.push(98);
    await running;
    assert.deepEqual(letters, [65, 98]);
  },

  "counts: a getter is read once, so the count is that of the array that C gets"(context) {
    const { count_total } = bind(context, { count_total: { args: [c.ptr(List)], returns: c.int } });
    const items: number[] = [];
    const growing = Object.defineProperty({}, "items", { get: () => [...items, items.push(1)] });
    assert.deepEqual([count_total(growing), items.length], [1, 1]);
  },
});
