// A count that we filled in never goes stale, and a user's elements stay unless C changed the count.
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

  "counts: one that was given may be less than its array, whose rest stays"(context) {
    const { total, pop } = bind(context, table);
    const list = { n: 2, items: [1, 2, 100] };
    assert.deepEqual([total(list), total(list), list], [3, 3, { n: 2, items: [1, 2, 100] }]);
    assert.deepEqual([pop(list), list], [2, { n: 1, items: [1] }]);
    list.items.push(7, 8);
    assert.equal(total(list), 1);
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

  "counts: an array may not outgrow one that C wrote"(context) {
    const { total, pop, sample, offer } = bind(context, table);
    const [read, popped] = [sample() as Listed, { n: 3, items: [1, 2, 3] }];
    pop(popped);
    for (const list of [read, popped] as Listed[]) {
      list.items.push(100);
      assert.throws(() => total(list), /total args\[0\]: List\.n: it was read as 2, and what it counts has grown to 3/);
      assert.deepEqual(list.items, [1, 2, 100]);
      delete list.n;
      assert.equal(total(list), 103);
    }
    assert.throws(() => offer((list) => void list?.items?.push(100)), /List\.items: it has grown to 3/);
    assert.equal(
      offer((list) => void Object.assign(list ?? {}, { n: 3, items: [1, 2, 100] })),
      103,
    );
  },

  "counts: an array may not outgrow one that a copy of the struct took along"(context) {
    const { total, sample } = bind(context, table);
    const filled: Listed = { items: [1, 2] };
    total(filled);
    for (const list of [sample() as Listed, filled]) {
      const copy = { ...list };
      assert.equal(total(copy), 3);
      copy.items.push(100);
      for (const stale of [copy, { ...list }])
        assert.throws(() => total(stale), /List\.n: it was read as 2, and what it counts has grown to 3/);
      assert.equal(total({ ...copy, items: [...copy.items] }), 3);
      assert.equal(total({ ...copy, n: 3 }), 103);
      assert.deepEqual([total({ ...copy, n: 2 }), copy.items], [3, [1, 2, 100]]);
    }
    // No copy of `{ items, n }` has its count first, so this one was given.
    const items = [1, 2];
    total({ items });
    items.push(100);
    assert.equal(total({ n: 2, items }), 3);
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

  "counts: under a conversion, what lies past one that was given stays"(context) {
    type Stack = { depth: number; slots: number[] };
    const Stack = c.convert(List, {
      read: ({ n, items }): Stack => ({ depth: n, slots: items ?? [] }),
      write: ({ depth, slots }: Stack) => ({ n: depth, items: slots }),
    });
    const Outer = c.struct("Outer", { stack: Stack });
    const { total, pop } = bind(context, {
      total: { ...table.total, args: [c.inout(Outer)] },
      pop: { ...table.pop, args: [c.inout(Stack)] },
    });
    const outer = { stack: { depth: 2, slots: [1, 2, 100] } };
    assert.deepEqual([total(outer), total(outer), outer.stack], [3, 3, { depth: 2, slots: [1, 2, 100] }]);
    outer.stack.depth = 3;
    const box = { value: outer.stack };
    assert.deepEqual([pop(box), box.value], [100, { depth: 2, slots: [1, 2] }]);
    box.value.slots.push(7);
    assert.throws(() => pop(box), /n: it was read as 2, and what it counts has grown to 3/);
  },

  "counts: a conversion's own spare room is not taken for the user's"(context) {
    const Roomy = c.convert(List, {
      read: ({ items }) => items ?? [],
      write: (items: number[]) => ({ n: items.length, items: [...items, 0, 0] }),
    });
    const box = { value: [1, 2] };
    const { total } = bind(context, { total: { ...table.total, args: [c.inout(Roomy)] } });
    assert.deepEqual([total(box), total(box), box.value], [3, 3, [1, 2]]);
  },

  "counts: a converted array keeps what lies past its count"(context) {
    const lettersOf = (length: "n" | { arg: 1 }) =>
      c.convert(c.array(c.u8, length), {
        read: (codes) => codes.map((code) => String.fromCharCode(code)),
        write: (letters: string[]) => letters.map((letter) => letter.charCodeAt(0)),
      });
    const { count_upper, count_double } = bind(context, {
      count_upper: { args: [c.inout(lettersOf({ arg: 1 })), c.int] },
      count_double: { args: [c.inout(c.struct("Run", { n: c.int, items: lettersOf("n") })), c.int] },
    });
    const [box, run] = [{ value: ["a", "b", "c"] }, { n: 1, items: ["1", "2"] }];
    count_upper(box, 2);
    count_double(run, 0);
    assert.deepEqual([box.value, run], [["A", "B", "c"], { n: 1, items: ["b", "2"] }]);
  },

  "counts: in a union, what lies past one that was given stays"(context) {
    const Either = c.union("Either", {
      run: c.struct("Run", { n: c.int, items: c.array(c.u8, "n") }),
      raw: c.struct("Raw", { n: c.int, items: c.bytes("n") }),
      room: c.array(c.int, 4),
    });
    const { count_double } = bind(context, { count_double: { args: [c.inout(Either), c.int] } });
    const [either, bytes] = [{ run: { n: 2, items: [1, 2, 100] } }, { raw: { n: 1, items: Uint8Array.of(1, 9) } }];
    for (const value of [either, either, bytes]) count_double(value, 0);
    assert.deepEqual(
      [either.run, bytes.raw],
      [
        { n: 2, items: [4, 8, 100] },
        { n: 1, items: Uint8Array.of(2, 9) },
      ],
    );
    either.run.items[0] = 5;
    count_double(either, 0);
    assert.deepEqual(either.run, { n: 2, items: [10, 16, 100] });
    count_double(either, 1);
    assert.deepEqual(either.run, { n: 1, items: [20] });
  },

  "counts: in a tagged union, what lies past one that was given stays"(context) {
    const Body = c.tagged(c.union("Body", { list: List, id: c.int }), "kind", { list: 1, id: 2 });
    const Message = c.struct("Message", { body: Body, kind: c.int });
    const { total } = bind(context, { total: { ...table.total, args: [c.inout(Message)] } });
    const message = { kind: 1, body: { list: { n: 2, items: [1, 2, 100] } } };
    assert.deepEqual([total(message as never), message.body.list], [3, { n: 2, items: [1, 2, 100] }]);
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
    const mixture = { n: 2, origin, items: [1, 2, 100], text: "abc" };
    assert.deepEqual([count_mix(mixture), count_mix(mixture), origin], [1, 1, { x: 5, y: 2 }]);
    const size = context.api.sizeOf(Mixture, context.target);
    assert.deepEqual(mixture, { size, flag: 0, n: 2, origin, items: [3, 4, 100], length: 1n, text: "a" });
    assert.throws(() => count_mix({ origin: { x: 0.5 } }), /Mixture\.origin\.x: expected an integer/);
    assert.throws(() => count_mix({ items: [0.5] }), /Mixture\.items\[0\]: expected an integer/);
    assert.throws(() => count_mix({ items: Array(128).fill(0) }), /Mixture\.n: 128 is out of range/);
    assert.throws(() => count_mix({ itmes: [] } as never), /unknown member "itmes"/);
    assert.throws(() => count_mix(new Date() as never), /expected an object/);
  },

  "counts: arrays must agree on one that is left out"(context) {
    const { dot } = bind(context, table);
    assert.throws(() => dot({ xs: [1, 2, 3], ys: [4, 5] }), /Pairs\.n: .* xs needs 3 but ys needs 2/);
    assert.deepEqual([dot({ n: 2, xs: [1, 2, 3], ys: [4, 5] }), dot({ xs: [1, 2, 3], ys: null })], [14, 6]);
  },

  "counts: in a Block, one follows its array until it is given"(context) {
    const { total, dot } = bind(context, table);
    using list = context.api.alloc(List, { items: [1, 2] });
    list.assign({ items: [1, 2, 100] });
    assert.equal(total(list), 103);
    list.view.items = [4];
    assert.equal(total(list), 4);
    assert.throws(() => list.assign({ items: [1, 0.5] }), /List\.items\[1\]/);
    assert.deepEqual(list.read(), { n: 1, items: [4] });
    list.view.n = 1;
    list.view.items = [5, 6];
    assert.equal(total(list), 5);
    list.write({ n: 2, items: [1, 2] });
    list.view.items = [1, 2, 100];
    assert.equal(total(list), 3);
    list.write({ items: [1] });
    list.view.items = null;
    assert.equal(list.view.n, 0);

    using pairs = context.api.alloc(Pairs, { xs: [1], ys: [1] });
    pairs.view.xs = [1, 2, 3];
    assert.equal(dot(pairs), 1);
    pairs.view.ys = [4, 5, 6];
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
    assert.deepEqual([count_dot(part), part], [4, { n: 1, rows: rowsOf() }]);
    whole.rows[0]?.push(10);
    assert.throws(() => count_dot(whole), /Rows\.rows\[1\]: the count is 4, but the array has only 3/);
    whole.rows[1]?.push(10);
    assert.equal(count_dot(whole), 132);
  },

  async "counts: elements that are added during an async call stay"(context) {
    const { total, upper } = bind(context, {
      total: { ...table.total, async: true },
      upper: { symbol: "count_upper", args: [c.inout(c.array(c.u8)), c.int], async: true },
    });
    const [list, letters] = [{ items: [1, 2] }, [97]];
    const running = Promise.all([total(list), upper(letters, 1)]);
    list.items.push(100);
    letters.push(98);
    assert.deepEqual(
      [await running, list.items, letters],
      [
        [3, undefined],
        [1, 2, 100],
        [65, 98],
      ],
    );
    assert.equal(await total(list), 103);
  },

  "counts: a getter is read once, so the count is that of the array that C gets"(context) {
    const { count_total } = bind(context, { count_total: { args: [c.ptr(List)], returns: c.int } });
    const items: number[] = [];
    const growing = Object.defineProperty({}, "items", { get: () => [...items, items.push(1)] });
    assert.deepEqual([count_total(growing), items.length], [1, 1]);
  },
});
