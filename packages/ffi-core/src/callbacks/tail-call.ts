// A C function that runs in a callback's place once JavaScript has returned, so that it may leave by `longjmp`.
import { copy } from "@offsetof/layout-core/codec/bytes";
import { Fault, located } from "@offsetof/layout-core/fault";
import type { CFunction } from "../calls/c-function.ts";
import { send } from "../calls/careful.ts";
import { Invocation } from "../calls/invocation.ts";
import { Frame, Outcome, TAIL_CALL_STACK } from "../machine/frame.ts";
import { loadPointer, type Memory, offsetIn, storePointer } from "../memory/memory.ts";
import { Scope } from "../memory/scope.ts";
import { isOutput } from "../signatures/parameters.ts";
import type { Prepared } from "../signatures/prepared.ts";
import { mailbox } from "../threads/mailbox.ts";

/** What a callback returns to ask for a tail call. */
export class TailCall {
  readonly callee: CFunction;
  readonly signature: Prepared;
  readonly args: readonly unknown[];

  constructor(callee: CFunction, signature: Prepared, args: readonly unknown[]) {
    const output = signature.params.find(isOutput);
    if (callee.async) throw new Fault("an async function cannot run in a callback's place");
    if (output)
      throw new Fault(`nothing would read args[${output.index}] back: declare it c.address, and pass a Block`);
    if (signature.plan.stackSize > TAIL_CALL_STACK)
      throw new Fault(`its stack arguments take more than the limit of ${TAIL_CALL_STACK} bytes`, RangeError);
    this.callee = callee;
    this.signature = signature;
    this.args = args;
  }
}

/** C reads the callee's result as the callback's, so their types must agree. */
function expectSameResult(callback: Prepared, { result, plan }: Prepared): void {
  const wanted = callback.result;
  if (wanted?.outline === result?.outline && wanted?.codec.size === result?.codec.size) return;
  if (!wanted && !result?.byReference && plan.x87Count === 0) return;
  throw new Fault(
    `it returns ${result?.outline ?? "void"}, and the callback ${wanted?.outline ?? "void"}: ` +
      "if it never returns, declare it with the callback's result",
  );
}

/** Arranges for `end` to run when the thread can no longer be in a tail call. On a thread of C's own it never runs. */
export type AtLatest = (end: () => void) => void;

/** By thread, outermost first: the tail calls that may still be using their arguments. */
const running = new Map<number, { readonly frame: number; readonly scope: Scope }[]>();

/**
 * Keeps a tail call's arguments. We never see it return, but it is over once its thread makes another at the same depth
 * or less.
 */
function keepArguments(scope: Scope, thread: number, frame: number, atLatest: AtLatest): void {
  const calls = running.get(thread) ?? [];
  if (!running.has(thread)) {
    running.set(thread, calls);
    atLatest(() => {
      running.delete(thread);
      for (const call of calls) call.scope.end();
    });
  }
  while ((calls.at(-1)?.frame ?? Infinity) <= frame) calls.pop()?.scope.end();
  calls.push({ frame, scope });
}

/** The parts of a call's frame that the routines read, as offsets from and to. */
const argumentParts = (stackSize: number): [number, number][] => [
  [Frame.callee, Frame.errorSource],
  [Frame.gpr, Frame.gprResult],
  [Frame.fpr, Frame.fprResult],
  [Frame.size, Frame.size + stackSize],
];

/** Turns the frame of a callback into that of the call which it asked for. If this throws, the frame is as it was. */
export function arrange(tail: TailCall, callback: Prepared, frame: Memory, at: number, atLatest: AtLatest): void {
  const { callee, signature, args } = tail;
  // The arguments outlive JavaScript's return, as an async call's do.
  const scope = new Scope("async", callee);
  const { address, memory, free } = signature.linker.space.allocate(signature.size, signature.align);
  const call = new Invocation(signature, scope, memory, offsetIn(memory, address), address);
  const isFrameInUse = signature.params.some(({ byReference }) => byReference);
  if (isFrameInUse) scope.atEnd(free);
  try {
    mailbox().listen();
    expectSameResult(callback, signature);
    send(call, signature, callee, args);
    const hidden = signature.result?.byReference?.offset;
    if (hidden !== undefined) storePointer(memory, call.at + hidden, loadPointer(frame, at + hidden));
    if (scope.borrows) keepArguments(scope, loadPointer(frame, at + Frame.thread), frame.base + at, atLatest);
    for (const [from, to] of argumentParts(signature.plan.stackSize))
      copy(frame, at + from, memory, call.at + from, to - from);
    frame.setInt32(at + Frame.outcome, Outcome.tailCall, true);
  } catch (error) {
    scope.end();
    throw located(error, `tailCall to ${callee.name}`);
  } finally {
    if (!isFrameInUse) free();
  }
}
