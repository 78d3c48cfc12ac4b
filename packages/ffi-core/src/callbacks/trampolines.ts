// A trampoline ties a function pointer to a JavaScript function until it is closed. From then on C gets a zero.
import { Fault } from "@offsetof/layout-core/fault";
import type { Callable } from "../calls/c-function.ts";
import { Frame, Outcome, TrampolineState } from "../machine/frame.ts";
import { watchCalls } from "../machine/watching.ts";
import { memoryAt } from "../memory/address-space.ts";
import { type Memory, offsetIn } from "../memory/memory.ts";
import type { Scope } from "../memory/scope.ts";
import type { Prepared } from "../signatures/prepared.ts";
import { type AsyncContext, presentContext } from "../threads/contexts.ts";
import { mailbox, pointerAt } from "../threads/mailbox.ts";
import type { PatientResponder, Responder } from "./responder.ts";
import type { KeptResults } from "./results.ts";
import { TrampolineSupply } from "./trampoline-supply.ts";

/** A plain function's pointer is used again only after so many of its type have expired, so that a late call finds nothing. */
const QUARANTINE = 4096;

const wrongThreadMessage =
  "a callback was called from another thread and gave C a zero: make it with callback(type, f, { threadsafe: true })";

/** What a trampoline is opened with. */
export interface Opening {
  /** The address of the callback routine. */
  readonly routine: number;
  readonly signature: Prepared;
  readonly respond: Responder;
  readonly respondToThread: PatientResponder;
  /** Bytes of a result that goes through a hidden pointer. */
  readonly resultSize: number;
  /** The status that C gets, in place of a zero, when the function cannot be run. */
  readonly unanswered?: number;
  /** The warning for a call from another thread, where a callback's would give the wrong cure. */
  readonly wrongThreadMessage?: string;
  /** For a method, whose trampoline serves many objects: the context of the object in a frame. */
  contextOf?(frame: DataView, at: number): AsyncContext | undefined;
}

/** For `callback()`. None is ever used twice, since C may keep it for ever. */
const lasting = new TrampolineSupply();
/** For plain functions. A loop may pass millions, so these are used again. */
const temporary = new TrampolineSupply();

/** A function pointer, and where its {@link TrampolineState} is. */
interface Place {
  readonly address: number;
  readonly state: Memory;
  readonly at: number;
  /** The one of its type that expired next. */
  next: Place | undefined;
  /** For a plain function's: the C function that it was last passed to, and the parameter. */
  callee: string;
  step: string;
}

/** The places of plain functions that have had no warning yet, by the addresses of their states. */
const unwarned = new Map<number, Place>();

function newPlace(supply: TrampolineSupply, routine: number): Place {
  const number = supply.take(routine);
  const state = memoryAt(supply.stateOf(number));
  const at = offsetIn(state, supply.stateOf(number));
  const place = { address: supply.addressOf(number), state, at, next: undefined, callee: "", step: "" };
  if (supply === temporary) unwarned.set(supply.stateOf(number), place);
  return place;
}

/** The expired function pointers of one type, as a queue. */
class Expired {
  #oldest: Place | undefined;
  #newest: Place | undefined;
  #count = 0;

