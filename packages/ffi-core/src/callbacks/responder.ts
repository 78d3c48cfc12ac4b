// One run of a callback, done the careful way: the mirror image of a call.
import { bytesAt, copy, zero } from "@offsetof/layout-core/codec/bytes";
import type { Holder, Linked } from "@offsetof/layout-core/codec/codec";
import { fitted, sizeFor, sizeWithin } from "@offsetof/layout-core/codec/sizes";
import { Snapshot } from "@offsetof/layout-core/codec/snapshot";
import { Fault, stepping } from "@offsetof/layout-core/fault";
import type { Callable } from "../calls/c-function.ts";
import { measure } from "../memory/foreign.ts";
import { loadPointer, type Memory, offsetIn } from "../memory/memory.ts";
import { Scope } from "../memory/scope.ts";
import { encodeToTemporary } from "../memory/temporary.ts";
import type { Pointee } from "../pointers/pointee.ts";
import { linkedValue } from "../signatures/links.ts";
import { type Location, moveBackwards, moveForwards, readLocation } from "../signatures/moves.ts";
import { isOutput, type Parameter } from "../signatures/parameters.ts";
import type { Prepared } from "../signatures/prepared.ts";
import { Changes } from "./changes.ts";
import { expectNoPromise, isPromised } from "./promises.ts";
import { KeptResults, ResultScope } from "./results.ts";
import { TailCall } from "./tail-call.ts";
import type { Trampoline } from "./trampolines.ts";

/** A callback that asks for a tail call leaves no result. */
export type Answer = TailCall | undefined;

/** Runs `run` with the arguments in the frame at `at`, and leaves its result there. */
export type Responder<Given = Answer> = (frame: Memory, at: number, run: Callable, trampoline: Trampoline) => Given;

/** For a frame whose thread can wait. If `run` returns a promise, so does this. */
export type PatientResponder = Responder<Answer | Promise<Answer>>;

type Output = Parameter<"output">;

const pointerCell = new DataView(new ArrayBuffer(8));

class Response {
  readonly scope = new Scope("callback");
  readonly #signature: Prepared;
  /** Each parameter's whole value lies here. */
  readonly #values: DataView;
  readonly #frame: Memory;
  readonly #at: number;
  readonly #trampoline: Trampoline;
  #read: Map<Output, { value: unknown; snapshot: Snapshot; linked: Linked }> | undefined;

  constructor(signature: Prepared, values: DataView, frame: Memory, at: number, trampoline: Trampoline) {
    this.#signature = signature;
    this.#values = values;
    this.#frame = frame;
    this.#at = at;
    this.#trampoline = trampoline;
    if (trampoline.calls) this.scope.lent = [...trampoline.calls].flatMap(({ lent }) => lent ?? []);
  }

