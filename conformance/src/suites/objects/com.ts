// COM's objects, made by C and by JavaScript. The C is native/src/vtables.c.
import assert from "node:assert/strict";
import { c } from "@offsetof/layout-core";
import type { Case } from "../../case.ts";
import { bind, liveAllocations, named, until } from "../binding.ts";
import { tallies } from "./tallies.ts";

const [E_NOTIMPL, E_NOINTERFACE, E_FAIL, E_INVALIDARG] = [
  0x80004001 | 0,
  0x80004002 | 0,
  0x80004005 | 0,
  0x80070057 | 0,
];
const RPC_E_WRONG_THREAD = 0x8001010e | 0;

export const comCases: Case[] = named({
  "methods are called, checked and released"(context) {
    const { tally_new } = tallies(context);
    using tally = tally_new(0);
    assert(tally);
    assert.deepEqual([tally.Add([1, 2, 3], 3), tally.Add([], 0), tally.Total()], [0, 1, 6]);
    const failure = { name: "Win32Error", code: E_INVALIDARG, message: /^ITally\.Add failed with HRESULT 0x80070057/ };
    assert.throws(() => tally.Add([-1], 1), failure);
    const copy = tally.Clone();
    assert.deepEqual([copy?.Total(), liveAllocations(context)], [6, 2]);
    copy?.close();
    assert.equal(liveAllocations(context), 1);
    assert.throws(() => copy?.Total(), /ITally\.Total: use after close/);
  },

  "QueryInterface gives a reference of its own, or null"(context) {
    const { tally_new, tally_references, ITally, IShapedTally } = tallies(context);
    using plain = tally_new(0);
    assert.equal(plain?.QueryInterface(IShapedTally), null);
    using tally = tally_new(1);
    using shaped = tally?.QueryInterface(IShapedTally);
    assert(tally && shaped);
    assert.equal(tally_references(shaped), 2);
    ITally.at(tally.address).Add([4], 1);
    tally.close();
    assert.deepEqual([tally_references(shaped), shaped.Total()], [1, 4]);
  },

  "a method returns a record as the system's compilers do"(context) {
    const { tally_new, tally_measure, IShapedTally } = tallies(context);
    using tally = tally_new(1);
    using shaped = tally?.QueryInterface(IShapedTally);
    shaped?.Add([4], 1);
    assert.deepEqual(shaped?.Scaled(2.5), { width: 10, height: -4 });
    using ours = context.api.implement(IShapedTally, { Scaled: (factor) => ({ width: factor * 2, height: 7 }) });
    assert.equal(tally_measure(ours, 1.5), 3007);
    assert.deepEqual(ours.Scaled(4), { width: 8, height: 7 });
  },

  "a wrong use of an interface is named"(context) {
    const { comInterface, IUnknown } = context.win32;
    const { tally_new, tally_add, ITally } = tallies(context);
    using tally = tally_new(0);
    using unknown = tally?.QueryInterface(IUnknown);
    assert(tally && unknown);
    assert.throws(() => tally.Add([1], 2), /ITally\.Add args\[0\]: the count is 2/);
    assert.throws(() => tally.Add([1], -1), /ITally\.Add args\[1\]: -1 is out of range/);
    assert.throws(() => Reflect.apply(tally.Add, tally, []), /ITally\.Add: expected 1 to 2 arguments, got 0/);
    tally.Add([20, 22]);
    assert.equal(Number(tally.Total()), 42);
    assert.throws(() => tally.Total.call(unknown), /ITally\.Total: expected to be called on a ITally/);
    assert.throws(() => tally_add(unknown as never, 1, 2), /expected a ITally handle, got a IUnknown handle/);
    assert.throws(() => tally.QueryInterface(ITally.iid as never), /expected an interface made by comInterface/);
    assert.throws(() => comInterface("I", "7a11", IUnknown, {}), /I: expected an IID such as/);
    assert.throws(() => comInterface("I", ITally.iid, ITally, { close: {} }), /I\.close: every object needs that name/);
    const Repeating = comInterface("I", ITally.iid, IUnknown, { Release: {} });
    assert.throws(() => Repeating.at(tally.address), /IUnknown\.Release has a slot already/);
    assert.throws(() => context.api.implement(ITally, { Add: 1 as never }), /expected a function for ITally\.Add/);
  },

  "C calls an object that JavaScript implements"(context) {
    const { tally_add, tally_total_of_clone, tally_measure, ITally } = tallies(context);
    class Tally {
      total = 0;
      Add(numbers: number[] | null): void {
        for (const number of numbers ?? []) this.total += number;
      }
      Total = (): number => this.total;
      Clone = (): c.Infer<typeof ITally> =>
        context.api.implement(ITally, Object.assign(new Tally(), { total: this.total }));
    }
    using tally = context.api.implement(ITally, new Tally());
    assert.deepEqual([tally_add(tally, 3, 4), tally_total_of_clone(tally), tally.Total()], [0, 7, 7]);
    assert.equal(tally_measure(tally, 1), E_NOINTERFACE);
  },

  "an object with several interfaces has one identity"(context) {
    const { comInterface, IUnknown } = context.win32;
    const { ITally, tally_references } = tallies(context);
    const INamed = comInterface("INamed", "00007a11-0000-0000-0000-000000000003", IUnknown, { Id: { returns: c.int } });
    using tally = context.api.implement([ITally, INamed], { Total: () => 1, Id: () => 2 });
    using other = tally.QueryInterface(INamed);
    using unknown = other?.QueryInterface(IUnknown);
    assert.deepEqual([other?.Id(), unknown?.address, tally_references(tally)], [2, tally.address, 3]);
  },

  "a method that fails in JavaScript never gives C a success"(context) {
    const { Win32Error } = context.win32;
    const { tally_add, tally_total_of_clone, ITally } = tallies(context);
    let answer: () => unknown;
    using tally = context.api.implement(ITally, { Add: () => answer() as number, Total: () => 0.5 });
    assert.equal(tally_total_of_clone(tally), E_NOTIMPL);
    answer = () => 0x80070057;
    assert.equal(tally_add(tally, 1, 2), E_INVALIDARG);
    answer = () => assert.fail(new Win32Error("no such file", 2));
    assert.equal(tally_add(tally, 1, 2), 0x80070002 | 0);
    answer = () => Promise.resolve();
    assert.throws(() => tally_add(tally, 1, 2), /ITally\.Add: a method that C calls cannot return a promise/);
    assert.throws(() => tally.Total(), /callback ITally\.Total args\[0\]: expected an integer/);

    // The call throws what the method threw, so C leaves what it got in memory.
    const { tally_probe } = bind(context, { tally_probe: { args: [ITally, c.address] } });
    const seen = new Int32Array(2);
    using broken = context.api.implement(ITally, { Clone: () => assert.fail("broken") });
    assert.throws(() => tally_probe(broken, seen), /broken/);
    assert.deepEqual([...seen], [E_FAIL, 1]);
  },

  async "an object lasts while C holds a reference"(context) {
    const { tally_keep, tally_add, ITally } = tallies(context);
    const tally = context.api.implement(ITally, { Total: () => 42 });
    const { address } = tally;
    tally_keep(tally);
    tally.close();
    await context.collectGarbage();
    assert.equal(tally_keep(null), 42);
    assert.throws(() => tally_add(ITally.at(address), 1, 2), /C called an object that has been released/);
  },

  async "an object that is dropped is released"(context) {
    (() => void tallies(context).tally_new(0)?.Total())();
    await until(context, "it is collected", () => liveAllocations(context) === 0, context.collectGarbage);
  },

  async "a thread-safe object answers another thread"(context) {
    const { addElsewhere, ITally } = tallies(context);
    const added: unknown[] = [];
    using tally = context.api.implement(ITally, { Add: (numbers) => added.push(numbers) }, { threadsafe: true });
    assert.equal(await addElsewhere(tally, 1, 2), 1);
    assert.deepEqual(added, [[1, 2]]);
  },

  async "an object that is not thread-safe gives another thread a failure"(context) {
    const { addElsewhere, tally_add, ITally } = tallies(context);
    const warned = new Promise<Error>((resolve) => process.once("warning", resolve));
    let runs = 0;
    using tally = context.api.implement(ITally, { Add: () => void runs++ });
    assert.deepEqual([await addElsewhere(tally, 1, 2), runs], [RPC_E_WRONG_THREAD, 0]);
    assert.match((await warned).message, /^ITally\.Add was called from another thread.*implement.*threadsafe/);
    assert.deepEqual([tally_add(tally, 1, 2), runs], [0, 1]);
  },

  "an object that has been released gives a failure"(context) {
    const { ITally } = tallies(context);
    const { tally_probe } = bind(context, { tally_probe: { args: [c.address, c.address] } });
    const tally = context.api.implement(ITally, {});
    const [{ address }, seen] = [tally, new Int32Array(2)];
    tally.close();
    assert.throws(() => tally_probe(address, seen), /has been released/);
    assert.deepEqual([...seen], [E_FAIL, 1]);
  },

  async "an HRESULT is a failure in any table, whoever defined the type"(context) {
    const { implement, vtable } = context.api;
    const Clone = { slot: 5, args: [c.out(c.address)], returns: c.typedef("HRESULT", c.i32) } as const;
    const Plain = vtable("Plain", { Clone }, { abi: "c" });
    const { tally_probe, probeElsewhere } = bind(context, {
      tally_probe: { args: [Plain, c.address] },
      probeElsewhere: { symbol: "tally_probe", args: [Plain, c.inout(c.array(c.i32, 2))], async: true },
    });
    const [seen, elsewhere] = [new Int32Array(2), [0, 0]];
    using broken = implement(Plain, { Clone: () => assert.fail("broken") });
    assert.throws(() => tally_probe(broken, seen), /broken/);
    const warned = new Promise((resolve) => process.once("warning", resolve));
    await Promise.all([probeElsewhere(broken, elsewhere), warned]);
    assert.deepEqual([...seen, elsewhere[0]], [E_FAIL, 1, RPC_E_WRONG_THREAD]);
  },
});
