// Our routines as Node-API functions. koffi runs C on a stack of its own, which breaks a JVM, a garbage collector and
// any other library that asks where its thread's stack is. A Node-API function runs on that stack, and costs less.
import { backend, type NodeApiAccess, nodeApiAccess } from "../backend.ts";
import { once } from "../once.ts";
import type { Bounds } from "../system/stack.ts";
import type { Assembler } from "./assembler.ts";
import { assign, callWith, inRegister, storedAt } from "./calling.ts";
import { findOwnStack, stackRoutines } from "./own-stack.ts";
import { program } from "./program.ts";

export interface NodeApi extends NodeApiAccess {
  /** The thread's own stack, the only one on which V8 runs. */
  readonly stack: Bounds;
  /** A JavaScript function for the routine `napi_value f(napi_env, napi_callback_info)`, which returns 0 for `undefined`. */
  functionOf(routine: number): (...args: unknown[]) => unknown;
}

/**
 * The start of a routine that JavaScript calls: puts its first `count` arguments on the stack, from the offset
 * `at + 8`. The word at `at` and the first saved register are overwritten.
 */
export function takeArguments(asm: Assembler, { env, addressOf }: NodeApiAccess, count: number, at: number): void {
  const { args, saved, stack } = asm.registers;
  const [info] = saved;
  asm.move(info, args[1]);
  assign(asm, 8, stack, at, count);
  const [countAt, valuesAt] = [inRegister(stack, at), inRegister(stack, at + 8)];
  callWith(asm, addressOf("napi_get_cb_info"), env, inRegister(info), countAt, valuesAt, 0, 0);
}

/** `define` makes a function of the routine whose address is in `cell`. `bootstrap` throws that function. */
function defining(asm: Assembler, { env, addressOf }: NodeApiAccess, cell: number): void {
  const { results, saved, stack, homeSpace } = asm.registers;
  const [routine] = saved;
  const made = homeSpace + 16;
  const createFunction = addressOf("napi_create_function");
  const create = (): void => {
    asm.set(routine, cell);
    callWith(asm, createFunction, env, 0, 0, storedAt(routine, 0), 0, inRegister(stack, made));
  };
  asm.routine("define", 32, () => {
    create();
    asm.load(8, results[0], stack, made);
  });
  asm.routine("bootstrap", 32, () => {
    create();
    callWith(asm, addressOf("napi_throw"), env, storedAt(stack, made));
  });
  stackRoutines(asm, "bootstrap");
}

/** koffi has no type for a JavaScript value, so the first function comes out of it as an exception. */
function catchFunction(throwing: () => unknown): () => unknown {
  try {
    throwing();
  } catch (thrown) {
    if (typeof thrown === "function") return thrown as () => unknown;
    throw thrown;
  }
  throw new Error("the runtime's Node-API did not make a function");
}

/** The runtime's Node-API, if the backend offers it. */
export const nodeApi: () => NodeApi | undefined = once(() => {
  const access = nodeApiAccess();
  if (!access) return undefined;
  const cell = new BigUint64Array(new ArrayBuffer(8));
  const addressOf = program((asm) => defining(asm, access, backend.addressOf(cell)));
  const { bounds, run } = findOwnStack(addressOf, "bootstrap");
  cell[0] = BigInt(addressOf("define"));
  const define = (access.evaluate?.(addressOf("define")) as (() => unknown) | undefined) ?? catchFunction(run);
  return {
    ...access,
    stack: bounds,
    functionOf(routine) {
      cell[0] = BigInt(routine);
      return define() as ReturnType<NodeApi["functionOf"]>;
    },
  };
});
