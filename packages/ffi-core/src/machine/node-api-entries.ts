// The ways from C into JavaScript through Node-API: at once on its own thread, and by a doorbell from any other.
import { backend, type Doorbell } from "../backend.ts";
import { type Argument, callWith, inRegister, storedAt } from "./calling.ts";
import { type NodeApi, takeArguments } from "./node-api.ts";
import { jumpIfOffStack } from "./own-stack.ts";
import { program } from "./program.ts";

/** The locals of a routine that takes JavaScript values. They follow the stack arguments of its calls. */
const Locals = { count: 64, first: 72, second: 80, size: 96 } as const;

/** A function that calls the Node-API function `name` on two JavaScript values, and gives the pointer that it makes. */
function makeFrom(
  api: NodeApi,
  values: readonly [unknown, unknown],
  name: string,
  argumentsOf: (first: Argument, second: Argument) => Argument[],
): () => number {
  const made = new BigUint64Array(new ArrayBuffer(8));
  const addressOf = program((asm) => {
    const { results, stack, homeSpace } = asm.registers;
    asm.routine("make", Locals.size, () => {
      takeArguments(asm, api, values.length, homeSpace + Locals.count);
      const given = argumentsOf(storedAt(stack, homeSpace + Locals.first), storedAt(stack, homeSpace + Locals.second));
      callWith(asm, api.addressOf(name), api.env, ...given, backend.addressOf(made));
      asm.set(results[0], 0);
    });
  });
  const make = api.functionOf(addressOf("make"));
  return () => {
    made[0] = 0n;
    make(...values);
    if (!made[0]) throw new Error(`the runtime's ${name} failed`);
    return Number(made[0]);
  };
}

/**
 * A C function `void f(void)` that runs `run`, for calls on this thread. V8 runs only on the thread's own stack, so a
 * call from any other, as when the program calls C through koffi itself, goes through koffi, which switches back.
 */
export function nodeApiEntry(api: NodeApi, run: () => void): number {
  const { env, addressOf } = api;
  const reference = makeFrom(api, [run, undefined], "napi_create_reference", (value) => [value, 1])();
  return program((asm) => {
    const { stack, homeSpace } = asm.registers;
    const [scope, value, result] = [homeSpace + 16, homeSpace + 24, homeSpace + 32];
    asm.routine("enter", 48, () => {
      jumpIfOffStack(asm, api.stack, "otherStack");
      callWith(asm, addressOf("napi_open_handle_scope"), env, inRegister(stack, scope));
      callWith(asm, addressOf("napi_get_reference_value"), env, reference, inRegister(stack, value));
      const runner = storedAt(stack, value);
      callWith(asm, addressOf("napi_call_function"), env, runner, runner, 0, 0, inRegister(stack, result));
      callWith(asm, addressOf("napi_close_handle_scope"), env, storedAt(stack, scope));
      asm.leave();
      asm.label("otherStack");
      callWith(asm, backend.entryTo(run));
    });
  })("enter");
}

/**
 * A doorbell made of Node-API's thread-safe functions. The runtime calls `atEnd` before it frees them. Two are rung in
 * turn, because Node serves a single one up to a thousand times in a row before it lets timers run.
 */
export function nodeApiDoorbell(api: NodeApi, ring: () => void, atEnd: number): Doorbell {
  const [NO_QUEUE_LIMIT, THREADS] = [0, 1];
  const make = makeFrom(api, [ring, "offsetof"], "napi_create_threadsafe_function", (run, name) => [
    ...[run, 0, name, NO_QUEUE_LIMIT, THREADS],
    ...[0, atEnd, 0, 0],
  ]);
  const bells = [make(), make()] as const;
  const bindSwitch = (name: string): ReturnType<typeof backend.bind> =>
    backend.bind(api.addressOf(name), ["pointer", "pointer"]);
  const [ref, unref] = [bindSwitch("napi_ref_threadsafe_function"), bindSwitch("napi_unref_threadsafe_function")];
  for (const bell of bells) unref(api.env, bell);
  return {
    address: api.addressOf("napi_call_threadsafe_function"),
    arguments: bells,
    keepAlive: (on) => void (on ? ref : unref)(api.env, bells[0]),
  };
}
