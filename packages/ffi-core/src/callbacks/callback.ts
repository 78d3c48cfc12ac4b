// JavaScript functions that C can call.
import { Fault, located } from "@offsetof/layout-core/fault";
import { show } from "@offsetof/layout-core/show";
import { expectOptions, isType, rules } from "@offsetof/layout-core/types/define";
import type { Callee } from "@offsetof/layout-core/types/infer";
import type { Prototype } from "@offsetof/layout-core/types/model";
import type { Fn } from "@offsetof/layout-core/types/pointers";
import { nameOf, storageOf } from "@offsetof/layout-core/types/resolve";
import type { Callable } from "../calls/function.ts";
import { threadsafeCallbacks } from "../calls/library-state.ts";
import { type Prepared, prepared } from "../calls/prepared.ts";
import { runnableTarget, type TargetOption } from "../memory/access.ts";
import { Kind, Lease } from "../memory/lease.ts";
import { type Lendable, type Loan, lease, lend } from "../memory/lending.ts";
import type { Scope } from "../memory/scope.ts";
import { hub } from "../threads/hub.ts";
import { listenToThreads } from "../threads/inbox.ts";
import { generateResponder } from "./generate.ts";
import { carefulResponder, type Responder } from "./responder.ts";
import { type CallbackSlot, takeSlot } from "./slots.ts";

/** A function pointer that lasts until it is closed, whatever is collected. */
export interface Callback<F = Callable> extends Disposable {
  readonly address: bigint;
  readonly function: F;
  /** From now on C gets a zero, and threads that are waiting are let go. Closing again does nothing. */
  close(): void;
  /** Lets the process end although this thread-safe callback is open. */
  unref(): this;
}

export interface CallbackOptions extends TargetOption {
  /** Any thread may call it. It runs on this one while the caller waits, and keeps the process alive. */
  readonly threadsafe?: boolean;
}

const responders = new WeakMap<Prepared, Responder>();

function openSlot(signature: Prepared, run: Callable, isTemporary: boolean): CallbackSlot {
  let respond = responders.get(signature);
  if (!respond) {
    if (signature.arity < signature.params.length) throw new Fault("a callback has no c.result parameter: use c.out");
    respond = generateResponder(signature) ?? carefulResponder(signature);
    responders.set(signature, respond);
  }
  const { result } = signature;
  const slot = takeSlot();
  slot.isTemporary = isTemporary;
  slot.open(run, respond, result?.passing.by === "reference" ? result.usage.codec.size : 0);
  return slot;
}

/** An async call's thread may call what it was passed; a call from any other thread is that call's error. */
function lendSlot(slot: CallbackSlot, scope: Scope): void {
  if (scope.kind === "async") {
    slot.allowThreads(1);
    slot.calls.add(scope);
    scope.atEnd(() => {
      slot.allowThreads(-1);
      slot.calls.delete(scope);
    });
  } else if (scope.kind === "call") {
    scope.atEnd(() => slot.expectNoStray());
  } else listenToThreads();
}

/** The address of a plain function, for as long as a scope lasts. */
export function lendFunction(signature: Prepared, run: Callable, scope: Scope): number {
  scope.expectOwner();
  const slot = openSlot(signature, run, true);
  lendSlot(slot, scope);
  scope.atEnd(() => {
    slot.recycle();
    slot.close();
  });
  return slot.address;
}

export class NativeCallback<F> implements Callback<F>, Lendable {
  readonly function: F;
  readonly signature: Prepared;
  readonly #slot: CallbackSlot;
  readonly #isThreadsafe: boolean;
  readonly #uses: Lease;
  #isOpen = true;
  #keepsAlive: boolean;

  constructor(signature: Prepared, run: F, isThreadsafe: boolean) {
    listenToThreads();
    this.function = run;
    this.signature = signature;
    this.#slot = openSlot(signature, run as Callable, false);
    this.#uses = new Lease(Kind.callback, this.#slot.address, Infinity, {
      name: signature.outline,
      watched: this.#slot,
    });
    this.#isThreadsafe = isThreadsafe;
    this.#keepsAlive = isThreadsafe;
    if (!isThreadsafe) return;
    threadsafeCallbacks.made++;
    this.#slot.allowThreads(1);
    hub().waitFor(1);
  }

  get [Symbol.toStringTag](): "Callback" {
    return "Callback";
  }

  get address(): bigint {
    if (this.#isOpen) return BigInt(this.#slot.address);
    throw new Error("use after close: this Callback is closed");
  }

  close(): void {
    if (!this.#isOpen) return;
    this.#isOpen = false;
    this.#uses.size = 0;
    this.unref();
    this.#slot.close();
    // A thread may go on calling a thread-safe one for ever, so its thunk is never given to another function.
    if (this.#isThreadsafe) threadsafeCallbacks.closed++;
    else this.#uses.whenIdle(() => this.#slot.recycle());
  }

  unref(): this {
    if (this.#keepsAlive) hub().waitFor(-1);
    this.#keepsAlive = false;
    return this;
  }

  [Symbol.dispose](): void {
    this.close();
  }

  isAt(address: bigint): boolean {
    return address === BigInt(this.#slot.address);
  }

  get [lease](): Lease {
    return this.#uses;
  }

  [lend](scope: Scope): Loan {
    if (!this.#isOpen) throw new Fault("use after close: this Callback is closed", Error);
    if (scope.kind !== "foreign") {
      lendSlot(this.#slot, scope);
      this.#uses.add(scope);
    }
    return { address: BigInt(this.#slot.address), size: undefined };
  }
}

/** Makes a function pointer that C may keep. */
export function callback<P extends Prototype>(
  type: Fn<P>,
  run: Callee<P>,
  options: CallbackOptions = {},
): Callback<Callee<P>> {
  expectOptions(options, { threadsafe: rules.flag, target: ["a target", () => true] }, "callback");
  const target = runnableTarget(options);
  const stored = isType(type) ? storageOf(type, target) : undefined;
  if (stored?.kind !== "fn") {
    throw new TypeError(`callback: expected a type made by c.fn first, got ${stored ? nameOf(type) : show(type)}`);
  }
  if (typeof run !== "function") throw new TypeError(`callback: expected a function, got ${show(run)}`);
  try {
    return new NativeCallback(prepared(stored, target), run, options.threadsafe ?? false);
  } catch (error) {
    throw located(error, "callback");
  }
}
