// JavaScript functions that C can call.
import { Fault } from "@offsetof/layout-core/fault";
import type { Callable } from "../calls/c-function.ts";
import { threadsafeCallbacks } from "../calls/library-state.ts";
import { takeThrown, thread } from "../calls/thread-state.ts";
import { type Lendable, Loan, LoanKind, lend, loan } from "../memory/loan.ts";
import { Thing } from "../memory/owner.ts";
import { inspect, printed } from "../memory/printed.ts";
import { Scope } from "../memory/scope.ts";
import type { Prepared } from "../signatures/prepared.ts";
import { mailbox } from "../threads/mailbox.ts";
import { callbackRoutineAddress } from "./dispatch.ts";
import { generateResponder } from "./generate.ts";
import { carefulResponder } from "./responder.ts";
import { type Opening, Trampoline } from "./trampolines.ts";

/** A function pointer that lasts until it is closed, whatever is collected. */
export interface Callback<F = Callable> extends Disposable {
  readonly address: bigint;
  readonly function: F;
  /** From now on C gets a zero, and threads that are waiting are let go. Closing again does nothing. */
  close(): void;
  /** Lets the process end although this thread-safe callback is open. */
  unref(): this;
}

const openings = new WeakMap<Prepared, Opening>();

export function openingOf(signature: Prepared): Opening {
  let opening = openings.get(signature);
  if (!opening) {
    if (signature.arity < signature.params.length) throw new Fault("a callback has no c.result parameter: use c.out");
    opening = {
      routine: callbackRoutineAddress(),
      signature,
      respond: generateResponder(signature) ?? carefulResponder(signature, false),
      respondToThread: carefulResponder(signature, true),
      resultSize: signature.result?.byReference ? signature.result.codec.size : 0,
    };
    openings.set(signature, opening);
  }
  return opening;
}

const openTrampoline = (signature: Prepared, run: Callable, isTemporary: boolean): Trampoline =>
  new Trampoline(openingOf(signature), run, isTemporary);

/** An async call's thread may call what it was passed; a call from any other thread is that call's error. */
function lendTrampoline(trampoline: Trampoline, scope: Scope): void {
  if (scope.isCall && trampoline.opening.signature.leavings().givesAway) {
    trampoline.calls = (trampoline.calls ?? new Set()).add(scope);
    scope.atEnd(() => trampoline.calls?.delete(scope));
  }
  if (scope.kind === "async") {
    if (trampoline.unwinds) throw new Fault("a callback with unwind: true cannot be passed to an async call");
    trampoline.allowThreads(1);
    trampoline.threads.calls.add(scope);
    scope.atEnd(() => {
      trampoline.allowThreads(-1);
      trampoline.threads.calls.delete(scope);
    });
  } else if (scope.kind === "call") {
    scope.atEnd(() => trampoline.expectNoWrongThreadCall());
  } else mailbox().listen();
}

/** Made out here, so that its closure does not lead to the call, and so to the handle that is to keep it. */
const thingFor = (trampoline: Trampoline): Thing =>
  new Thing("token", trampoline.address, Infinity, undefined, () => trampoline.close());

/** The address of a plain function, for as long as a scope lasts. */
export function lendFunction(signature: Prepared, run: Callable, scope: Scope): number {
  scope.expectOwner();
  return scope.reuse(signature, run, () => {
    const trampoline = openTrampoline(signature, run, true).passedTo(scope.callee?.name ?? "", scope.step);
    lendTrampoline(trampoline, scope.call);
    if (scope.kind === "kept") {
      // Nothing says which later call will run it, or on which thread.
      mailbox().listen();
      trampoline.allowThreads(1);
    }
    scope.keep(thingFor(trampoline));
    return trampoline.address;
  });
}

/** The loan of a plain function to one synchronous call. Giving it back closes its trampoline. */
class FunctionLoan extends Loan {
  readonly #trampoline: Trampoline;
  readonly #spares: FunctionLoan[];
  #isDue = false;

