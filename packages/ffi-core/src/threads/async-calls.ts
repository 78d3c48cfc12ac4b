// Async calls. Each has a thread to itself while it runs, and not one of the runtime's small pool, where a few calls
// that block would hold up file access, each other and the process's exit.
import { Fault } from "@offsetof/layout-core/fault";
import { Frame } from "../machine/frame.ts";
import type { Scope } from "../memory/scope.ts";
import { mayEndBeforeProcess } from "../system/thread-end.ts";
import { presentContext } from "./contexts.ts";
import { mailbox, pointerAt } from "./mailbox.ts";
import { type AsyncCall, emptyQueue, type Queue, runners, ThreadPool } from "./pool.ts";
import { reachesBuffer } from "./reachable-buffers.ts";
import { Runner } from "./runner.ts";

/** For functions that belong to no library. */
const defaultPool = new ThreadPool();

/** So many calls of one queue run at once. */
const PLACES = 256;

const usualQueue = emptyQueue();
/** For calls that are made while a thread waits for a callback, whose promise may depend on them. */
const awaitedQueue = emptyQueue();

/** A thread that waits for JavaScript takes no place, or the calls that would end its wait might never start. */
const placesIn = ({ pool }: AsyncCall): number => (pool.isSerial ? 1 : PLACES + mailbox().waitingThreads);

/** Frees the place of a call that has ended. */
function settle({ queue }: AsyncCall): void {
  queue.running--;
  startQueued(queue);
  fillFreePlaces();
  mailbox().waitFor(-1);
}

/** Once a runner's thread has ended. If it was making a call, that call fails. */
function forget(runner: Runner, pool: ThreadPool): void {
  const call = runners.get(runner)?.call;
  runners.delete(runner);
  pool.idle = pool.idle.filter((other) => other !== runner);
  if (!call) return;
  mailbox().expect(call.frame, undefined);
  call.reject(new Fault("C ended or cancelled the thread that was making the call", Error));
  settle(call);
}

/** Gives a call to an idle runner, or to a new one. Undefined if the system has no more threads. */
function handOver({ frame, pool, needsBuffers }: AsyncCall): Runner | undefined {
  for (;;) {
    const runner: Runner | undefined =
      pool.idle.pop() ?? Runner.start(pool.isSerial, () => forget(runner as Runner, pool));
    if (!runner || runner.give(frame, needsBuffers)) return runner;
    // Once the mailbox is closed, every new runner ends at once.
    if (mailbox().isClosed) return undefined;
  }
}

function start(call: AsyncCall): boolean {
  const { pool } = call;
  const runner = handOver(call);
  if (!runner) return false;
  const work = { pool, call: call as AsyncCall | undefined };
  runners.set(runner, work);
  call.queue.running++;
  mailbox().expect(call.frame, () => {
    work.call = undefined;
    pool.idle.push(runner);
    call.resolve();
    settle(call);
  });
  return true;
}

function startQueued(queue: Queue): void {
  for (const call of queue.calls) {
    if (queue.running >= placesIn(call)) return;
    const hasStarted = start(call);
    // With the system out of threads, the next call to finish makes room, unless all of them wait for JavaScript.
    const running = call.pool.isSerial ? 0 : usualQueue.running + awaitedQueue.running;
    if (!hasStarted && running > mailbox().waitingThreads) return;
    queue.calls.delete(call);
    if (hasStarted) continue;
    call.scope.isDelivered = false;
    mailbox().waitFor(-1);
    call.reject(new Fault("the system could not start a thread for the call", Error));
  }
}

/** Starts the queued calls that now have a place, as when a thread has begun to wait for a callback's promise. */
export function fillFreePlaces(): void {
  startQueued(awaitedQueue);
  startQueued(usualQueue);
}

/** Makes the call whose frame is at an address, off this thread. */
export function runOnThread(frame: number, scope: Scope, pool = defaultPool): Promise<void> {
  mailbox().listen();
  const needsBuffers = mayEndBeforeProcess() && reachesBuffer(scope);
  if (needsBuffers) mailbox().keepBuffersForCalls();
  const queue = pool.serialQueue ?? (mailbox().waitingThreads > 0 ? awaitedQueue : usualQueue);
  return new Promise((resolve, reject) => {
    mailbox().waitFor(1);
    queue.calls.add({ frame, scope, pool, queue, needsBuffers, context: presentContext(), resolve, reject });
    startQueued(queue);
  });
}

/** The async call on whose thread a callback's frame was made. */
export function callOnThreadOf(frame: number): AsyncCall | undefined {
  const thread = pointerAt(frame + Frame.thread);
  for (const [runner, { call }] of runners) if (call && runner.thread === thread) return call;
  return undefined;
}

/** The running async call that has a scope. */
export function callWithScope(scope: object | undefined): AsyncCall | undefined {
  for (const { call } of runners.values()) if (call && call.scope === scope) return call;
  return undefined;
}
