// Random programs that make, store, move, close, drop and collect. None makes a mistake, so C must never meet anything
// that was freed, nor close anything twice, and at the end nothing may be left open.
import assert from "node:assert/strict";
import type { Block } from "@offsetof/adapter-node";
import type { c } from "@offsetof/layout-core";
import { type Random, seeded } from "@offsetof/toolchain/fuzz/random";
import type { Case, CaseContext } from "../../case.ts";
import { liveAllocations, until } from "../binding.ts";
import { apart, type Cursor, collect, Kind, keptText, marked, type Node, nodes } from "./nodes.ts";

/** What the program knows of one of C's objects. It refers to no handle, so it keeps none from being collected. */
interface Facts {
  readonly age: number;
  readonly parent: Facts | undefined;
  readonly isWithin: boolean;
  isClosed: boolean;
  /** Its parent keeps it. */
  isKeptByParent: boolean;
  keepsOthers: boolean;
}

interface Held {
  readonly handle: Node;
  readonly facts: Facts;
  readonly isOwned: boolean;
}

const isClosed = (facts: Facts): boolean => facts.isClosed || (facts.isWithin && isClosed(facts.parent as Facts));

/** Each kind of thing is dropped at random once the program has so many. */
const MOST_HELD = 12;
const STEPS_PER_COLLECTION = 250;
const seven = (): number => 7;

class Program {
  readonly #context: CaseContext;
  readonly #c: ReturnType<typeof nodes>;
  readonly #random: Random;
  #handles: Held[] = [];
  readonly #blocks: Block<ReturnType<typeof nodes>["Slots"]>[] = [];
  readonly #cursors: c.Input<typeof Cursor>[] = [];
  #made = 0;

  constructor(context: CaseContext, seed: number) {
    this.#context = context;
    this.#c = nodes(context);
    this.#random = seeded(seed, 0);
  }

