// The functions of native/src/owners.c.
import assert from "node:assert/strict";
import { c, type Handle } from "@offsetof/layout-core";
import type { CaseContext } from "../../case.ts";
import { bind } from "../binding.ts";

export type Node = Handle<"Node">;

export const Bytes = c.pointer(c.u8, { const: true });
export const Setting = c.struct("Setting", { name: c.string, number: c.int });
export const Cursor = c.struct("Cursor", { next: Bytes });
export const Seven = c.fn({ returns: c.int });

/** What C checks for. */
export const marked = (): Uint8Array => Uint8Array.from({ length: 64 }, (_, at) => at + 1);
export const keptText = (number = 0): string => `a text that is kept, number ${number}`;
export const Kind = { text: 0, bytes: 1, node: 3, setting: 4 } as const;

export function nodes(context: CaseContext) {
  const { node_close } = bind(context, { node_close: { args: [c.address] } });
  const Node = c.handle("Node", { close: node_close });
  const Owned = c.owned(Node);
  const Inner = c.handle("Node", { close: node_close, within: Node });
  const Slots = c.struct("Slots", { texts: c.array(c.string, 2), next: Bytes, node: Node, setting: c.ptr(Setting) });
  const keeping = <T extends c.Type>(type: T) =>
    ({ symbol: "node_keep", args: [Node, c.int, c.kept(type, { by: { arg: 0 } })], returns: c.int }) as const;
  const symbols = bind(context, {
    node_new: { args: [Node, Bytes], returns: Owned },
    node_within: { args: [Node], returns: c.owned(Inner) },
    node_named: { args: [c.kept(c.string, { by: "result" })], returns: Owned },
    node_use: { args: [Node], returns: c.int },
    useLater: { symbol: "node_use", args: [Node], returns: c.int, async: true },
    node_is_open: { args: [c.address], returns: c.bool },
    node_let_go: { args: [Node] },
    node_parent: { args: [Node], returns: Node },
    node_adopt: { args: [Node, Owned] },
    giveAway: { symbol: "node_close", args: [Owned] },
    keepText: keeping(c.string),
    keepBytes: keeping(Bytes),
    keepNode: keeping(Node),
    keepSetting: keeping(c.ptr(Setting)),
    node_keep_function: { args: [Node, c.kept(Seven, { by: { arg: 0 } })], returns: c.int },
    node_fault: { returns: c.string },
    node_free_closed: {},
    slots_use: { args: [c.pointer(Slots, { const: true })] },
    slots_swap: { args: [c.pointer(Slots)] },
    slots_copy: { args: [c.pointer(Slots), c.pointer(Slots)] },
    slots_point: { args: [c.pointer(Slots), Bytes, Node] },
    cursor_use: { args: [c.ptr(Cursor)] },
    cursor_step: { args: [c.inout(Cursor)] },
    cursor_start: { args: [c.out(Cursor), Bytes] },
    cursor_swap: { args: [c.inout(Cursor), c.inout(Cursor)] },
  });
  return {
    ...symbols,
    Node,
    Inner,
    Slots,
    node_close,
    open: (parent: Node | null = null, bytes: Uint8Array | null = null): Node =>
      symbols.node_new(parent, bytes) as Node,
    expectNoFault: (): void => assert.equal(symbols.node_fault(), null),
  };
}

/** Collects, and then writes over what was freed, so that C notices a buffer which is gone. */
export async function collect({ collectGarbage }: CaseContext): Promise<void> {
  await collectGarbage();
  await collectGarbage();
  Array.from({ length: 256 }, () => new Uint8Array(new ArrayBuffer(64)).fill(0xdd));
}

/** Runs `make` in a callback of the event loop, so that no stale register or stack slot holds what it drops. */
export const apart = <Result>(make: () => Result): Promise<Result> =>
  new Promise((resolve, reject) =>
    setTimeout(() => {
      try {
        resolve(make());
      } catch (error) {
        reject(error);
      }
    }),
  );
