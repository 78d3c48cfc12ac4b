// Handles, pinned memory and objects that C carries.
import assert from "node:assert/strict";
import { c } from "@offsetof/layout-core";
import { bind, liveAllocations, named, until } from "../binding.ts";
import { resources } from "./resource.ts";

export const lifetimeCases = named({
  "lifetime: a handle closes once, by close or by dispose"(context) {
    const { open, idOf } = resources(context);
    const [first, second] = [open(1), open(2)];
    assert(first && second);
    assert.deepEqual([idOf(first), idOf(second), idOf(null), first.kind, first.closed], [1, 2, 0, "Resource", false]);
    first.close();
    first.close();
    second[Symbol.dispose]();
    second.close();
    assert.deepEqual([first.closed, second.closed, open(0), open(-1)], [true, true, null, null]);
  },

  async "lifetime: a handle that is dropped closes on collection"(context) {
    const { open, idOf } = resources(context);
    const before = liveAllocations(context);
    const kept = open(1);
    // Made in a callback of the event loop, so that no stale register or stack slot of this function holds one.
    await new Promise((resolve) => setTimeout(() => resolve([2, 3, 4].map((id) => idOf(open(id))))));
    await until(context, "they are closed", () => liveAllocations(context) === before + 1, context.collectGarbage);
    assert.equal(idOf(kept), 1);
    kept?.close();
  },

  async "lifetime: a handle cannot close during a call"(context) {
    const { Resource, open } = resources(context);
    const signature = { symbol: "res_use", args: [Resource, c.fn({})], returns: c.int } as const;
    const { now, later } = bind(context, { now: signature, later: { ...signature, async: true } });
    const [first, second] = [open(1), open(2)];
    assert.equal(
      now(first, () => first?.close()),
      1,
    );
    const using = later(second, () => {});
    second?.close();
    assert.equal(await using, 2);
  },

  "lifetime: a handle that is borrowed, or given away"(context) {
    const { Resource, open, idOf } = resources(context);
    const { own_same, res_close } = bind(context, {
      own_same: { args: [Resource], returns: Resource },
      res_close: { args: [c.owned(Resource)] },
    });
    const owned = open(5);
    const borrowed = own_same(owned);
    assert.equal(idOf(borrowed), 5);
    assert.throws(() => borrowed?.close(), /Resource: this handle is borrowed/);
    assert.throws(() => res_close(borrowed), /res_close args\[0\]: this Resource handle is borrowed/);
    res_close(owned);
    assert.equal(owned?.closed, true);
    owned?.close();
    assert.throws(() => res_close(owned), /res_close args\[0\]: use after close/);
  },

  async "lifetime: pinned memory that C keeps"(context) {
    const Message = c.struct("Message", { text: c.address, n: c.size_t });
    const { own_keep, own_kept } = bind(context, {
      own_keep: { args: [c.ptr(Message)] },
      own_kept: { returns: c.string },
    });
    const message = context.api.alloc(Message, { text: Uint8Array.of(0x6f, 0x6b), n: 2 });
    own_keep(message);
    await context.collectGarbage();
    assert.equal(own_kept(), "ok");
    message.free();
  },

  "lifetime: an object through void *user_data and back"(context) {
    const Log = c.object<number[]>();
    const { cb_visit } = bind(context, {
      cb_visit: { args: [c.fn({ args: [Log, c.int] }), Log, c.int], returns: Log },
    });
    const log: number[] = [];
    assert.equal(
      cb_visit((same, index) => same?.push(index), log, 3),
      log,
    );
    assert.deepEqual(log, [0, 1, 2]);
    assert.equal(
      cb_visit(() => {}, null, 0),
      null,
    );
  },

  async "lifetime: an object that C keeps is pinned"(context) {
    const { callback, pin } = context.api;
    const State = c.object<{ count: number }>();
    const Handler = c.fn({ args: [State], returns: c.int });
    const { cb_store, cb_fire } = bind(context, { cb_store: { args: [Handler, State] }, cb_fire: { returns: c.int } });
    const handler = callback(Handler, (state) => (state ? ++state.count : -1));
    const pinned = pin({ count: 41 });
    cb_store(handler, pinned);
    await context.collectGarbage();
    assert.deepEqual([cb_fire(), pinned.value], [42, { count: 42 }]);
    pinned.close();
    assert.throws(() => cb_fire(), /args\[0\]: it stands for no live object/);
    assert.throws(() => cb_store(handler, pinned), /cb_store args\[1\]: use after close/);
    cb_store(handler, { count: 0 });
    assert.throws(() => cb_fire(), /must be passed as pin\(value\)/);
    handler.close();
  },
});
