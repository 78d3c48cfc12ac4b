import { located } from "@offsetof/layout-core/fault";
import { type Callee, callAsync, callSync } from "./careful.ts";
import { generateCall } from "./generate/call.ts";
import type { LibraryState } from "./library-state.ts";
import type { Prepared } from "./prepared.ts";

export type Callable = (...args: unknown[]) => unknown;

interface Origin {
  readonly address: number;
  readonly library: LibraryState | undefined;
  readonly signature: Prepared;
}

const origins = new WeakMap<object, Origin>();

/** The C function that a JavaScript function calls, so that it can be passed back to C as itself. */
export function nativeOrigin(value: unknown): Origin | undefined {
  return typeof value === "function" ? origins.get(value) : undefined;
}

/** A JavaScript function that calls C. `isHot`: it is worth code of its own, as a passing function pointer is not. */
export function bindFunction(signatureOf: () => Prepared, callee: Callee, isHot: boolean): Callable {
  const call = callee.async ? callAsync : callSync;
  const careful: Callable = (...args) => {
    let signature: Prepared;
    try {
      signature = signatureOf();
    } catch (error) {
      throw located(error, callee.name);
    }
    return call(signature, callee, args);
  };
  const bound = (isHot && generateCall(signatureOf(), callee, careful)) || careful;
  origins.set(bound, {
    address: callee.address,
    library: callee.library,
    get signature(): Prepared {
      return signatureOf();
    },
  });
  return Object.defineProperty(bound, "name", { value: callee.name });
}