  add(place: Place): void {
    if (this.#newest) this.#newest.next = place;
    else this.#oldest = place;
    this.#newest = place;
    this.#count++;
  }

  /** The oldest, if it has served its quarantine. */
  take(): Place | undefined {
    if (this.#count <= QUARANTINE) return undefined;
    const place = this.#oldest as Place;
    this.#oldest = place.next;
    this.#count--;
    return place;
  }
}

/** By outline, so that a late call never meets a function of another type, nor zeroes a result that it has no room for. */
const expiredByType = new Map<string, Expired>();

function expiredOf(outline: string): Expired {
  let expired = expiredByType.get(outline);
  if (!expired) {
    expired = new Expired();
    expiredByType.set(outline, expired);
  }
  return expired;
}

/** The open ones, by the index in their state. 0 stands for closed. */
const open: (Trampoline | undefined)[] = [undefined];
const freeIndexes: number[] = [];

const nothing: Callable = () => undefined;

export class Trampoline {
  run: Callable = nothing;
  readonly opening: Opening;
  isOpen = false;
  /** What its results point to. */
  results: KeptResults | undefined;
  /** The running calls that it was passed to, if it receives owned handles. Such a handle counts as made by those calls. */
  calls: Set<Scope> | undefined;
  #place!: Place;
  #index = 0;
  /** Where it goes when it is closed, if it is a plain function's. */
  readonly #expired: Expired | undefined;
  #threads: ThreadUse | undefined;
  #context: AsyncContext | undefined;
  #unwinds = false;

  constructor(opening: Opening, run: Callable, isTemporary: boolean) {
    this.#expired = isTemporary ? expiredOf(opening.signature.outline) : undefined;
    this.opening = opening;
    if (!isTemporary) this.#context = presentContext();
    this.open(run);
  }

  /** Takes a function pointer for `run`. One that is closed, and that nothing refers to, may be opened again. */
  open(run: Callable): void {
    const { opening } = this;
    const place = this.#expired?.take() ?? newPlace(this.#expired ? temporary : lasting, opening.routine);
    const { state, at } = place;
    const index = freeIndexes.pop() ?? open.length;
    this.#place = place;
    this.#index = index;
    this.run = run;
    this.isOpen = true;
    open[index] = this;
    state.setInt32(at + TrampolineState.resultSize, opening.resultSize, true);
    state.setInt32(at + TrampolineState.x87Count, opening.signature.plan.x87Count, true);
    state.setInt32(at + TrampolineState.unanswered, opening.unanswered ?? 0, true);
    state.setInt32(at + TrampolineState.wrongThreadCall, 0, true);
    state.setInt32(at + TrampolineState.index, index, true);
  }

  /** Notes where a plain function was passed, for the warning if C calls it too late. */
  passedTo(callee: string, step: string): this {
    this.#place.callee = callee;
    this.#place.step = step;
    return this;
  }

  /** The function pointer. */
  get address(): number {
    return this.#place.address;
  }

  /** Closes it, and lets go of its function. */
  putAside(): void {
    this.close();
    this.run = nothing;
  }

  /** What it keeps for other threads. */
  get threads(): ThreadUse {
    this.#threads ??= { context: this.#context ?? presentContext(), reasons: 0, calls: new Set(), awaiting: new Set() };
    return this.#threads;
  }

  /** Counts the reasons for which other threads may call it. */
  allowThreads(change: 1 | -1): void {
    if (!this.isOpen) return;
    this.threads.reasons += change;
    this.#set(TrampolineState.anyThread, this.threads.reasons);
    if (this.threads.reasons === (change > 0 ? 1 : 0)) watchCalls(change);
  }

  /** Once this is false, the threads that waited for its promises have gone on, and their frames are gone. */
  get keepsThreadsWaiting(): boolean {
    return this.isOpen && !mailbox().isClosed;
  }

  get unwinds(): boolean {
    return this.#unwinds;
  }

  /** From now on C's frames are dropped unless its function returns. */
  unwindOnFailure(): void {
    this.#unwinds = true;
    this.#set(TrampolineState.outcome, Outcome.unwind);
    watchCalls(1);
  }

  /** Another thread has called it, although none may. */
  get hasWrongThreadCall(): boolean {
    return this.#place.state.getInt32(this.#place.at + TrampolineState.wrongThreadCall, true) !== 0;
  }

  takeWrongThreadCall(): boolean {
    if (!this.hasWrongThreadCall) return false;
    this.#set(TrampolineState.wrongThreadCall, 0);
    return true;
  }

  expectNoWrongThreadCall(): void {
    if (this.takeWrongThreadCall()) throw new Fault(wrongThreadMessage, Error);
  }

  close(): void {
    if (!this.isOpen) return;
    this.isOpen = false;
    this.#set(TrampolineState.index, 0);
    if (this.#threads) this.#letThreadsGo(this.#threads);
    if (this.#unwinds) {
      this.#set(TrampolineState.outcome, Outcome.return);
      watchCalls(-1);
    }
    open[this.#index] = undefined;
    freeIndexes.push(this.#index);
    this.#expired?.add(this.#place);
    const { results } = this;
    this.results = undefined;
    results?.release();
  }

  /** At once, since the program's next step may be to wait for those threads. */
  #letThreadsGo({ reasons, awaiting }: ThreadUse): void {
    this.#set(TrampolineState.anyThread, 0);
    if (reasons > 0) watchCalls(-1);
    const posted = mailbox().withdraw((frame) => pointerAt(frame + Frame.callee) === this.#index);
    for (const frame of [...posted, ...awaiting]) mailbox().answer(frame);
    awaiting.clear();
  }

  #set(offset: number, value: number): void {
    this.#place.state.setInt32(this.#place.at + offset, value, true);
  }
}

interface ThreadUse {
  /** Where the function was made a callback, or was passed to an async call. */
  readonly context: AsyncContext;
  reasons: number;
  /** The async calls that it was passed to. The first gets an error that no call is known to have led to. */
  readonly calls: Set<Pick<Scope, "fail" | "isOver">>;
  /** The frames whose threads wait for a promise that it returned. */
  readonly awaiting: Set<number>;
}

/** The open trampoline that has an index. */
export function trampolineOf(index: number): Trampoline | undefined {
  return open[index];
}

/** The plain function whose pointer this is, while its call lasts. */
export function plainFunctionAt(address: number): Callable | undefined {
  const number = temporary.numberAt(address);
  if (number < 0) return undefined;
  const state = temporary.stateOf(number);
  const bytes = memoryAt(state);
  return open[bytes.getInt32(offsetIn(bytes, state) + TrampolineState.index, true)]?.run;
}

/** Warns only for an expired plain function: closing a Callback is deliberate. */
export function warnIfExpired(state: number): void {
  const place = unwarned.get(state);
  if (!place) return;
  unwarned.delete(state);
  const where = place.callee && `${place.callee}${place.step}: `;
  process.emitWarning(
    `${where}C called a function after the call that it was passed to, and got a zero: for one that C keeps, pass callback(type, f)`,
  );
}

/** For calls from other threads that no call of ours could throw for. */
export function warnOfWrongThreadCalls(): void {
  for (const trampoline of open) {
    if (trampoline?.takeWrongThreadCall())
      process.emitWarning(trampoline.opening.wrongThreadMessage ?? wrongThreadMessage);
  }
}