  step(): void {
    const random = this.#random;
    this.#handles = this.#handles.filter(({ facts }) => !isClosed(facts));
    const held = this.#handles.length > 0 && random.chance(0.95) ? random.pick(this.#handles) : undefined;
    const steps = held ? this.#stepsWith(held) : [() => this.#open(undefined)];
    random.pick([...steps, ...this.#blockSteps(held), ...this.#cursorSteps()])();
    if (this.#handles.length > MOST_HELD) this.#takeAny(this.#handles);
    if (this.#cursors.length > MOST_HELD) this.#takeAny(this.#cursors);
    if (this.#blocks.length > MOST_HELD) this.#takeAny(this.#blocks).free();
  }

  useAll(): void {
    for (const { handle, facts } of this.#handles) {
      if (!isClosed(facts)) this.#c.node_use(handle);
      else if (facts.isWithin && !facts.isClosed && handle.closed)
        assert.throws(() => this.#c.node_use(handle), /use after close/);
    }
    for (const block of this.#blocks) this.#unlessRefused(block, () => this.#c.slots_use(block));
    for (const cursor of this.#cursors) this.#c.cursor_use(cursor);
    this.#c.expectNoFault();
  }

  end(): void {
    this.#handles = [];
    for (const block of this.#blocks.splice(0)) block.free();
  }

  #takeAny<Item>(items: Item[]): Item {
    return items.splice(this.#random.between(0, items.length - 1), 1)[0] as Item;
  }

  #hold(handle: Node | null, parent: Facts | undefined, isWithin = false): void {
    const facts = { age: this.#made++, parent, isWithin, isClosed: false, isKeptByParent: false, keepsOthers: false };
    this.#handles.push({ handle: handle as Node, facts, isOwned: true });
  }

  #open(parent: Held | undefined): void {
    this.#hold(this.#c.open(parent?.handle, this.#random.chance(0.5) ? marked() : null), parent?.facts);
  }

  #stepsWith(held: Held): (() => unknown)[] {
    const [c, random, { handle, facts }] = [this.#c, this.#random, held];
    const borrow = (): void => {
      const { parent } = facts;
      if (parent && !isClosed(parent) && !facts.isKeptByParent)
        this.#handles.push({ handle: c.node_parent(handle) as Node, facts: parent, isOwned: false });
    };
    const anyHandle = [
      () => this.#open(undefined),
      () => this.#open(held),
      () => this.#hold(c.node_named(keptText(this.#made)), undefined),
      () => c.node_use(handle),
      () => this.#takeAny(this.#handles),
      borrow,
    ];
    if (!held.isOwned) return anyHandle;
    return [
      ...anyHandle,
      () => this.#hold(c.node_within(handle), facts, true),
      () => c.keepText(handle, Kind.text, keptText(random.between(0, 3))),
      () => c.keepBytes(handle, Kind.bytes, marked()),
      () => c.keepSetting(handle, Kind.setting, { name: keptText(), number: 1 }),
      () => c.node_keep_function(handle, seven.bind(undefined)),
      () => this.#keepAnother(held),
      () => this.#close(held),
    ];
  }

  /** A handle keeps an older one, or its own child. Two that kept each other could not both be closed last. */
  #keepAnother({ handle, facts }: Held): void {
    const other = this.#random.pick(this.#handles);
    const isChild = other.facts.parent === facts && !other.facts.isWithin && !other.facts.keepsOthers;
    if (!other.isOwned || facts.isKeptByParent || !(isChild || other.facts.age < facts.age)) return;
    if (isChild) this.#c.node_let_go(handle);
    other.facts.isKeptByParent ||= isChild;
    facts.keepsOthers = true;
    this.#c.keepNode(handle, Kind.node, other.handle);
  }

  #close({ handle, facts }: Held): void {
    const c = this.#c;
    c.node_let_go(handle);
    try {
      this.#random.pick([() => handle.close(), () => c.giveAway(handle), () => c.node_close(handle)])();
    } catch (error) {
      assert.match(`${error}`, /cannot be given away while C is using/);
      handle.close();
    }
    facts.isClosed = true;
    assert(handle.closed);
  }

  /** A Block that points to a closed handle is refused, until that pointer is set anew. */
  #unlessRefused(block: Block<ReturnType<typeof nodes>["Slots"]>, use: () => void): void {
    try {
      use();
    } catch (error) {
      assert.match(`${error}`, /this Block points to a handle that is closed/);
      block.view.node = null;
    }
  }

  #blockSteps(held: Held | undefined): (() => unknown)[] {
    const [c, random] = [this.#c, this.#random];
    const setting = { name: keptText(), number: 2 };
    const make = (): unknown =>
      this.#blocks.push(
        this.#context.api.alloc(c.Slots, { texts: [keptText(1), keptText(2)], next: marked(), setting }),
      );
    if (this.#blocks.length === 0) return [make];
    const [block, other] = [random.pick(this.#blocks), random.pick(this.#blocks)];
    const node = held?.isOwned ? held.handle : null;
    const moveOn = (): void => {
      const { next } = block.view;
      if (next && this.#context.api.read(this.#context.api.c.u8, next) < 60) block.view.next = next + 2n;
    };
    const passing = (use: () => void) => (): void => this.#unlessRefused(other, () => this.#unlessRefused(block, use));
    return [
      make,
      () => this.#takeAny(this.#blocks).free(),
      () => Reflect.set(block.view.texts, random.between(0, 1), random.chance(0.8) ? keptText(this.#made) : null),
      () => block.assign({ next: random.chance(0.8) ? marked() : null }),
      () => block.assign({ node, setting }),
      () => block.write({ ...other.read(), node }),
      () => this.#cursors.length > 0 && block.assign(random.pick(this.#cursors)),
      moveOn,
      passing(() => c.slots_use(block)),
      passing(() => c.slots_swap(block)),
      passing(() => c.slots_point(block, marked(), node)),
      () => {
        for (const each of [block, other]) this.#unlessRefused(each, () => c.slots_use(each));
        c.slots_copy(block, other);
      },
    ];
  }

  #cursorSteps(): (() => unknown)[] {
    const [c, cursors] = [this.#c, this.#cursors];
    const make = (): unknown => cursors.push({ next: marked() });
    if (cursors.length === 0) return [make];
    const [cursor, other] = [this.#random.pick(cursors), this.#random.pick(cursors)];
    return [
      make,
      () => c.cursor_step(cursor),
      () => c.cursor_start(cursor, marked()),
      () => cursor !== other && c.cursor_swap(cursor, other),
    ];
  }
}

async function run(context: CaseContext, seed: number, steps: number): Promise<void> {
  const before = liveAllocations(context);
  const program = new Program(context, seed);
  for (let done = 0; done < steps; done += STEPS_PER_COLLECTION) {
    await apart(() => {
      for (let step = 0; step < STEPS_PER_COLLECTION; step++) program.step();
    });
    await collect(context);
    await apart(() => program.useAll());
  }
  await apart(() => program.end());
  await until(context, "all is closed", () => liveAllocations(context) === before, context.collectGarbage);
  const { expectNoFault, node_free_closed } = nodes(context);
  expectNoFault();
  node_free_closed();
  context.note(`${steps} steps of seed ${seed}`);
}

export const modelCase = (seed: number, steps: number): Case => ({
  name: "model: random programs free nothing early, and leave nothing open",
  timeoutMs: 30_000 + 3 * steps,
  run: (context) => run(context, seed, steps),
});