  constructor(trampoline: Trampoline, spares: FunctionLoan[]) {
    super(LoanKind.callback, trampoline.address, Infinity);
    this.#trampoline = trampoline;
    this.#spares = spares;
  }

  renewedFor(run: Callable): this {
    this.#trampoline.open(run);
    return this.movedTo(this.#trampoline.address);
  }

  passedTo(callee: string, step: string): this {
    this.#trampoline.passedTo(callee, step);
    return this;
  }

  override enter(): void {}

  override giveBack(): boolean {
    const trampoline = this.#trampoline;
    // Settling comes later, once the call has let go of what the function's results point to.
    this.#isDue = trampoline.hasWrongThreadCall || trampoline.results !== undefined;
    if (this.#isDue) return true;
    trampoline.putAside();
    this.#spares.push(this);
    return false;
  }

  override settle(): void {
    if (!this.#isDue) return;
    try {
      this.#trampoline.expectNoWrongThreadCall();
    } finally {
      this.#trampoline.close();
    }
  }
}

/** What lends plain functions of one signature. Making the objects would cost a third of the call, so it reuses them. */
export function functionLoans(signature: Prepared): (run: Callable, callee: string, step: string) => Loan {
  const spares: FunctionLoan[] = [];
  return (run, callee, step) =>
    (spares.pop()?.renewedFor(run) ?? new FunctionLoan(openTrampoline(signature, run, true), spares)).passedTo(
      callee,
      step,
    );
}

const isOurs = (scope: object): boolean => scope instanceof Scope;

export class NativeCallback<F> implements Callback<F>, Lendable {
  readonly function: F;
  readonly signature: Prepared;
  readonly #trampoline: Trampoline;
  readonly #isThreadsafe: boolean;
  readonly #loan: Loan;
  #isOpen = true;
  #keepsAlive: boolean;

  constructor(signature: Prepared, run: F, isThreadsafe: boolean, unwinds = false) {
    mailbox().listen();
    this.function = run;
    this.signature = signature;
    this.#trampoline = openTrampoline(signature, run as Callable, false);
    this.#loan = new Loan(LoanKind.callback, this.#trampoline.address, Infinity, {
      name: signature.outline,
      watched: this.#trampoline,
    });
    this.#isThreadsafe = isThreadsafe;
    this.#keepsAlive = isThreadsafe;
    if (unwinds) this.#trampoline.unwindOnFailure();
    if (!isThreadsafe) return;
    threadsafeCallbacks.made++;
    this.#trampoline.allowThreads(1);
    mailbox().waitFor(1);
  }

  get [Symbol.toStringTag](): "Callback" {
    return "Callback";
  }

  [inspect](): string {
    const what = `Callback ${(this.function as Callable).name}${this.signature.outline}`;
    if (!this.#isOpen) return printed(what, undefined, "closed");
    return printed(what, this.#trampoline.address, this.#isThreadsafe ? "thread-safe" : undefined);
  }

  get address(): bigint {
    if (this.#isOpen) return BigInt(this.#trampoline.address);
    throw new Error("use after close: this Callback is closed");
  }

  close(): void {
    if (!this.#isOpen) return;
    this.#isOpen = false;
    this.#loan.size = 0;
    this.unref();
    this.#trampoline.close();
    if (this.#isThreadsafe) threadsafeCallbacks.closed++;
  }

  unref(): this {
    if (this.#keepsAlive) mailbox().waitFor(-1);
    this.#keepsAlive = false;
    return this;
  }

  [Symbol.dispose](): void {
    this.close();
  }

  isAt(address: bigint): boolean {
    return address === BigInt(this.#trampoline.address);
  }

  get [loan](): Loan {
    return this.#loan;
  }

  [lend](scope: Scope): Loan {
    if (!this.#isOpen) throw new Fault("use after close: this Callback is closed", Error);
    if (scope.isCall) lendTrampoline(this.#trampoline, scope);
    // Another copy's call does not look for the errors of this copy's callbacks.
    if (scope.kind === "call" && !isOurs(scope)) scope.atEnd(() => thread.hasThrown && scope.fail(takeThrown()));
    return this.#loan;
  }
}
