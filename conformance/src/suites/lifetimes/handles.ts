// What a handle keeps with no declaration, and `within`.
import assert from "node:assert/strict";
import { c } from "@offsetof/layout-core";
import type { CaseContext } from "../../case.ts";
import { bind, liveAllocations, named, until } from "../binding.ts";
import { apart, Bytes, Cursor, collect, Kind, keptText, marked, type Node, nodes } from "./nodes.ts";

const untilOpen = (context: CaseContext, count: number): Promise<void> =>
  until(context, `${count} are open`, () => liveAllocations(context) === count, context.collectGarbage);

export const handleCases = named({
  async "handles: a child keeps its parent and its buffer, however C hands it over"(context) {
    const { Node, open, node_use, node_parent, expectNoFault } = nodes(context);
    const args = [Node, Bytes] as const;
    const { later, nested } = bind(context, {
      later: { symbol: "node_new", args, returns: c.owned(Node), async: true },
      nested: { symbol: "node_new", args: [c.struct("Wrapped", { parent: Node }), Bytes], returns: c.owned(Node) },
    });
    const before = liveAllocations(context);
    const children = await apart(() => [
      open(open(open()), marked()),
      later(open(), marked()),
      nested({ parent: open() }, marked()),
      node_parent(open(open(null, marked()))),
    ]).then((made) => Promise.all(made));
    await collect(context);
    await apart(() => children.splice(0).map((each) => node_use(each)));
    await untilOpen(context, before);
    expectNoFault();
  },

  async "handles: one collection closes a long chain, children first"(context) {
    const { open, expectNoFault } = nodes(context);
    const before = liveAllocations(context);
    await apart(() => void Array.from({ length: 2000 }).reduce<Node>((parent) => open(parent), open()));
    let collections = 0;
    await until(
      context,
      "all are closed",
      () => liveAllocations(context) === before,
      () => context.collectGarbage().then(() => collections++),
    );
    assert(collections < 100, `${collections} collections`);
    expectNoFault();
  },

  async "handles: a walk along closed or borrowed handles keeps the roots, and not the chain"(context) {
    const { Node, open, node_let_go, node_use, expectNoFault } = nodes(context);
    const { same } = bind(context, { same: { symbol: "own_same", args: [Node], returns: Node } });
    const before = liveAllocations(context);
    const passed: WeakRef<object>[] = [];
    const ends = await apart(() => {
      let [owned, borrowed] = [open(open(null, marked())), same(open())];
      for (let step = 0; step < 500; step++) {
        passed.push(new WeakRef(owned), new WeakRef(borrowed as Node));
        using previous = owned;
        [owned, borrowed] = [open(previous), same(borrowed)];
        node_let_go(previous);
      }
      return [owned, borrowed];
    });
    await collect(context);
    assert(passed.filter((each) => each.deref()).length < 10);
    assert.equal(liveAllocations(context), before + 3);
    await apart(() => ends.splice(0).map((each) => node_use(each)));
    await untilOpen(context, before);
    expectNoFault();
  },

  async "handles: two outputs of one call keep each other"(context) {
    const { Node, node_use, node_is_open, expectNoFault } = nodes(context);
    const { node_pair } = bind(context, { node_pair: { args: [c.out(c.owned(Node)), c.out(c.owned(Node))] } });
    const before = liveAllocations(context);
    const pair = (): [Node, Node] => {
      const boxes = [{}, {}] as [{ value: Node }, { value: Node }];
      node_pair(...boxes);
      return [boxes[0].value, boxes[1].value];
    };
    const [held, other] = await apart(() => {
      const [parent, child] = pair();
      return [[parent, pair()[1]], child.address] as [Node[], bigint];
    });
    await collect(context);
    assert(node_is_open(other));
    await apart(() => held.splice(0).map((each) => node_use(each)));
    await untilOpen(context, before);
    expectNoFault();
  },

  async "handles: a closed child keeps nothing"(context) {
    const { open } = nodes(context);
    const before = liveAllocations(context);
    const [child, buffer] = await apart(() => {
      const bytes = marked();
      return [open(open(), bytes), new WeakRef(bytes)] as const;
    });
    child.close();
    await untilOpen(context, before);
    await until(
      context,
      "the buffer is collected",
      () => !buffer.deref(),
      () => collect(context),
    );
    assert(child.closed);
  },

  async "handles: one that is given to another leaves it all that it kept"(context) {
    const { open, node_adopt, node_use, keepText, expectNoFault } = nodes(context);
    const before = liveAllocations(context);
    const container = open();
    await apart(() => {
      const child = open(open(), marked());
      keepText(child, Kind.text, keptText());
      node_adopt(container, child);
    });
    await collect(context);
    node_use(container);
    container.close();
    await untilOpen(context, before);
    expectNoFault();
  },

  async "handles: its own close function takes it for good"(context) {
    const { Node, open, node_close, node_use, expectNoFault } = nodes(context);
    const { typed, later } = bind(context, {
      typed: { symbol: "node_close", args: [Node] },
      later: { symbol: "node_close", args: [Node], async: true },
    });
    for (const close of [node_close, typed, later]) {
      const node = open();
      await close(node);
      assert.throws(() => node_use(node), /use after close/);
      node.close();
    }
    expectNoFault();
  },

  "handles: two that differ only below a double's precision are two"(context) {
    const closed: bigint[] = [];
    const Tagged = c.owned(c.handle("Tagged", { close: (address) => closed.push(address), invalid: [-1n, 1n] }));
    const { cursor_swap } = bind(context, { cursor_swap: { args: [c.out(Tagged), c.inout(c.u64)] } });
    const Pair = c.array(Tagged, 2);
    const { fill } = bind(context, {
      fill: { symbol: "own_same", args: [c.ptr(c.array(c.u64, 2))], returns: c.ptr(Pair) },
    });
    const tagged = [0x8f3a5c7e9d1b2083n, 0x8f3a5c7e9d1b2103n];
    for (const handle of fill(tagged) ?? []) handle?.close();
    assert.deepEqual(closed, tagged);
    const box = { value: null };
    cursor_swap(box, { value: 1n });
    assert.equal(box.value, null);
  },

  async "within: closing or giving away a parent closes its children first"(context) {
    const { open, node_within, node_use, giveAway, node_close, expectNoFault } = nodes(context);
    for (const end of [(node: Node) => node.close(), giveAway, node_close]) {
      const parent = open();
      const children = [node_within(parent), node_within(parent)];
      const grandchild = node_within(children[0] as Node);
      end(parent);
      for (const child of [...children, grandchild]) assert.throws(() => node_use(child), /use after close/);
    }
    const root = open();
    let deepest = root;
    for (let depth = 0; depth < 3000; depth++) deepest = node_within(deepest) as Node;
    root.close();
    assert(deepest.closed);
    expectNoFault();
  },

  async "within: a parent waits for a call that is using its child"(context) {
    const { open, node_within, useLater, giveAway, node_is_open, expectNoFault } = nodes(context);
    const parent = open();
    const { address } = parent;
    const using = useLater(node_within(parent));
    assert.throws(() => giveAway(parent), /while a call is using a Node handle within it/);
    parent.close();
    assert(node_is_open(address));
    await using;
    assert(!node_is_open(address));
    expectNoFault();
  },

  async "within: a child ends at once if its parent was closed while C made it"(context) {
    const { Node, Inner, open, expectNoFault } = nodes(context);
    const { node_within_after, later } = bind(context, {
      node_within_after: { args: [Node, c.fn({})], returns: c.owned(Inner) },
      later: { symbol: "node_within", args: [Node], returns: c.owned(Inner), async: true },
    });
    const before = liveAllocations(context);
    const [first, second] = [open(), open()];
    const coming = later(first);
    first.close();
    assert.deepEqual([(await coming)?.closed, node_within_after(second, () => second.close())?.closed], [true, true]);
    assert.equal(liveAllocations(context), before);
    expectNoFault();
  },

  "within: a parent outlasts its child's close function, which may close the parent or throw"(context) {
    const { Node, open, node_close, expectNoFault } = nodes(context);
    const before = liveAllocations(context);
    const parent = open();
    const close = (address: bigint): never => {
      parent.close();
      node_close(address);
      throw new Error("it failed");
    };
    const { node_within } = bind(context, {
      node_within: { args: [Node], returns: c.owned(c.handle("Child", { close, within: Node })) },
    });
    assert.throws(() => node_within(parent)?.close(), /it failed/);
    assert.equal(liveAllocations(context), before);
    expectNoFault();
  },

  async "handles: a walk keeps a buffer, and not each view of it"(context) {
    const { Node, open } = nodes(context);
    const { same } = bind(context, { same: { symbol: "own_same", args: [Node, Bytes], returns: Node } });
    using root = open();
    const views: WeakRef<object>[] = [];
    const [end, buffer] = await apart(() => {
      const bytes = marked();
      let node: Node | null = root;
      for (let step = 0; step < 200; step++) {
        const view = bytes.subarray(1);
        views.push(new WeakRef(view));
        node = same(node, view);
      }
      return [node, new WeakRef(bytes.buffer)] as const;
    });
    await collect(context);
    assert(views.filter((each) => each.deref()).length < 10);
    assert(buffer.deref() && !end?.closed);
  },

  async "within: a child that a callback is handed belongs to the handles of the running call"(context) {
    const { Node, Inner, open, node_use, expectNoFault } = nodes(context);
    const Take = c.fn({ args: [c.owned(Inner)] });
    const { node_offer, later } = bind(context, {
      node_offer: { args: [Node, Take] },
      later: { symbol: "node_offer", args: [Node, Take], async: true },
    });
    const before = liveAllocations(context);
    const children: (Node | null)[] = [];
    const take = (child: Node | null): void => void children.push(child);
    using lasting = context.api.callback(Take, take);
    await apart(() => node_offer(open(), take));
    await collect(context);
    node_use(children[0] as Node);
    const parent = open();
    node_offer(parent, lasting);
    await later(parent, take);
    parent.close();
    assert.deepEqual(
      children.map((child) => child?.closed),
      [false, true, true],
    );
    children[0]?.close();
    await untilOpen(context, before);
    expectNoFault();
  },

  "within: a parent waits for a Block that owns its child"(context) {
    const { Inner, open, node_within, node_is_open, expectNoFault } = nodes(context);
    const parent = open();
    const { address } = parent;
    const block = context.api.alloc(c.owned(Inner), node_within(parent));
    parent.close();
    assert(node_is_open(address));
    block.free();
    assert(!node_is_open(address));
    expectNoFault();
  },

  "within: a call that is refused closes nothing, and a borrowed child ends with its parent"(context) {
    const { Node, open, node_within, node_use, expectNoFault } = nodes(context);
    const Part = c.handle("Part", { within: Node });
    const { finish, partOf, partOfPart, use } = bind(context, {
      finish: { symbol: "node_close", args: [c.owned(Node), c.ptr(Cursor)] },
      partOf: { symbol: "own_same", args: [Node], returns: Part },
      partOfPart: { symbol: "own_same", args: [Part], returns: Part },
      use: { symbol: "node_use", args: [Part] },
    });
    const parent = open();
    const [child, part] = [node_within(parent), partOfPart(partOf(parent))];
    assert.throws(() => finish(parent, "no record" as never), /args\[1\]/);
    node_use(child);
    use(part);
    parent.close();
    assert.throws(() => use(part), /use after close: this Part handle/);
    expectNoFault();
  },
});
