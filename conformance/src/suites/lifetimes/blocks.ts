// What Blocks, and records that C updated, keep.
import assert from "node:assert/strict";
import { c } from "@offsetof/layout-core";
import { bind, liveAllocations, named, until } from "../binding.ts";
import { apart, Bytes, Cursor, collect, keptText, marked, nodes, Setting } from "./nodes.ts";

export const blockCases = named({
  async "Blocks: a buffer lasts while any pointer lies in it, and no longer"(context) {
    const { Slots, slots_use, expectNoFault } = nodes(context);
    using block = context.api.alloc(Slots);
    const weak = await apart(() => {
      const bytes = marked();
      block.write({ next: bytes, texts: [keptText(), null] });
      return new WeakRef(bytes);
    });
    block.view.next = (block.view.next as bigint) + 4n;
    block.write({ ...block.read(), setting: { name: keptText() } });
    await collect(context);
    slots_use(block);
    block.view.next = null;
    await until(
      context,
      "it is collected",
      () => !weak.deref(),
      () => collect(context),
    );
    slots_use(block);
    expectNoFault();
  },

  "Blocks: a string that C moved to another pointer outlasts an assignment"(context) {
    const { Slots, slots_swap } = nodes(context);
    using block = context.api.alloc(Slots, { texts: [keptText(1), keptText(2)] });
    slots_swap(block);
    block.view.texts[0] = keptText(3);
    block.view.texts[0] = keptText(4);
    assert.deepEqual(block.read().texts, [keptText(4), keptText(1)]);
  },

  async "Blocks: one keeps what C made it point to, from an argument or from another Block"(context) {
    const { Slots, open, slots_point, slots_copy, slots_use, expectNoFault } = nodes(context);
    const [first, second] = [context.api.alloc(Slots, { setting: { name: keptText() } }), context.api.alloc(Slots)];
    await apart(() => slots_point(first, marked(), open()));
    slots_copy(second, first);
    first.free();
    await collect(context);
    slots_use(second);
    expectNoFault();
    await apart(() => {
      const { node } = second.read();
      second.free();
      return node?.address;
    }).then((address) =>
      until(context, "it is closed", () => !nodes(context).node_is_open(address ?? null), context.collectGarbage),
    );
  },

  async "Blocks: a handle that C puts in one keeps the call's handles, until another takes its place"(context) {
    const { Node, open, node_use, expectNoFault } = nodes(context);
    const { node_new_into } = bind(context, { node_new_into: { args: [Node, c.out(Node)] } });
    const { node_close } = bind(context, { node_close: { args: [c.address] } });
    const before = liveAllocations(context);
    using block = context.api.alloc(Node);
    for (let round = 0; round < 2; round++) {
      await apart(() => node_new_into(open(), block));
      await collect(context);
      await apart(() => {
        node_use(block.read());
        node_close(block.read()?.address ?? null);
      });
    }
    await until(context, "one parent is open", () => liveAllocations(context) === before + 1, context.collectGarbage);
    block.write(null);
    await until(context, "none is open", () => liveAllocations(context) === before, context.collectGarbage);
    expectNoFault();
  },

  "Blocks: what the program stored lasts although C has cleared the pointer"(context) {
    const { Slots, slots_copy } = nodes(context);
    using block = context.api.alloc(Slots, { texts: [keptText(1), null] });
    using blank = context.api.alloc(Slots);
    const address = context.api.read(c.address, block.address as bigint);
    slots_copy(block, blank);
    block.view.texts[1] = keptText(2);
    block.view.setting = { name: keptText(3), number: 0 };
    assert.equal(context.api.stringAt(address), keptText(1));
  },

  "Blocks: one that points to something ended is refused, until the pointer is set anew"(context) {
    const { alloc } = context.api;
    const { Slots, open, slots_use, expectNoFault } = nodes(context);
    const { own_same } = bind(context, { own_same: { args: [c.address] } });
    const [bytes, node, setting] = [marked(), open(), alloc(Setting)];
    using block = alloc(Slots, { next: bytes, node, setting });
    using outer = alloc(c.address, block);
    const ends = [
      [
        "next",
        () => structuredClone(bytes.buffer, { transfer: [bytes.buffer as ArrayBuffer] }),
        /a buffer that has been transferred/,
      ],
      ["node", () => node.close(), /a handle that is closed/],
      ["setting", () => setting.free(), /a Block that has been freed/],
    ] as const;
    for (const [member, end, reason] of ends) {
      slots_use(block);
      end();
      // JavaScriptCore copies a buffer whose address has been taken, and leaves it attached.
      if (member === "next" && bytes.length > 0) continue;
      assert.throws(() => slots_use(block), reason);
      assert.throws(() => own_same(outer), reason);
      block.view[member] = null;
    }
    own_same(outer);
    expectNoFault();
  },

  async "Blocks: a large one lets go of what it no longer points to"(context) {
    using block = context.api.alloc(c.array(c.address, 5000));
    const weak = await apart(() => {
      const bytes = marked();
      block.assign([bytes]);
      return new WeakRef(bytes);
    });
    block.view[4999] = block.view[0] as bigint;
    const fill = (): void => {
      for (let index = 0; index < 20_000; index++) block.view[index % 4999] = null;
    };
    fill();
    await collect(context);
    assert(weak.deref());
    block.view[4999] = null;
    fill();
    await until(
      context,
      "it is collected",
      () => !weak.deref(),
      () => collect(context),
    );
  },

  "Blocks: one of other numbers is refused, and a cast passes"(context) {
    const { alloc, blockAt, cast } = context.api;
    const Doubles = c.array(c.double, 1);
    const { copied, pointed } = bind(context, {
      copied: { symbol: "own_same", args: [c.ptr(Doubles)] },
      pointed: { symbol: "own_same", args: [c.pointer(c.double)] },
    });
    using floats = alloc(c.array(c.float, 2));
    using bytes = alloc(c.bytes(8));
    for (const call of [copied, pointed]) {
      assert.throws(() => call(floats as never), /the numbers in this Block of float cannot be those of a double/);
      call(bytes as never);
    }
    pointed(cast(c.double, floats));
    copied(blockAt(Doubles, floats.address));
  },

  async "records: a record or a box keeps what C has left it pointing into"(context) {
    const { cursor_step, cursor_start, cursor_swap, cursor_use, expectNoFault } = nodes(context);
    const Outer = c.struct("Outer", { cursors: c.array(Cursor, 2) });
    const { boxed, nested, later, returned } = bind(context, {
      boxed: { symbol: "cursor_step", args: [c.inout(Bytes)] },
      nested: { symbol: "cursor_step", args: [c.inout(Outer)] },
      later: { symbol: "cursor_step", args: [c.inout(Cursor)], async: true },
      returned: { symbol: "own_same", args: [Bytes], returns: Cursor },
    });
    type Held = c.Input<typeof Cursor>;
    const [box, records] = await apart(async () => {
      const box = { value: marked() };
      const outer = { cursors: [{ next: marked() }, { next: null }] };
      const records: [Held, Held, Held, Held, Held] = [
        { next: marked() },
        {},
        {},
        { next: marked() },
        { next: [...marked()] },
      ];
      boxed(box);
      nested(outer);
      cursor_step(records[0]);
      cursor_start(records[1], marked());
      cursor_swap(records[1], records[2]);
      await later(records[3]);
      cursor_step(records[4]);
      return [box, [...records, outer.cursors[0] as Held, returned(marked())]] as const;
    });
    await collect(context);
    for (const record of [{ next: box.value }, ...records]) cursor_use(record);
    expectNoFault();
  },

  async "records: a converted member keeps what its address lies in"(context) {
    const { cursor_use, expectNoFault } = nodes(context);
    type Place = { at: c.Input<typeof Bytes> };
    const next = c.convert(Bytes, { read: (at): Place => ({ at }), write: ({ at }: Place) => at });
    const { cursor_step } = bind(context, { cursor_step: { args: [c.inout(c.struct("Cursor", { next }))] } });
    const cursor = await apart(() => {
      const cursor = { next: { at: marked() } };
      cursor_step(cursor);
      return cursor;
    });
    await collect(context);
    cursor_use({ next: cursor.next.at });
    expectNoFault();
  },

  async "records: one lets go once its pointer has left"(context) {
    const { cursor_step } = nodes(context);
    const cursor: c.Input<typeof Cursor> = {};
    const weak = await apart(() => {
      cursor.next = marked();
      const weak = new WeakRef(cursor.next);
      cursor_step(cursor);
      cursor.next = null;
      cursor_step(cursor);
      return weak;
    });
    await until(
      context,
      "it is collected",
      () => !weak.deref(),
      () => collect(context),
    );
  },

  "arrays: a detached one is refused where a resizable one has passed"(context) {
    const { own_same } = bind(context, { own_same: { args: [c.ptr(c.bytes())] } });
    const warm = (bytes: Uint8Array): void => {
      for (let call = 0; call < 100_000 / context.slowdown; call++) own_same(bytes);
    };
    // Bun 1.5 for arm64, under qemu, aborts on making a resizable buffer whose limit is as small as 128 bytes.
    warm(new Uint8Array(Reflect.construct(ArrayBuffer, [64, { maxByteLength: 2 ** 20 }]) as ArrayBuffer));
    for (let round = 0; round < 3; round++) {
      const block = context.api.alloc(c.bytes(64));
      const bytes = block.array();
      warm(bytes);
      block.free();
      assert.throws(() => own_same(bytes), /detached|freed/);
    }
  },
});
