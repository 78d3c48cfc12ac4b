// A worker that ends while an async call of its own has yet to write to its memory.
import assert from "node:assert/strict";
import { once } from "node:events";
import { setTimeout } from "node:timers/promises";
import { parentPort } from "node:worker_threads";
import { c } from "@offsetof/layout-core";
import type { Case, CaseContext } from "../../case.ts";
import { bind } from "../binding.ts";
import { jobs, Listener } from "./jobs.ts";

/** So many numbers get pages of their own, which go back to the system when they are freed. */
const COUNT = 2 ** 23;

/** Starts a call that writes to memory once the gate opens. */
type Lending = (context: CaseContext) => unknown;

const typedArray: Lending = (context) => bind(context, jobs).gate_pass(0, "", new Int32Array(COUNT), COUNT);

function throughBlock(context: CaseContext): unknown {
  const { gate_pass_at } = bind(context, { gate_pass_at: { args: [c.address, c.int], async: true } });
  return gate_pass_at(context.api.alloc(c.pointer(c.i32), new Int32Array(COUNT)), COUNT);
}

/** Passes for one of Electron's contexts that end while the process lives, though each claims to be the main thread. */
function blockInElectron(type: "renderer" | "worker"): Lending {
  return (context) => {
    Object.assign(process, { type });
    Object.assign(process.getBuiltinModule?.("node:worker_threads") ?? {}, { isMainThread: true });
    context.api.callback(Listener, () => 0, { threadsafe: true });
    return bind(context, jobs).gate_pass(0, "", context.api.alloc(c.array(c.i32, COUNT)), COUNT);
  };
}

const exit = (): void => process.exit();

/** `lingers`: the worker must last until the call has ended. Otherwise it must end without waiting for it. */
function ending(name: string, lend: Lending, lingers: boolean, end?: () => void): Case {
  return {
    name: `workers: ${name}`,
    thread(context): void {
      lend(context);
      if (end) parentPort?.once("message", end);
    },
    async run(context): Promise<void> {
      const { gate_set, gate_pass } = bind(context, jobs);
      gate_set(0);
      const worker = context.startThread().on("error", () => {});
      await once(worker, "message");
      const ended = new Promise((resolve) => worker.once("exit", resolve));
      if (end) worker.postMessage("end");
      else worker.terminate();
      await (lingers ? setTimeout(100) : ended);
      gate_set(1);
      await ended;
      assert.equal((await gate_pass(0, "alive", null, 0)).value, 5);
      // A write to freed memory would come in this time.
      await setTimeout(100);
    },
  };
}

export const endedWorkerCases: readonly Case[] = [
  ending("a typed array outlasts its async call when the worker is terminated", typedArray, true),
  ending("a typed array outlasts its async call when the worker exits", typedArray, true, exit),
  ending("a typed array outlasts its async call when the worker throws", typedArray, true, () => assert.fail()),
  ending("so does one that the call reaches through a Block", throughBlock, true),
  ending("a page of Electron ends with a call, a Block and a callback open", blockInElectron("renderer"), false, exit),
  ending("so does a Web Worker of Electron", blockInElectron("worker"), false, exit),
];
