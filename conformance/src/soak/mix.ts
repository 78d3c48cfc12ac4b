// The calls that a soak repeats: one of each way in which a call takes memory or hands it over.
import assert from "node:assert/strict";
import { c } from "@offsetof/layout-core";
import { BSTR, HRESULT } from "@offsetof/layout-core/win32";
import type { CaseContext } from "../case.ts";
import { bind } from "../suites/binding.ts";
import { tallies } from "../suites/objects/tallies.ts";
import { functions, Request } from "../suites/pointers/container.ts";
import { resources } from "../suites/practices/resource.ts";
import { countedHeap } from "../suites/samples/sample.ts";
import { jobs, Listener } from "../suites/threads/jobs.ts";
import { owners } from "./owners.ts";

/** Makes one call, and checks its result. */
export type Step = () => unknown;

/** Long enough that one which is leaked in each round shows in resident memory. */
const text = "é".repeat(512);
const Point = c.struct("Point", { x: c.int, y: c.int });
const Unary = c.fn({ args: [c.int], returns: c.int });

function copying(context: CaseContext): Step[] {
  const Notice = c.struct("Notice", {
    kind: c.int,
    handle: c.address,
    data: c.union("data", { text: c.string, code: c.int }),
  });
  const symbols = bind(context, {
    rec_shift: { args: [c.inout(c.array(Point, { arg: 1 })), c.int], returns: c.int },
    rec_notice: { args: [c.string], returns: Notice },
    str_after: { args: [c.string, c.int], returns: c.string },
    str_name: { args: [c.out(c.chars({ arg: 1 })), c.int], returns: c.int },
    err_errno: { args: [c.int], returns: c.int, errno: true },
  });
  return [
    () => assert.equal(symbols.rec_shift([{ x: 1, y: 2 }], 1), 3),
    () => assert.equal(symbols.rec_notice(null).data.code, 7),
    () => assert.equal(symbols.str_after(text, 2), text.slice(1)),
    () => assert.equal(symbols.str_name({}, 1024), 11),
    () => assert.equal(symbols.err_errno(3) + context.api.lastError(), 2),
  ];
}

function owning(context: CaseContext): Step[] {
  const heap = countedHeap(context);
  const [Owned, Malloced, OwnedBstr] = [c.owned(c.string, heap), c.owned(c.string), c.owned(BSTR)];
  const Entries = c.owned(c.ptr(c.array(c.struct("MYSTRSTRUCT2", { buffer: Owned, size: c.uint }), { arg: 0 })), heap);
  const { open } = resources(context);
  const symbols = bind(context, {
    own_replace: { args: [c.inout(Owned)] },
    own_take: { args: [Malloced, c.u8] },
    malloced: { symbol: "own_same", args: [Malloced], returns: Malloced },
    bstr: { symbol: "own_same", args: [OwnedBstr], returns: OwnedBstr },
    TestOutArrayOfStructs: { args: [c.out(c.int), c.result(Entries)] },
    err_status: { args: [c.i32, c.result(Owned)], returns: HRESULT, check: context.win32.checkHResult },
  });
  return [
    () => symbols.own_replace({ value: text }),
    () => assert.equal(symbols.malloced(text), text),
    () => assert.equal(symbols.bstr(text), text),
    () => assert.equal(symbols.TestOutArrayOfStructs({})?.length, 5),
    () => assert.throws(() => symbols.own_take(text, 256), RangeError),
    () => assert.throws(() => symbols.err_status(-1), /HRESULT/),
    () => open(1)?.close(),
    // Left to the collector.
    () => assert(open(2)),
  ];
}

