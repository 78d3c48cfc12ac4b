// The function pointers that C gets. Each is a thunk of ours that stays callable for ever: once its callback is
// closed, C gets a zero.
import { Fault } from "@offsetof/layout-core/fault";
import { backend } from "../backend.ts";
import type { Callable } from "../calls/function.ts";
import { Frame, Slot } from "../machine/frame.ts";
import { thunk } from "../machine/hub-routines.ts";
import { program } from "../machine/program.ts";
import type { Scope } from "../memory/scope.ts";
import { allocate } from "../system/heap.ts";
import { fieldOf, hub } from "../threads/hub.ts";
import type { Responder } from "./responder.ts";

const BATCH = 512;
/** A closed thunk is used again only after so many others have closed, so that a late call finds nothing. */
const QUARANTINE = 4096;

const strayMessage =
  "a callback was called from another thread and gave C a zero: make it with callback(type, f, { threadsafe: true })";

export class CallbackSlot {
  /** The function pointer. */
  readonly address: number;
  readonly #bytes: DataView;
  readonly #at: number;
  /** Undefined while it is closed. */
  run: Callable | undefined;
  respond: Responder | undefined;
  isTemporary = false;
  /** The async calls that it was passed to. The first gets an error that no call is known to have led to. */
  readonly calls = new Set<Scope>();
  /** What its results point to. */
  results: Scope | undefined;
  /** The pointers to the strings that it has returned. */
  readonly texts = new Map<string, DataView>();
  #everAnyThread = false;

  constructor(address: number, bytes: DataView, at: number) {
    this.address = address;
    this.#bytes = bytes;
    this.#at = at;
  }

  open(run: Callable, respond: Responder, resultSize: number): void {
    this.run = run;
    this.respond = respond;
    this.#set(Slot.resultSize, resultSize);
    this.#set(Slot.strayed, 0);
    this.#set(Slot.isOpen, 1);
  }

  /** Counts the reasons for which other threads may call it. */
  allowThreads(change: 1 | -1): void {
    this.#everAnyThread = true;
    hub().locked(() => this.#set(Slot.anyThread, this.#bytes.getInt32(this.#at + Slot.anyThread, true) + change));
  }

  /** Another thread has called it, although none may. */
  get hasStrayed(): boolean {
    return this.#bytes.getInt32(this.#at + Slot.strayed, true) !== 0;
  }

  takeStrayed(): boolean {
    const { hasStrayed } = this;
    this.#set(Slot.strayed, 0);
    return hasStrayed;
  }

  expectNoStray(): void {
    if (this.takeStrayed()) throw new Fault(strayMessage, Error);
  }

  close(): void {
    this.run = undefined;
    this.#set(Slot.isOpen, 0);
    // At once, since the program's next step may be to wait for those threads.
    if (this.#everAnyThread) {
      for (const frame of hub().withdraw((frame) => slots[fieldOf(frame, Frame.callee)] === this)) hub().answer(frame);
    }
    this.#everAnyThread = false;
    const { results } = this;
    this.results = undefined;
    if (results) this.texts.clear();
    results?.end();
  }

  /** For a call that found it closed. Whoever closes a Callback knows; whoever passed a plain function may not. */
  warnIfExpired(): void {
    if (!this.isTemporary) return;
    this.isTemporary = false;
    process.emitWarning(
      "C called a function after the call that it was passed to, and got a zero: for one that C keeps, pass callback(type, f)",
    );
  }

  /** Offers a closed slot for use again. */
  recycle(): void {
    closing.push(this);
  }

  #set(offset: number, value: number): void {
    this.#bytes.setInt32(this.#at + offset, value, true);
  }
}

/** By the index that the machine code has in each slot's memory. */
export const slots: CallbackSlot[] = [];
const byAddress = new Map<number, CallbackSlot>();
const unused: CallbackSlot[] = [];
/** Two stacks that make a queue of the closed slots. */
let [closing, closed]: [CallbackSlot[], CallbackSlot[]] = [[], []];

function addBatch(): void {
  const { address } = allocate(BATCH * Slot.size);
  const bytes = new DataView(backend.memoryAt(address, BATCH * Slot.size));
  const common = hub().routine("callback");
  const thunkAt = program((asm) => {
    for (let index = 0; index < BATCH; index++) thunk(asm, String(index), address + index * Slot.size, common);
  });
  for (let index = 0; index < BATCH; index++) {
    const at = index * Slot.size;
    const slot = new CallbackSlot(thunkAt(String(index)), bytes, at);
    bytes.setInt32(at + Slot.index, slots.length, true);
    slots.push(slot);
    unused.push(slot);
    byAddress.set(slot.address, slot);
  }
}

export function takeSlot(): CallbackSlot {
  if (closing.length + closed.length > QUARANTINE) {
    if (closed.length === 0) [closed, closing] = [closing.reverse(), closed];
    return closed.pop() as CallbackSlot;
  }
  if (unused.length === 0) addBatch();
  return unused.pop() as CallbackSlot;
}

export function slotAt(address: number): CallbackSlot | undefined {
  return byAddress.get(address);
}

/** For calls from other threads that no call of ours could throw for. */
export function warnOfStrays(): void {
  for (const slot of slots) if (slot.run && slot.takeStrayed()) process.emitWarning(strayMessage);
}
