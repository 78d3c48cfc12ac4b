// One run of a callback, done the careful way: the mirror image of a call.

import { bytesAt, zero } from "@offsetof/layout-core/codec/bytes";
import type { Holder, Linked } from "@offsetof/layout-core/codec/codec";
import { fitted, sizeFor, sizeWithin } from "@offsetof/layout-core/codec/sizes";
import { Snapshot } from "@offsetof/layout-core/codec/snapshot";
import { Fault, stepping } from "@offsetof/layout-core/fault";
import { linkIn } from "@offsetof/layout-core/types/resolve";
import type { Callable } from "../calls/function.ts";
import { linkedValue } from "../calls/links.ts";
import type { Operand, Prepared } from "../calls/prepared.ts";
import { scatter } from "../calls/transfer.ts";
import { draft } from "../memory/block.ts";
import { Scope } from "../memory/scope.ts";
import { loadPointer, type Memory } from "../memory/windows.ts";
import type { Pointee } from "../pointers/pointee.ts";
import { Changes } from "./changes.ts";
import { copyTo, gather, pointerIn } from "./incoming.ts";
import type { CallbackSlot } from "./slots.ts";

/** Runs `run` with the arguments in the frame at `at`, and leaves its result there. */
export type Responder = (frame: Memory, at: number, run: Callable, slot: CallbackSlot) => void;

const isText = ({ run, holder }: Pointee): boolean => run !== undefined && !holder;

class Response {
  readonly #signature: Prepared;
  readonly #values: DataView;
  readonly #slot: CallbackSlot;
  readonly #read = new Map<Operand, { value: unknown; snapshot: Snapshot; linked: Linked }>();
  readonly scope = new Scope("callback");

  constructor(signature: Prepared, values: DataView, slot: CallbackSlot) {
    this.#signature = signature;
    this.#values = values;
    this.#slot = slot;
  }