function keeping(context: CaseContext): Step[] {
  const { alloc, callback } = context.api;
  const Message = c.struct("Message", { text: c.string, n: c.size_t });
  const Carried = c.object<number[]>();
  const { job_run } = bind(context, jobs);
  const symbols = bind(context, {
    own_keep: { args: [c.ptr(Message)] },
    cb_apply: { args: [Unary, c.int], returns: c.int },
    cb_visit: { args: [c.fn({ args: [Carried, c.int] }), Carried, c.int], returns: Carried },
    later: { symbol: "str_after", args: [c.string, c.int], returns: c.string, async: true },
  });
  const listener = callback(Listener, ({ weight }) => weight * 2, { threadsafe: true }).unref();
  const lasting = alloc(Message);
  return [
    () => {
      const message = alloc(Message, { text, n: 1 });
      symbols.own_keep(message);
      message.free();
    },
    () => {
      lasting.view.text = text;
      symbols.own_keep(lasting);
    },
    () => {
      const twice = callback(Unary, (value) => value * 2);
      assert.equal(symbols.cb_apply(twice, 4), 8);
      twice.close();
    },
    () => assert.throws(() => symbols.cb_apply(() => 0.5, 0), TypeError),
    () => assert.equal(symbols.cb_visit((log, index) => log?.push(index), [], 2)?.length, 2),
    async () => assert.equal(await symbols.later(text, 0), text),
    async () => assert.equal(await job_run(listener, 1), 1),
  ];
}

/** Callbacks that live as long as the soak, and return the same thing each time. */
function returning(context: CaseContext): Step[] {
  const { alloc, callback } = context.api;
  const Named = c.struct("Named", { text: c.string, at: c.ptr(Point) });
  const [block, bytes, run, token] = [alloc(Point), new Uint8Array(64), callback(Unary, Math.abs), {}];
  const results: [c.Type, () => unknown][] = [
    [c.string, () => text],
    [c.ptr(Named), () => ({ text, at: { x: 1, y: 2 } })],
    [c.address, () => block],
    [c.ptr(Point), () => block],
    [c.address, () => bytes],
    [Unary, () => run],
    [Unary, () => Math.abs],
    [c.object(), () => token],
  ];
  return results.map(([returns, give]) => {
    const Source = c.fn({ returns });
    const { count_ask } = bind(context, { count_ask: { args: [Source], returns: c.address } });
    const source = callback(Source, give);
    return () => assert(count_ask(source));
  });
}

function pointing(context: CaseContext): Step[] {
  const { alloc, implement, viewAt } = context.api;
  const { ITally, tally_new, tally_total_of_clone } = tallies(context);
  const { request_weigh } = bind(context, functions);
  const body = { Total: () => 5, Clone: (): c.Infer<typeof ITally> => implement(ITally, body) };
  const lasting = implement(ITally, body);
  return [
    () => assert.equal(request_weigh({ next: { names: [text], count: 1 } }), 1024),
    () => {
      using request = alloc(Request, { size: { width: 2 } });
      assert.equal(viewAt(Request, request).$size().width + request.array().length, 34);
    },
    () => {
      using tally = tally_new(0);
      // The reference is left to the collector.
      assert.equal(tally?.QueryInterface(ITally)?.Total(), 0);
    },
    () => assert.equal(tally_total_of_clone(lasting), 5),
  ];
}

function leaving(context: CaseContext): Step[] {
  const { callback, tailCall } = context.api;
  const { job_run } = bind(context, jobs);
  const symbols = bind(context, {
    cb_around: { args: [c.string, c.out(c.chars({ arg: 2 })), c.int, c.fn({})] },
    leave_protected: { args: [Unary, c.int], returns: c.int },
    leave_raise: { args: [c.string, c.double], returns: c.int },
  });
  const unwinding = callback(c.fn({}), () => assert.fail("left"), { unwind: true });
  const raising = callback(Unary, () => tailCall(symbols.leave_raise, text, 0));
  const promising = callback(Listener, async ({ weight }) => weight * 2, { threadsafe: true }).unref();
  return [
    () => assert.throws(() => symbols.cb_around(text, {}, 16, unwinding), /left/),
    () => assert.equal(symbols.leave_protected(raising, 0), -1),
    async () => assert.equal(await job_run(promising, 1), 1),
  ];
}

export function mixedCalls(context: CaseContext): Step[] {
  return [copying, owning, keeping, returning, pointing, leaving, owners].flatMap((steps) => steps(context));
}
