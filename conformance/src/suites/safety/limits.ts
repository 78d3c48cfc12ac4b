// Values that are very long work, and those with no end are refused.
import assert from "node:assert/strict";
import { type Allocator, c } from "@offsetof/layout-core";
import { bind, named } from "../binding.ts";
import { countedHeap } from "../samples/sample.ts";

interface Link {
  value: number;
  next: Link | null;
}

const LENGTH = 100_000;
const SUM = BigInt((LENGTH * (LENGTH + 1)) / 2);

/** A pointer to a list, whose nodes change hands if there is an allocator. */
function listType(allocator?: Allocator): { Node: c.Type<Link>; List: c.Type<Link | null> } {
  const pointer: c.Type<Link | null> = c.ptr(() => Node);
  const List = allocator ? c.owned(pointer, allocator) : pointer;
  const Node: c.Type<Link> = c.struct("Node", { value: c.int, next: List });
  return { Node, List };
}

function linked(length: number): Link {
  let head: Link = { value: length, next: null };
  for (let value = length - 1; value > 0; value--) head = { value, next: head };
  return head;
}

/** The length of a list whose values count up by `step`, or the node at which they stop doing so. */
function lengthOf(head: Link | null, step: number): number {
  let length = 0;
  for (let node = head; node?.value === (length + 1) * step; node = node.next) length++;
  return length;
}

export const limitCases = named({
  "limits: a count of 2^40 from C"(context) {
    const returns = c.owned(c.ptr(c.array(c.int, { arg: 1 })), countedHeap(context));
    const { list_claiming } = bind(context, { list_claiming: { args: [c.i64, c.out(c.i64)], returns } });
    assert.deepEqual(list_claiming(1, {}), [1]);
    assert.throws(() => list_claiming(2 ** 40, {}), /list_claiming result: a count of 1099511627776 is over the limit/);
    assert.throws(() => list_claiming(-1, {}), /list_claiming result: its count is negative/);
  },

  "limits: a capacity of 2^40 from the caller"(context) {
    for (const type of [c.array(c.int, { arg: 1 }), c.bytes({ arg: 1 }), c.chars({ arg: 1 })] as c.Type[]) {
      const { own_same } = bind(context, { own_same: { args: [c.out(type), c.i64] } });
      const holder = type.kind === "chars" ? {} : [];
      assert.throws(() => own_same(holder, 2 ** 40), /RangeError: own_same args\[0\].* the limit of/);
    }
  },

  "limits: a count from C that is past the buffer"(context) {
    const args = [c.out(c.array(c.int, { arg: 1 })), c.inout(c.int)] as const;
    const { list_overcount } = bind(context, { list_overcount: { args } });
    assert.throws(() => list_overcount([], { value: 2 }), /list_overcount args\[0\]: .*12 bytes, and there are only 8/);
  },

  async "limits: C has the stack of a main thread, in any kind of call"(context) {
    if (context.runtime === "deno" && context.target.os === "windows")
      context.notRun("deno.exe has a stack of only 4 MiB");
    const signature = { symbol: "list_on_stack", returns: c.int } as const;
    const { now, later } = bind(context, { now: signature, later: { ...signature, async: true } });
    assert.deepEqual([now(), await later()], [6144, 6144]);
  },

  "limits: a circular list from C"(context) {
    const returns = listType(countedHeap(context)).List;
    const { list_make } = bind(context, { list_make: { args: [c.int, c.int], returns } });
    for (const length of [1, 3, 1000]) {
      assert.throws(() => list_make(length, 1), /list_make result: Node.*: the pointers run in a cycle/);
    }
  },

  "limits: a cycle in a value"(context) {
    for (const { List } of [listType(), listType(countedHeap(context))]) {
      const { list_negate } = bind(context, { list_negate: { args: [List], returns: c.i64 } });
      for (const length of [1, 3, 1000]) {
        const head = linked(length);
        let last = head;
        while (last.next) last = last.next;
        last.next = head;
        assert.throws(() => list_negate(head), /list_negate args\[0\]: Node\.next.*: the pointers run in a cycle/);
      }
    }
  },

  "limits: a list of 100,000 nodes, in and out"(context) {
    const { list_negate } = bind(context, { list_negate: { args: [c.inout(listType().Node)], returns: c.i64 } });
    const head = linked(LENGTH);
    assert.deepEqual([list_negate(head), lengthOf(head, -1)], [SUM, LENGTH]);
  },

  "limits: a list of 100,000 nodes that changes hands both ways"(context) {
    const { List } = listType(countedHeap(context));
    const { list_make, list_consume } = bind(context, {
      list_make: { args: [c.int, c.int], returns: List },
      list_consume: { args: [List], returns: c.i64 },
    });
    const head = list_make(LENGTH, 0);
    assert.deepEqual([lengthOf(head, 1), list_consume(head)], [LENGTH, SUM]);
  },
});
