// What keeps a process alive, and how it ends while threads are at work. Each case has a process of its own, which
// must end by itself with the case's status.

import assert from "node:assert/strict";
import { setTimeout } from "node:timers";
import type { Callback } from "@offsetof/adapter-node";
import { c } from "@offsetof/layout-core";
import type { Case, CaseContext } from "../../case.ts";
import { bind, until } from "../binding.ts";
import { tallies } from "../objects/tallies.ts";
import { FOREVER, jobs, Listener } from "./jobs.ts";

/** Starts a thread that calls without pause. */
async function calledForever(context: CaseContext): Promise<{ job: bigint | null; listener: Callback<unknown> }> {
  let runs = 0;
  const listener = context.api.callback(Listener, () => ++runs, { threadsafe: true });
  const job = bind(context, jobs).job_start(listener, FOREVER);
  await until(context, "the thread calls", () => runs > 2);
  return { job, listener };
}

function ending(name: string, exitStatus: number, run: Case["run"]): Case {
  return { name: `exit: ${name}`, ownProcess: { exitStatus }, run };
}

export const endingCases: readonly Case[] = [
  ending("process.exit while a thread calls and an async call blocks", 7, async (context) => {
    const { job_stop_at_exit, gate_pass } = bind(context, jobs);
    job_stop_at_exit((await calledForever(context)).job);
    gate_pass(0, "", null, 0);
    process.exit(7);
  }),

  ending("process.exit from inside a thread's callback", 8, (context) => {
    const { job_start, job_stop_at_exit } = bind(context, jobs);
    job_stop_at_exit(
      job_start(
        context.api.callback(Listener, () => process.exit(8), { threadsafe: true }),
        FOREVER,
      ),
    );
  }),

  ending("process.exit while a thread waits for a promise", 13, (context) => {
    const { job_start, job_stop_at_exit } = bind(context, jobs);
    const exiting = (): Promise<number> => new Promise(() => setTimeout(() => process.exit(13), 5));
    job_stop_at_exit(job_start(context.api.callback(Listener, exiting, { threadsafe: true }), FOREVER));
  }),

  ending("after unref the process ends by itself, and an exit listener may wait for the thread", 6, async (context) => {
    const { job_stop } = bind(context, jobs);
    const { job, listener } = await calledForever(context);
    process.on("exit", () => {
      if (job_stop(job) > 0) process.exitCode = 6;
    });
    listener.unref();
  }),

  ending("a thread-safe object gives a failure once the event loop is over", 14, (context) => {
    const { ITally } = tallies(context);
    const { tally_add_elsewhere } = bind(context, { tally_add_elsewhere: { args: [ITally], returns: c.u32 } });
    const tally = context.api.implement(ITally, { Add() {} }, { threadsafe: true });
    const RPC_E_DISCONNECTED = 0x80010108;
    process.on("exit", () => {
      if (tally_add_elsewhere(tally) === RPC_E_DISCONNECTED) process.exitCode = 14;
    });
    process.exit(1);
  }),

  ending("an open thread-safe callback keeps the process alive, and no other does", 9, ({ api }) => {
    api.callback(Listener, () => 0);
    const open = api.callback(Listener, () => 0, { threadsafe: true });
    // This timer keeps nothing alive, so it fires only if the callback does.
    setTimeout(() => {
      process.exitCode = 9;
      open.close();
    }, 100).unref();
  }),

  ending("an async call keeps the process alive", 10, (context) => {
    const { gate_set, gate_pass } = bind(context, jobs);
    setTimeout(() => gate_set(1), 100).unref();
    gate_pass(0, "ten letter", null, 0).then(({ value }) => {
      process.exitCode = value;
    });
  }),

  ending("a serial library's idle thread does not keep the process alive", 12, async (context) => {
    const { job_run } = context.api.dlopen(context.library, jobs, { serial: true }).symbols;
    process.exitCode = await job_run(() => 12, 1);
  }),

  ending("an error that no call led to is an uncaught one", 11, (context) => {
    const listener = context.api.callback(Listener, () => assert.fail("stray"), { threadsafe: true });
    process.once("uncaughtException", ({ message }) => {
      process.exitCode = message === "stray" ? 11 : 1;
      listener.close();
    });
    bind(context, jobs).job_start(listener, 1);
  }),
];