  /** Takes an argument's bytes from the frame. */
  gather({ codec: { size }, at, moves, byReference }: Parameter): void {
    zero(this.#values, at, size);
    moveBackwards(moves, this.#values, at, this.#frame, this.#at);
    if (!byReference || size === 0) return;
    const address = this.#pointerIn(byReference);
    const bytes = this.#signature.linker.space.snapshotAt(address, size);
    copy(this.#values, at, bytes, offsetIn(bytes, address), size);
  }

  /** What the function gets for a parameter. One that it may write through is an object or a box. */
  argument(parameter: Parameter): unknown {
    const [values, { codec, at }, linked] = [this.#values, parameter, this.#linked(parameter)];
    if (isOutput(parameter)) return this.#output(parameter, linked);
    try {
      return codec.read(values, at, this.scope, fitted(codec, values, at, codec.size, linked));
    } finally {
      codec.release?.(values, at, this.scope, linked);
    }
  }

  /** Puts into C's memory what the function left in a parameter's object or box. */
  writeBack(parameter: Output, given: unknown, room: number): void {
    const { pointee } = parameter;
    const address = loadPointer(this.#values, parameter.at);
    const value = pointee.holder ? given : (given as Holder).value;
    const linked = this.#linked(parameter);
    const { type, codec, linker, run } = pointee;
    const read = this.#read?.get(parameter);
    // An array whose count is in a parameter has the room that it came with, whatever the count says now.
    if (read && (!run || (value as unknown[]).length === read.snapshot.before(read.value)?.length)) {
      const changes = new Changes(read.snapshot, linker, this.scope, () => this.#forResult());
      changes.apply({ type, codec, address, linked: read.linked, before: read.value, now: value, path: "" });
      return;
    }
    // A counted text buffer of ours has a spare unit, and C's has none.
    const isCounted = pointee.isText && pointee.isCounted;
    const size = isCounted ? sizeFor(codec, value, linked) : sizeWithin(room, codec, value, linked);
    const bytes = encodeToTemporary(codec, size, value, this.#forResult(), linked);
    const beyond = bytesAt(bytes, 0, size).subarray(isCounted ? Math.max(room - (run?.stride ?? 0), 0) : size);
    if (beyond.some(Boolean))
      throw new Fault(`the text and its terminator do not fit in C's ${room} bytes`, RangeError);
    if (read && codec.release) {
      const old = pointee.find(address, this.scope, read.linked);
      codec.release(old.bytes, old.at, this.scope, old.linked);
    }
    this.#copyTo(address, bytes, Math.min(size, room));
  }

  /** Bytes that C has behind a parameter which the function may write through, judged before the function runs. */
  roomOf(parameter: Output): number {
    const { pointee, direction, linkedArg, at } = parameter;
    const { codec, linker } = pointee;
    const linked = this.#linked(parameter);
    if (!codec.flexible) return codec.size;
    if (linkedArg !== undefined && pointee.run) return pointee.bytesFor(linked);
    return direction === "inout" ? measure(linker.space, codec, loadPointer(this.#values, at), linked) : codec.size;
  }

  answer(result: Parameter, value: unknown): void {
    const { codec, moves, byReference } = result;
    const linked = this.#linked(result);
    expectNoPromise(this.#signature, value);
    sizeWithin(codec.size, codec, value, linked);
    const bytes = encodeToTemporary(codec, Math.max(codec.size, 16), value, this.#forResult(), linked);
    moveForwards(moves, bytes, 0, this.#frame, this.#at);
    if (byReference) this.#copyTo(this.#pointerIn(byReference), bytes, codec.size);
  }

  #output(parameter: Output, linked: Linked): unknown {
    const { pointee, direction, at } = parameter;
    const address = loadPointer(this.#values, at);
    if (address === 0) return null;
    // What an out parameter points to is not yet a value.
    const found = direction === "inout" ? pointee.find(address, this.scope, linked) : blank(pointee, linked);
    const value = pointee.codec.read(found.bytes, found.at, this.scope, found.linked);
    if (direction === "inout" && !pointee.isText) {
      this.#read ??= new Map();
      this.#read.set(parameter, { value, snapshot: new Snapshot(value), linked });
    }
    return pointee.holder ? value : { value };
  }

  #linked(parameter: Parameter): Linked {
    return linkedValue(this.#signature, parameter, this.#values, 0);
  }

  #pointerIn(location: Location): number {
    readLocation(location, 8, this.#frame, this.#at, pointerCell, 0);
    return loadPointer(pointerCell, 0);
  }

  #copyTo(address: number, from: DataView, size: number): void {
    if (size > 0) this.#signature.linker.space.fill(address, size, (bytes, at) => copy(bytes, at, from, 0, size));
  }

  #forResult(): Scope {
    return new ResultScope(() => {
      const trampoline = this.#trampoline;
      // A callback that has closed itself has ended its results already, and C is yet to read this one.
      trampoline.results ??= new KeptResults();
      return trampoline.results;
    });
  }
}

function blank({ codec }: Pointee, linked: Linked): { bytes: DataView; at: number; linked: Linked } {
  const bytes = new DataView(new ArrayBuffer(sizeFor(codec, undefined, linked)));
  codec.seed?.(bytes, 0, bytes.byteLength);
  return { bytes, at: 0, linked };
}

export function carefulResponder(signature: Prepared, canWait: false): Responder;
export function carefulResponder(signature: Prepared, canWait: true): PatientResponder;
export function carefulResponder(signature: Prepared, canWait: boolean): PatientResponder {
  const { params, writeOrder, result, size } = signature;
  const outputs = writeOrder.filter(isOutput);
  // The values are all decoded before the function runs, but counts are looked up again after it: a run that nests
  // in another needs bytes of its own.
  const spare: DataView[] = [];
  return (frame, at, run, trampoline) => {
    const values = spare.pop() ?? new DataView(new ArrayBuffer(size));
    const response = new Response(signature, values, frame, at, trampoline);
    const end = (): void => {
      spare.push(values);
      response.scope.end();
    };
    let later: Promise<Answer> | undefined;
    try {
      for (const parameter of params) response.gather(parameter);
      const args = params.map((parameter) => stepping(parameter.step, () => response.argument(parameter)));
      const given = outputs.filter(({ index }) => args[index] !== null);
      const rooms = given.map((output) => stepping(output.step, () => response.roomOf(output)));
      const finish = (value: unknown): Answer => {
        for (const [nth, output] of given.entries())
          stepping(output.step, () => response.writeBack(output, args[output.index], rooms[nth] as number));
        if (value instanceof TailCall) return value;
        if (result) stepping(result.step, () => response.answer(result, value));
        return undefined;
      };
      const value = run(...args);
      if (!canWait || !isPromised(signature, value)) return finish(value);
      later = Promise.resolve(value)
        .then((settled) => (trampoline.keepsThreadsWaiting ? finish(settled) : undefined))
        .finally(end);
      return later;
    } finally {
      if (!later) end();
    }
  };
}
