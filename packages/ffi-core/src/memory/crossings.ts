// The Node-API functions that make a call and take or give a JavaScript value. See machine/crossing.ts.
import { callStubs } from "../machine/call-stubs.ts";
import { arrayRoutine, crossingRoutine } from "../machine/crossing.ts";
import { type NodeApi, nodeApi } from "../machine/node-api.ts";
import { program } from "../machine/program.ts";
import { once } from "../once.ts";
import { textCells, textRoutineAt } from "./node-api-ports.ts";
import { SCRATCH_SIZE, scratchAddress } from "./scratch.ts";
import type { TextPorts } from "./text-port.ts";

export interface Crossing {
  /** A string in an encoding, or a typed array. */
  readonly argument: keyof TextPorts | "array" | undefined;
  readonly result: keyof TextPorts | undefined;
  readonly isCapturing: boolean;
  readonly frees: boolean;
}

const putArray = once(() => program((asm) => arrayRoutine(asm, nodeApi() as NodeApi, textCells.address))("putArray"));

const crossings = new Map<string, (argument?: unknown) => unknown>();

/** A function that makes the next call. */
export function crossingFor({ argument, result, isCapturing, frees }: Crossing): (argument?: unknown) => unknown {
  const key = `${argument} ${result} ${isCapturing} ${frees}`;
  const known = crossings.get(key);
  if (known) return known;
  const api = nodeApi() as NodeApi;
  const setting = {
    env: api.env,
    cells: textCells.address,
    scratch: scratchAddress(),
    scratchSize: SCRATCH_SIZE,
    call: callStubs().addressOf(isCapturing ? "callCapturing" : "call"),
    put: argument === "array" ? putArray() : argument && textRoutineAt("put", argument),
    get: result && textRoutineAt("get", result),
    frees,
  };
  const made = api.functionOf(program((asm) => crossingRoutine(asm, setting))("cross"));
  crossings.set(key, made);
  return made;
}
