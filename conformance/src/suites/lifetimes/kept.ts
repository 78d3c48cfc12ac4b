// `c.kept`.
import assert from "node:assert/strict";
import { c } from "@offsetof/layout-core";
import { bind, liveAllocations, named, until } from "../binding.ts";
import { apart, Bytes, collect, Kind, keptText, marked, nodes, Setting, Seven } from "./nodes.ts";

export const keptCases = named({
  async "kept: each kind of argument lasts until its handle closes"(context) {
    const node = nodes(context);
    const owner = node.open();
    const weak = await apart(() => {
      const [bytes, run] = [marked(), (): number => 7];
      node.keepText(owner, Kind.text, keptText());
      node.keepBytes(owner, Kind.bytes, bytes);
      node.keepSetting(owner, Kind.setting, { name: keptText() });
      node.keepNode(owner, Kind.node, node.open());
      node.node_keep_function(owner, run);
      return [new WeakRef(bytes), new WeakRef(run)];
    });
    const open = liveAllocations(context);
    await collect(context);
    // An async call runs the function on another thread.
    assert.deepEqual([node.node_use(owner), await node.useLater(owner)], [5, 5]);
    owner.close();
    const isAllGone = (): boolean => liveAllocations(context) === open - 2 && !weak.some((each) => each.deref());
    await until(context, "all is released", isAllGone, () => collect(context));
    node.expectNoFault();
  },

  async "kept: by a result, an output or an argument of an async call"(context) {
    const { Node, node_named, node_use, open, expectNoFault } = nodes(context);
    const [Owned, symbol] = [c.owned(Node), "node_named_into"];
    const { asResult, intoBox, later, keepLater } = bind(context, {
      asResult: { symbol, args: [c.kept(c.string, { by: "result" }), c.result(Owned)] },
      intoBox: { symbol, args: [c.kept(c.string, { by: { arg: 1 } }), c.out(Owned)] },
      later: { symbol: "node_named", args: [c.kept(c.string, { by: "result" })], returns: Owned, async: true },
      keepLater: { symbol: "node_keep", args: [Node, c.int, c.kept(c.string, { by: { arg: 0 } })], async: true },
    });
    const [box, last] = [{ value: null }, open()];
    intoBox(keptText(1), box);
    await keepLater(last, Kind.text, keptText(2));
    for (const made of [node_named(keptText(3)), asResult(keptText(4)), await later(keptText(5)), box.value, last]) {
      using node = made;
      assert.equal(node_use(node), 1);
    }
    expectNoFault();
  },

  "kept: closing a kept handle or freeing a kept Block waits for its keeper"(context) {
    const { open, keepNode, keepSetting, node_use, node_is_open, giveAway, expectNoFault } = nodes(context);
    const [owner, other, setting] = [open(), open(), context.api.alloc(Setting, { name: keptText() })];
    const { address } = other;
    keepNode(owner, Kind.node, other);
    keepSetting(owner, Kind.setting, setting);
    assert.throws(() => giveAway(other), /cannot be given away while C is using it/);
    other.close();
    setting.free();
    assert.deepEqual([other.closed, node_use(owner), node_is_open(address)], [true, 2, true]);
    owner.close();
    assert(!node_is_open(address));
    expectNoFault();
  },

  "kept: the keeper may be wrapped by a conversion"(context) {
    const { Node, open } = nodes(context);
    type Wrapper = { node: c.Infer<typeof Node> };
    const Wrapped = c.convert(Node, { read: (node): Wrapper => ({ node }), write: ({ node }: Wrapper) => node });
    const { link } = bind(context, { link: { symbol: "own_same", args: [Wrapped, c.kept(Node, { by: { arg: 0 } })] } });
    const before = liveAllocations(context);
    const [node, other] = [open(), open()];
    link({ node }, other);
    other.close();
    assert.equal(liveAllocations(context), before + 2);
    node.close();
    assert.equal(liveAllocations(context), before);
  },

  "kept: a view keeps the Block that it lies in"(context) {
    const { Node, open, node_use, expectNoFault } = nodes(context);
    const Kept = c.kept(c.pointer(Setting, { const: true }), { by: { arg: 0 } });
    const { node_keep } = bind(context, { node_keep: { args: [Node, c.int, Kept] } });
    using owner = open();
    const block = context.api.alloc(c.array(Setting, 2), [{ name: keptText(1) }, { name: keptText(2) }]);
    node_keep(owner, Kind.setting, block.view[1] as never);
    block.free();
    assert.equal(node_use(owner), 1);
    expectNoFault();
  },

  "kept: two handles that keep each other still close"(context) {
    const { Node, open, node_is_open } = nodes(context);
    const { link } = bind(context, { link: { symbol: "own_same", args: [Node, c.kept(Node, { by: { arg: 0 } })] } });
    const [one, other] = [open(), open()];
    const addresses = [one.address, other.address];
    link(one, other);
    link(other, one);
    link(one, one);
    other.close();
    one.close();
    assert.deepEqual(
      addresses.map((each) => node_is_open(each)),
      [false, false],
    );
  },

  "kept: a builder that is given away at each step passes on all that it kept"(context) {
    const { Node, node_use, open, expectNoFault } = nodes(context);
    const args = [c.owned(Node), c.int, c.kept(c.string, { by: "result" })] as const;
    const { step, keep } = bind(context, {
      step: { symbol: "own_same", args, returns: c.owned(Node) },
      keep: { symbol: "node_keep", args: [Node, c.int, c.kept(c.string, { by: { arg: 0 } })] },
    });
    let builder = open();
    for (let number = 0; number < 4; number++) keep(builder, Kind.text, keptText(number));
    for (let number = 0; number < 20_000 / context.slowdown; number++)
      builder = step(builder, 0, `${number}`.padEnd(29)) as never;
    assert.equal(node_use(builder), 4);
    builder.close();
    expectNoFault();
  },

  "kept: a long chain of handles, each kept by the next, closes with its last"(context) {
    const { Node, open, node_within } = nodes(context);
    const { link } = bind(context, { link: { symbol: "own_same", args: [Node, c.kept(Node, { by: { arg: 0 } })] } });
    const before = liveAllocations(context);
    let last = open();
    for (let count = 0; count < 20_000 / context.slowdown; count++) {
      using previous = last;
      last = open();
      link(last, previous);
    }
    link(node_within(last), last);
    last.close();
    assert.equal(liveAllocations(context), before);
  },

  async "kept: until the library closes, or the Block is freed"(context) {
    const library = context.api.dlopen(
      context.library,
      {
        byLibrary: { symbol: "own_same", args: [c.kept(c.string)], returns: c.address },
        byBlock: { symbol: "own_same", args: [c.kept(Bytes, { by: { arg: 1 } }), c.pointer(Setting)] },
        function: { symbol: "own_same", args: [c.kept(Seven)] },
      },
      { target: context.target },
    );
    const { symbols } = library;
    const block = context.api.alloc(Setting);
    const address = symbols.byLibrary(keptText());
    assert.equal(symbols.byLibrary(keptText()), address);
    const [inBlock, inCall, inLibrary] = await apart(() => {
      const values = [marked(), marked(), (): number => 7] as const;
      symbols.byBlock(values[0], block);
      symbols.byBlock(values[1], null);
      symbols.function(values[2]);
      return values.map((value) => new WeakRef(value));
    });
    const untilGone = (weak: WeakRef<object> | undefined): Promise<void> =>
      until(
        context,
        "it is collected",
        () => !weak?.deref(),
        () => collect(context),
      );
    await untilGone(inCall);
    assert(inBlock?.deref() && inLibrary?.deref());
    assert.equal(context.api.stringAt(address), keptText());
    block.free();
    await untilGone(inBlock);
    library.close();
    await untilGone(inLibrary);
  },

  async "kept: the collector closes a parent and the child that it keeps before what they need"(context) {
    const { open, keepNode, node_let_go, expectNoFault } = nodes(context);
    const before = liveAllocations(context);
    await apart(() => {
      for (let family = 0; family < 20; family++) {
        const parent = open(open());
        const child = open(parent);
        node_let_go(parent);
        keepNode(parent, Kind.node, family % 2 === 0 ? child : open(child));
        if (family % 3 === 0) open(parent);
      }
    });
    await until(context, "all are closed", () => liveAllocations(context) === before, context.collectGarbage);
    expectNoFault();
  },

  "kept: a call that is refused keeps nothing"(context) {
    const { Node, open, node_is_open } = nodes(context);
    const args = [Node, c.kept(Node, { by: { arg: 0 } }), c.int] as const;
    const { link } = bind(context, { link: { symbol: "own_same", args } });
    using owner = open();
    const other = open();
    const { address } = other;
    assert.throws(() => link(owner, other, 0.5), /args\[2\]/);
    other.close();
    assert(!node_is_open(address));
  },

  "kept: a record that C writes to keeps its address, and what C wrote meanwhile"(context) {
    const Meter = c.struct("Meter", { ticks: c.int, step: c.int });
    using library = context.api.dlopen(
      context.library,
      {
        meter_watch: { args: [c.kept(c.inout(Meter))] },
        meter_tick: {},
        meter_is_watched: { args: [c.inout(Meter)], returns: c.bool },
      },
      { target: context.target },
    );
    const { meter_watch, meter_tick, meter_is_watched } = library.symbols;
    const meter = { ticks: 1, step: 2 };
    meter_watch(meter);
    meter_tick();
    meter.step = 10;
    assert.deepEqual([meter_is_watched(meter), meter_is_watched({ ...meter })], [true, false]);
    meter_tick();
    meter_is_watched(meter);
    assert.deepEqual(meter, { ticks: 13, step: 10 });
  },

  "kept: a method's argument, by its object or by another argument"(context) {
    const { callback, alloc, vtable } = context.api;
    const { open } = nodes(context);
    const Node = c.handle("Node");
    const seen: (bigint | null)[] = [];
    const Table = vtable(
      "Table",
      {
        byThis: { args: [c.kept(c.string, { by: "this" })] },
        byArg: { args: [c.kept(c.string, { by: { arg: 1 } }), Node] },
      },
      { abi: "c", close() {} },
    );
    using note = callback(c.fn({ args: [c.address, c.address] }), (_self, text) => void seen.push(text));
    using table = alloc(c.array(c.address, 2), [note, note]);
    using memory = alloc(c.address, table);
    const { make } = bind(context, { make: { symbol: "own_same", args: [c.address], returns: c.owned(Table) } });
    using object = make(memory);
    using node = open();
    object?.byThis(keptText(1));
    object?.byArg(keptText(2), node);
    object?.byThis(keptText(3));
    assert.deepEqual(
      seen.map((text) => context.api.stringAt(text)),
      [1, 2, 3].map(keptText),
    );
  },

  "kept: what makes no sense is refused when it is declared"(context) {
    const refuses = (signature: object, reason: RegExp): void =>
      assert.throws(() => bind(context, { own_same: signature }), reason);
    refuses({ args: [c.kept(c.int)] }, /args\[0\]: it has no pointer/);
    refuses({ args: [c.kept(c.string, { by: { arg: 0 } })] }, /\{ arg: 0 \} must name another parameter/);
    refuses({ args: [c.kept(c.string, { by: { arg: 1 } }), c.int] }, /a handle or a pointer/);
    refuses({ args: [c.kept(c.string, { by: "result" })], returns: c.int }, /the result must be a handle/);
    refuses({ args: [c.kept(c.string, { by: "this" })] }, /is for a method/);
    refuses({ returns: c.kept(c.string) }, /a result cannot be c.kept/);
    assert.throws(() => c.struct("S", { name: c.kept(c.string) }), /c.kept marks a whole parameter/);
    assert.throws(() => c.kept(c.string, { by: 0 as never }), /by must be/);
  },
});