  /** What the function gets for a parameter. One that it may write through is an object or a box. */
  argument(operand: Operand): unknown {
    const { codec, direction, pointee } = operand.usage;
    const linked = this.#linked(operand);
    if (direction === "in" || !pointee) {
      try {
        return codec.read(
          this.#values,
          operand.at,
          this.scope,
          fitted(codec, this.#values, operand.at, codec.size, linked),
        );
      } finally {
        codec.release?.(this.#values, operand.at, this.scope, linked);
      }
    }
    const address = loadPointer(this.#values, operand.at);
    if (address === 0) return null;
    // What an out parameter points to is not yet a value.
    const found = direction === "inout" ? pointee.find(address, this.scope, linked) : this.#blank(pointee, linked);
    const value = pointee.codec.read(found.bytes, found.at, this.scope, found.linked);
    if (direction === "inout" && !isText(pointee))
      this.#read.set(operand, { value, snapshot: new Snapshot(value), linked });
    return pointee.holder ? value : { value };
  }

  /** Puts into C's memory what the function left in a parameter's object or box. */
  writeBack(operand: Operand, given: unknown, room: number): void {
    const pointee = operand.usage.pointee as Pointee;
    const address = loadPointer(this.#values, operand.at);
    const value = pointee.holder ? given : (given as Holder).value;
    const linked = this.#linked(operand);
    const { type, codec, target, run } = pointee;
    const read = this.#read.get(operand);
    // An array whose count is in a parameter has the room that it came with, whatever the count says now.
    if (read && (!run || (value as unknown[]).length === read.snapshot.before(read.value)?.length)) {
      const changes = new Changes(read.snapshot, target, this.scope, () => this.#results(codec.pointers));
      changes.apply({ type, codec, address, linked: read.linked, before: read.value, now: value, path: "" });
      return;
    }
    // A counted text buffer of ours has a spare unit, and C's has none.
    const isCounted = isText(pointee) && linkIn(run?.length) !== undefined;
    const size = isCounted ? sizeFor(codec, value, linked) : sizeWithin(room, codec, value, linked);
    const bytes = draft(codec, size, value, this.#results(codec.pointers), linked);
    const beyond = bytesAt(bytes, 0, size).subarray(isCounted ? Math.max(room - (run?.stride ?? 0), 0) : size);
    if (beyond.some(Boolean))
      throw new Fault(`the text and its terminator do not fit in C's ${room} bytes`, RangeError);
    if (read && codec.release) {
      const old = pointee.find(address, this.scope, read.linked);
      codec.release(old.bytes, old.at, this.scope, old.linked);
    }
    copyTo(address, bytes, 0, Math.min(size, room));
  }

  /** Bytes that C has behind a parameter which the function may write through, judged before the function runs. */
  roomOf(operand: Operand): number {
    const { pointee, direction, linkedArg } = operand.usage as Operand["usage"] & { pointee: Pointee };
    const { flexible, size } = pointee.codec;
    const linked = this.#linked(operand);
    if (!flexible) return size;
    if (linkedArg !== undefined && pointee.run) return pointee.bytesFor(linked);
    if (direction !== "inout") return size;
    const { bytes, at } = pointee.find(loadPointer(this.#values, operand.at), this.scope, linked);
    return flexible.measure(bytes, at, bytes.byteLength - at, linked);
  }

  answer(result: Operand, value: unknown, frame: Memory, at: number): void {
    const { codec } = result.usage;
    const linked = this.#linked(result);
    sizeWithin(codec.size, codec, value, linked);
    const write = (): DataView => draft(codec, Math.max(codec.size, 16), value, this.#results(codec.pointers), linked);
    // Text is kept for as long as the callback is, so the same text is not copied twice.
    const isKept = typeof value === "string" && codec.follows && !codec.release;
    const bytes = (isKept && this.#slot.texts.get(value)) || write();
    if (isKept) this.#slot.texts.set(value, bytes);
    if (result.passing.by === "value") scatter(result, true, bytes, 0, frame, at);
    else if (codec.size > 0) copyTo(pointerIn(frame, at, result.passing.pointer), bytes, 0, codec.size);
  }

  #linked(operand: Operand): Linked {
    return linkedValue(this.#signature, operand, this.#values, 0);
  }

  #blank({ codec }: Pointee, linked: Linked): { bytes: DataView; at: number; linked: Linked } {
    const bytes = new DataView(new ArrayBuffer(sizeFor(codec, undefined, linked)));
    codec.seed?.(bytes, 0, bytes.byteLength);
    return { bytes, at: 0, linked };
  }

  /** A scope for what the function gives C. C may use that for as long as it may use the callback. */
  #results(hasPointers: boolean): Scope {
    const scope = new Scope("held");
    const slot = this.#slot;
    if (!hasPointers) return scope;
    this.scope.atEnd(() => {
      if (!scope.borrows) return;
      slot.results ??= new Scope("held");
      slot.results.atEnd(() => scope.end());
    });
    return scope;
  }
}

export function carefulResponder(signature: Prepared): Responder {
  const { params, result, size } = signature;
  // Counts first, since what they count is written by them.
  const writable = params
    .map((operand, index) => ({ operand, index }))
    .filter(({ operand }) => operand.usage.direction !== "in")
    .sort((a, b) => Number(a.operand.usage.linkedArg !== undefined) - Number(b.operand.usage.linkedArg !== undefined));
  // The values are all decoded before the function runs, but counts are looked up again after it: a run that nests
  // in another needs bytes of its own.
  const spare: DataView[] = [];
  return (frame, at, run, slot) => {
    const values = spare.pop() ?? new DataView(new ArrayBuffer(size));
    const response = new Response(signature, values, slot);
    try {
      for (const operand of params) {
        zero(values, operand.at, operand.usage.codec.size);
        gather(operand, frame, at, values);
      }
      const args = params.map((operand) => stepping(operand.step, () => response.argument(operand)));
      const given = writable.filter(({ index }) => args[index] !== null);
      const rooms = given.map(({ operand }) => stepping(operand.step, () => response.roomOf(operand)));
      const value = run(...args);
      for (const [nth, { operand, index }] of given.entries()) {
        stepping(operand.step, () => response.writeBack(operand, args[index], rooms[nth] as number));
      }
      if (result) stepping(result.step, () => response.answer(result, value, frame, at));
    } finally {
      spare.push(values);
      response.scope.end();
    }
  };
}
