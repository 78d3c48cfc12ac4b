// Blocks, memory that C owns, and how long a library stays.
import assert from "node:assert/strict";
import { copyFileSync } from "node:fs";
import { basename, join } from "node:path";
import { inspect } from "node:util";
import { c } from "@offsetof/layout-core";
import { bind, liveAllocations, named } from "../binding.ts";
import { tallies } from "../objects/tallies.ts";
import { resources } from "../practices/resource.ts";
import { countedHeap } from "../samples/sample.ts";

const Point = c.struct("Point", { x: c.int, y: c.int });
const shift = { rec_shift: { args: [c.ptr(Point), c.int], returns: c.int } } as const;

export const memoryCases = named({
  async "a Block never moves, and its view is live"(context) {
    const { rec_shift } = bind(context, shift);
    const block = context.api.alloc(Point);
    const { address, view } = block;
    assert.deepEqual([block.read(), block.size], [{ x: 0, y: 0 }, 8]);
    view.y = 5;
    await context.collectGarbage();
    assert.deepEqual([rec_shift(block, 1), view.x, view.y, block.address], [5, 1, 6, address]);
    block.write({ x: 7 });
    assert.deepEqual([rec_shift(block, 1), block.read()], [7, { x: 8, y: 1 }]);
    assert.throws(() => block.write({ x: 1, y: 0.5 }), /Point\.y: expected an integer/);
    assert.deepEqual(block.read(), { x: 8, y: 1 });
    block.free();
  },

  "a Block, a Handle and a Callback print as what they are"(context) {
    const { alloc, callback } = context.api;
    const at = ({ address }: { address: bigint }): string => `at 0x${address.toString(16)}`;
    const { tally_new, ITally } = tallies(context);
    const [block, tally] = [alloc(Point), tally_new(0)];
    const compare = callback(c.fn({ args: [c.i32], returns: c.double }), Math.abs);
    assert(tally);
    const all = [block, tally, ITally.at(tally.address), compare];
    const printed = (): string[] => all.map((each) => inspect(each));
    const borrowed = `[Handle ITally ${at(tally)}, borrowed]`;
    assert.deepEqual(printed(), [
      `[Block Point ${at(block)}, 8 bytes]`,
      `[Handle ITally ${at(tally)}]`,
      borrowed,
      `[Callback abs(i32) => f64 ${at(compare)}]`,
    ]);
    for (const each of [block, tally, compare]) each[Symbol.dispose]();
    assert.deepEqual(printed(), [
      "[Block Point, freed]",
      "[Handle ITally, closed]",
      borrowed,
      "[Callback abs(i32) => f64, closed]",
    ]);
  },

  "a pointer member that is read through a view is a frozen copy"({ api }) {
    const block = api.alloc(c.struct("Holder", { point: c.ptr(Point) }), { point: { x: 1, y: 2 } });
    assert.throws(() => Object.assign(block.view.point ?? {}, { x: 9 }), TypeError);
    assert.deepEqual(block.view.point, { x: 1, y: 2 });
    block.view.point = { x: 9, y: 2 };
    assert.deepEqual(block.read(), { point: { x: 9, y: 2 } });
    block.free();
  },

  "a union that was read from a Block can be written back, or into another"({ api }) {
    const Note = c.struct("Note", { id: c.int, data: c.union("data", { text: c.string, code: c.int }) });
    const text = "long enough for the heap to write over once it is freed";
    const first = api.alloc(Note, { data: { text } });
    for (let id = 1; id <= 3; id++) first.write({ ...first.read(), id });
    assert.equal(first.read().data.text, text);
    const [second, stale] = [api.alloc(Note, first.read()), first.read()];
    first.free();
    assert.deepEqual([second.view.id, second.view.data.text], [3, text]);
    second.free();
    assert.throws(() => stale.data.text, /data\.text: it points into memory that its Block has freed/);
  },

  "a Block frees the owned pointers that it holds"(context) {
    const Owned = c.owned(c.string, countedHeap(context));
    const { own_replace } = bind(context, { own_replace: { args: [c.inout(Owned)] } });
    const before = liveAllocations(context);
    const block = context.api.alloc(Owned, "first");
    block.write("second");
    own_replace(block);
    assert.deepEqual([block.read(), block.read(), liveAllocations(context) - before], ["second!", "second!", 1]);
    block.free();
  },

  "read, write and blockAt work on memory that C owns, and free none of it"(context) {
    const { read, write, blockAt } = context.api;
    const heap = countedHeap(context);
    const address = heap.alloc(8);
    write(Point, address, { x: 1, y: 2 });
    const block = blockAt(Point, address);
    block.view.x = 10;
    assert.deepEqual([bind(context, shift).rec_shift(block, 1), read(Point, address)], [12, { x: 11, y: 3 }]);
    block.free();

    const Owned = c.owned(c.string, heap);
    assert.throws(() => write(c.string, address, "whose?"), /nothing would own the memory behind this pointer/);
    write(Owned, address, "C's");
    assert.deepEqual([read(Owned, address), read(Owned, address)], ["C's", "C's"]);
    heap.free(read(c.address, address));
    heap.free(address);
    assert.throws(() => read(Point, null), /Point: the address is NULL/);
  },

  async "a library stays loaded whatever is collected, and its functions work detached"(context) {
    // A copy, which nothing else keeps loaded.
    const path = join(context.folder(), `copy-${basename(context.library)}`);
    copyFileSync(context.library, path);
    const { rec_shift } = context.api.dlopen(path, shift).symbols;
    await context.collectGarbage();
    await context.collectGarbage();
    assert.equal(rec_shift({ x: 1, y: 2 }, 1), 3);
  },

  "a target says which ABI of this machine a library was built for"({ api, library, target }) {
    assert.equal(api.dlopen(library, shift, { target: target.name }).symbols.rec_shift({ x: 1, y: 2 }, 1), 3);
    assert.throws(
      () => api.dlopen(library, shift, { target: "s390x-linux-gnu" }),
      /s390x.* cannot run in this process/,
    );
  },

  "whatever must be released has Symbol.dispose"(context) {
    const { api } = context;
    const library = api.dlopen(context.library, { own_same: { args: [c.address] } });
    const { own_same } = library.symbols;
    const handle = resources(context).open(1);
    assert(handle);
    for (const held of [api.alloc(Point), api.callback(c.fn({}), () => {}), api.pin({}), handle]) {
      own_same(held);
      held[Symbol.dispose]();
      held[Symbol.dispose]();
      assert.throws(() => own_same(held), /own_same args\[0\]: use after (free|close)/);
    }
    library[Symbol.dispose]();
    assert.throws(() => own_same(null), /own_same: call after close\(\)/);
  },
});
