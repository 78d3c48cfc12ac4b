// Async calls. Each has a thread to itself while it runs, and not one of the runtime's small pool, where a few calls
// that block would hold up file access, each other and the process's exit.
import { Fault } from "@offsetof/layout-core/fault";
import { Frame } from "../machine/frame.ts";
import type { Scope } from "../memory/scope.ts";
import { mailbox, pointerAt } from "./mailbox.ts";
import { type AsyncCall, type Queue, runners, ThreadPool } from "./pool.ts";
import { Runner } from "./runner.ts";

/** For functions that belong to no library. */
const defaultPool = new ThreadPool();

/** Makes room for the next call. */
function settle({ pool: { queue } }: AsyncCall): void {
  queue.running--;
  startWaiting(queue);
  mailbox().waitFor(-1);
}

function forget(runner: Runner, pool: ThreadPool): void {
  const call = runners.get(runner)?.call;
  runners.delete(runner);
  pool.idle = pool.idle.filter((other) => other !== runner);
  if (!call) return;
  mailbox().expect(call.frame, undefined);
  call.reject(new Fault("C ended or cancelled the thread that was making the call", Error));
  settle(call);
}

/** The runner that has taken the call, unless the system has no more threads. */
function handOver({ frame, pool }: AsyncCall): Runner | undefined {
  for (;;) {
    const runner: Runner | undefined =
      pool.idle.pop() ?? Runner.start(pool.isSerial, () => forget(runner as Runner, pool));
    if (!runner || runner.give(frame)) return runner;
    // A closed mailbox keeps no threads.
    if (mailbox().isClosed) return undefined;
  }
}

function start(call: AsyncCall): boolean {
  const { pool } = call;
  const runner = handOver(call);
  if (!runner) return false;
  const work = { pool, call: call as AsyncCall | undefined };
  runners.set(runner, work);
  pool.queue.running++;
  mailbox().expect(call.frame, () => {
    work.call = undefined;
    pool.idle.push(runner);
    call.resolve();
    settle(call);
  });
  return true;
}

function startWaiting(queue: Queue): void {
  for (const call of queue.waiting) {
    if (queue.running >= queue.limit) return;
    const hasStarted = start(call);
    // With the system out of threads, the next call to finish makes room.
    if (!hasStarted && queue.running > 0) return;
    queue.waiting.delete(call);
    if (hasStarted) continue;
    call.scope.isDelivered = false;
    mailbox().waitFor(-1);
    call.reject(new Fault("the system could not start a thread for the call", Error));
  }
}

/** Makes the call whose frame is at an address, off this thread. */
export function runOnThread(frame: number, scope: Scope, pool = defaultPool): Promise<void> {
  mailbox().listen();
  return new Promise((resolve, reject) => {
    mailbox().waitFor(1);
    pool.queue.waiting.add({ frame, scope, pool, resolve, reject });
    startWaiting(pool.queue);
  });
}

/** The scope of the async call on whose thread a callback's frame was made. */
export function scopeOnThreadOf(frame: number): Scope | undefined {
  const thread = pointerAt(frame + Frame.thread);
  for (const [runner, { call }] of runners) if (call && runner.thread === thread) return call.scope;
  return undefined;
}
