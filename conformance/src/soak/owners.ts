// The soak's calls for what owners keep. Each keeps a kilobyte or more, so that a leak shows in resident memory.
import assert from "node:assert/strict";
import { c } from "@offsetof/layout-core";
import type { CaseContext } from "../case.ts";
import { bind } from "../suites/binding.ts";
import { Bytes, Cursor, Seven } from "../suites/lifetimes/nodes.ts";
import { resources } from "../suites/practices/resource.ts";
import type { Step } from "./mix.ts";

const text = "é".repeat(512);
const kilobyte = (): Uint8Array => new Uint8Array(1024).fill(64);

export function owners(context: CaseContext): Step[] {
  const { Resource, open } = resources(context);
  const { res_close } = bind(context, { res_close: { args: [c.address] } });
  const [Owned, Inner] = [c.owned(Resource), c.owned(c.handle("Inner", { close: res_close, within: Resource }))];
  const by = { by: { arg: 0 } } as const;
  // These C functions ignore the arguments after their first.
  const symbols = bind(context, {
    child: { symbol: "res_open", args: [c.int, Resource, Bytes], returns: Owned },
    inner: { symbol: "res_open", args: [c.int, Resource], returns: Inner },
    named: { symbol: "res_open", args: [c.int, c.kept(c.string, { by: "result" })], returns: Owned },
    keep: { symbol: "res_id", args: [Resource, c.kept(c.string, by), c.kept(Seven, by), c.kept(Resource, by)] },
    cursor_step: { args: [c.inout(Cursor)] },
    cursor_start: { args: [c.pointer(Cursor), Bytes] },
  });
  const block = context.api.alloc(Cursor);
  const names = context.api.alloc(c.array(c.string, 200));
  const cursor: c.Input<typeof Cursor> = {};
  let turn = 0;
  let walked: WeakRef<object> | undefined;
  return [
    // The parent and the child are both left to the collector.
    () => symbols.child(1, open(1), kilobyte()),
    () => {
      using parent = open(1);
      assert(symbols.inner(1, parent));
    },
    () => symbols.named(1, text)?.close(),
    () => {
      const [keeper, kept] = [open(1), open(2)];
      symbols.keep(keeper, `${text}${turn}`, () => 7, kept);
      kept?.close();
      if (turn % 2 === 0) keeper?.close();
    },
    () => {
      // A walk along closed handles, whose last one is left to the collector.
      using previous = (walked?.deref() as c.Infer<typeof Resource> | undefined) ?? open(1);
      walked = new WeakRef(symbols.child(1, previous, null) as object);
    },
    () => symbols.cursor_step(Object.assign(cursor, { next: kilobyte() })),
    () => symbols.cursor_start(block, kilobyte()),
    () => Reflect.set(names.view, turn++ % 200, text),
  ];
}
