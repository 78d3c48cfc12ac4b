// From a C function to the JavaScript function that calls it.
import { located } from "@offsetof/layout-core/fault";
import { Stamp } from "@offsetof/layout-core/stamp";
import type { Prepared } from "../signatures/prepared.ts";
import type { Callable, CFunction } from "./c-function.ts";
import { callAsync, callSync } from "./careful.ts";
import { generateCall, sharedCall } from "./generate/call.ts";

interface Origin {
  readonly callee: CFunction;
  readonly signature: () => Prepared;
}

/** Puts a private field on a function, which costs far less than a `WeakMap`. */
class Bound extends Stamp {
  readonly #origin: Origin;

  constructor(call: Callable, origin: Origin) {
    super(call);
    this.#origin = origin;
  }

  static originOf(value: unknown): Origin | undefined {
    return typeof value === "function" && #origin in value ? value.#origin : undefined;
  }
}

/** The C function that a JavaScript function calls, so that it can be passed back to C as itself. */
export const nativeOrigin: (value: unknown) => Origin | undefined = Bound.originOf;

function marked(call: Callable, callee: CFunction, signature: () => Prepared): Callable {
  return new Bound(call, { callee, signature }) as object as Callable;
}

/** Has a function that wraps a bound one pass for the same C function. */
export function standingFor(bound: Callable, wrapper: Callable): Callable {
  const { callee, signature } = nativeOrigin(bound) as Origin;
  return marked(named(wrapper, callee), callee, signature);
}

export const named = (call: Callable, { name }: CFunction): Callable =>
  call.name === name ? call : Object.defineProperty(call, "name", { value: name });

function carefulCall(signature: Prepared, callee: CFunction): Callable {
  const call = callee.async ? callAsync : callSync;
  return (...args) => call(signature, callee, args);
}

/** Binds with code generated for this function alone, which takes time to make and is the fastest to call. */
export function bindFunction(signature: Prepared, callee: CFunction): Callable {
  const careful = carefulCall(signature, callee);
  return marked(named(generateCall(signature, callee, careful) ?? careful, callee), callee, () => signature);
}

/** Binds with the code that all functions of the signature share, so that binding takes almost no time. */
export function bindShared(signature: Prepared, callee: CFunction): Callable {
  const careful = carefulCall(signature, callee);
  return marked(sharedCall(signature, callee, careful) ?? careful, callee, () => signature);
}

/**
 * Binds on the first call. A function pointer that was read may never be called, so its signature is checked only then.
 */
export function bindWhenCalled(signatureOf: () => Prepared, callee: CFunction): Callable {
  let call: Callable | undefined;
  const { "function pointer": first } = {
    "function pointer": (...args: unknown[]): unknown => {
      try {
        call ??= bindShared(signatureOf(), callee);
      } catch (error) {
        throw located(error, callee.name);
      }
      return call(...args);
    },
  };
  return marked(first, callee, signatureOf);
}

/** Holds a function once it is bound. An engine takes a field that is set only once for a constant. */
class Late {
  readonly bind: () => Callable;

  constructor(bind: () => Callable) {
    this.bind = bind;
  }

  call(...args: unknown[]): unknown {
    this.call = this.bind();
    return this.call(...args);
  }
}

/** For a function whose library is loaded only when it is first called, or given to C. `bind` always gives the same. */
export function bindWhenUsed(name: string, bind: () => Callable): Callable {
  const late = new Late(bind);
  const call = { [name]: (...args: unknown[]): unknown => late.call(...args) }[name] as Callable;
  const origin = (): Origin => {
    const found = nativeOrigin(bind());
    if (found) return found;
    throw new TypeError(`${name} is a macro, so C has no pointer to it: wrap it in a function of your own`);
  };
  Object.defineProperty(call, "with", { value: (...types: unknown[]) => Reflect.get(bind(), "with")(...types) });
  const lazily = {
    get callee() {
      return origin().callee;
    },
    signature: () => origin().signature(),
  };
  return new Bound(call, lazily) as object as Callable;
}
