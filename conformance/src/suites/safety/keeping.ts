// What C may still use is kept, and no more than that.
import assert from "node:assert/strict";
import { c } from "@offsetof/layout-core";
import type { CaseContext } from "../../case.ts";
import { bind, liveAllocations, named, until } from "../binding.ts";
import { resources } from "../practices/resource.ts";
import { countedHeap } from "../samples/sample.ts";

/** The pointers that C gets from a callback that returns each of the values. */
function returned(context: CaseContext, returns: c.Type, values: readonly unknown[]): unknown[] {
  const Source = c.fn({ returns });
  const { count_ask } = bind(context, { count_ask: { args: [Source], returns: c.address } });
  const left = [...values];
  const source = context.api.callback(Source, () => left.shift());
  return values.map(() => count_ask(source));
}

/** A record that the program no longer refers to, and the array that it points to. */
function dropped({ api }: CaseContext): { address: bigint; array: WeakRef<ArrayBuffer> } {
  const bytes = new Uint8Array(2 ** 16).fill(7);
  return { address: api.alloc(c.ptr(c.bytes()), bytes).address, array: new WeakRef(bytes.buffer) };
}

/** JavaScriptCore moves a WebAssembly memory that grows, unless it is one of the first few. */
function growing(): [buffer: ArrayBuffer, grow: () => void] {
  const memory = new WebAssembly.Memory({ initial: 1, maximum: 64 });
  const ofMemory = Reflect.get(memory, "toResizableBuffer")?.call(memory);
  if (ofMemory) return [ofMemory, () => memory.grow(32)];
  const buffer = Reflect.construct(ArrayBuffer, [2 ** 16, { maxByteLength: 2 ** 22 }]);
  return [buffer, () => buffer.resize(2 ** 21)];
}

export const keepingCases = named({
  "keeping: equal results of a callback share one copy"(context) {
    const Point = c.struct("Point", { x: c.int, name: c.string });
    const [run, token] = [(): void => undefined, {}];
    const sameAndOther: [c.Type, unknown, unknown, unknown][] = [
      [c.string, "same", "same", "other"],
      [c.ptr(Point), { x: 1, name: "a" }, { x: 1, name: "a" }, { x: 1, name: "b" }],
      [c.ptr(c.array(c.int, 2)), [1, 2], [1, 2], [1, 3]],
      [c.pointer(Point, { const: true }), { x: 1, name: "a" }, { x: 1, name: "a" }, { x: 2, name: "a" }],
      [c.text("utf8", { bytes: true }), Uint8Array.of(65), Uint8Array.of(65), Uint8Array.of(66)],
      [c.fn({}), run, run, () => undefined],
      [c.object(), token, token, {}],
    ];
    for (const [type, ...values] of sameAndOther) {
      const [first, second, third] = returned(context, type, values);
      assert(first === second && first !== third, `${type.kind}: ${[first, second, third]}`);
    }
    const moving = { x: 1, name: "a" };
    const changing = Object.defineProperty({ name: "a" }, "x", { get: () => moving.x++ });
    const addresses = returned(context, c.ptr(Point), [changing, changing]) as bigint[];
    assert.deepEqual(
      addresses.map((address) => context.api.read(Point, address).x),
      [1, 2],
    );
  },

  "keeping: C may edit text that a callback returned"(context) {
    const Text = c.fn({ returns: c.string });
    const { count_words } = bind(context, { count_words: { args: [Text], returns: c.int } });
    using source = context.api.callback(Text, () => "a b c");
    assert.deepEqual([count_words(source), count_words(source)], [3, 3]);
  },

  async "keeping: a handle that a callback returned stays open until the callback is closed"(context) {
    const { Resource, open, idOf } = resources(context);
    const Source = c.fn({ returns: Resource });
    const { count_ask } = bind(context, { count_ask: { args: [Source], returns: c.address } });
    const before = liveAllocations(context);
    const source = context.api.callback(Source, () => open(1));
    // One handle is just dropped, so that its closing shows when the collector has been by.
    await new Promise((resolve) => setTimeout(() => resolve([count_ask(source), count_ask(source), idOf(open(2))])));
    await until(context, "one is closed", () => liveAllocations(context) <= before + 2, context.collectGarbage);
    await context.collectGarbage();
    assert.equal(liveAllocations(context), before + 2);
    source.close();
    await until(context, "all are closed", () => liveAllocations(context) === before, context.collectGarbage);
  },

  "keeping: a union that a callback returned outlives the Block that it was read from"(context) {
    const Data = c.union("Data", { text: c.string, code: c.u64 });
    const Source = c.fn({ returns: c.ptr(Data) });
    const { count_ask } = bind(context, { count_ask: { args: [Source], returns: c.address } });
    const text = "long enough for the heap to write over once it is freed";
    const block = context.api.alloc(Data, { text });
    const copy = block.read();
    const source = context.api.callback(Source, () => copy);
    const address = count_ask(source);
    block.free();
    assert.equal(context.api.read(c.string, address), text);
    source.close();
    assert.throws(() => copy.text, /it points into memory that its Block has freed/);
  },

  async "keeping: what a Block points to outlives the program's last reference to it"(context) {
    const { address, array } = dropped(context);
    for (let round = 0; round < 5; round++) await context.collectGarbage();
    assert.ok(array.deref());
    assert.deepEqual([...(context.api.read(c.ptr(c.bytes(2)), address) ?? [])], [7, 7]);
  },

  "keeping: a Block's memory outlives a change or a free during a call"(context) {
    const Text = c.owned(c.string, countedHeap(context));
    const args = [c.address, c.fn({})] as const;
    const { count_length_after } = bind(context, { count_length_after: { args, returns: c.int } });
    const before = liveAllocations(context);
    const block = context.api.alloc(Text, "first");
    const liveAfter = (change: () => void): number[] => {
      let live = 0;
      const length = count_length_after(block, () => {
        change();
        live = liveAllocations(context) - before;
      });
      return [length, live, liveAllocations(context) - before];
    };
    assert.deepEqual(
      liveAfter(() => block.write("the second")),
      [5, 2, 1],
    );
    assert.deepEqual(
      liveAfter(() => block.free()),
      [10, 1, 0],
    );
  },

  "keeping: the address of an array that can move is not remembered"(context) {
    const { own_same } = bind(context, { own_same: { args: [c.address], returns: c.address } });
    for (const [buffer, grow] of Array.from({ length: 12 }, growing)) {
      const array = new Uint8Array(buffer);
      for (let call = 0; call < 300; call++) own_same(array);
      grow();
      assert.equal(own_same(array), own_same(new DataView(buffer)));
    }
  },
});
