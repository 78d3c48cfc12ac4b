// Deno's Node-API, with no addon. It wakes the event loop from another thread without blocking that thread, tells when a
// worker ends, and moves strings in one step: Deno's FFI does none of these.
import type { NodeApiAccess } from "@offsetof/ffi-core";
import { deno } from "./deno.ts";
import type { SystemLoader } from "./system.ts";
import { addressIn, addressOf, bindPointer, definitionOf } from "./words.ts";

/** A `napi_module`, in words. Deno keeps its address. */
const description = new BigUint64Array(9);
const [VERSION, REGISTER] = [0, 2];

export function nodeApiOf(loader: SystemLoader): NodeApiAccess {
  const register = bindPointer(loader.symbol(null, "napi_module_register"), ["pointer"]);
  const path = loader.loadedPath();

  /** Loading any library after `napi_module_register` runs the registered function, whose result is the exports. */
  function evaluate(routine: number): unknown {
    description[VERSION] = 1n;
    description[REGISTER] = BigInt(routine);
    register(addressOf(description));
    const module = { exports: {} };
    process.dlopen(module, path);
    return module.exports;
  }

  let env = 0;
  const takeEnv = new deno.UnsafeCallback(definitionOf(["pointer", "pointer"], "pointer"), (given, exports) => {
    env = Number(given);
    return exports;
  });
  evaluate(addressIn(takeEnv.pointer));
  takeEnv.close();
  return { env, evaluate, addressOf: (name) => loader.symbol(null, name) };
}
