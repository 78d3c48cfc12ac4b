// The copy that C writes to for a `c.out`, `c.inout` or `c.result`, and the caller's object that is to show it.

import { formOf, sizeBeforeZeros, type TypedArray, zero } from "@offsetof/layout-core/codec/bytes";
import { type Holder, type Linked, mismatch } from "@offsetof/layout-core/codec/codec";
import { linkedCount } from "@offsetof/layout-core/codec/counts";
import { isHolder } from "@offsetof/layout-core/codec/holders";
import { sizeFor } from "@offsetof/layout-core/codec/sizes";
import { textEncoding } from "@offsetof/layout-core/codec/text/encoding";
import { Fault, stepping, within } from "@offsetof/layout-core/fault";
import { alignUp } from "@offsetof/layout-core/layout/extent";
import { peel } from "@offsetof/layout-core/types/resolve";
import { type Found, find } from "../memory/foreign.ts";
import { offsetIn } from "../memory/memory.ts";
import { hasPattern, writePattern, wroteWithNoRoom } from "../memory/no-room.ts";
import type { Scope } from "../memory/scope.ts";
import { expectToEnd, overlappedFault } from "../pointers/overlapped.ts";
import type { Pointee } from "../pointers/pointee.ts";
import { isOutput, type Parameter } from "../signatures/parameters.ts";
import { assignableCheck, canAssign, frozen } from "./assignable.ts";
import type { Sending, Sent } from "./kinds/kind.ts";

/** A `Uint8Array` cannot be resized in place, so bytes may come in a box too. */
const isBoxed = ({ holder, isBytes }: Pointee, given: unknown): boolean => !holder || (isBytes && isHolder(given));

/** Refuses what cannot be given what C writes, before C has run. */
export function expectOutputHolder(pointee: Pointee, given: unknown): void {
  const holder = isBoxed(pointee, given) ? undefined : pointee.holder;
  if (holder === "array" && formOf(given)) return;
  if (!(holder === "array" ? Array.isArray(given) : isHolder(given))) {
    const expected = holder === "array" ? "an array" : holder ? "an object" : "a { value } box";
    throw mismatch(`${expected}, a Block or null`, given);
  }
  const object = given as object;
  if (!Object.isExtensible(object)) {
    const keys =
      holder === "array" ? ["0"] : holder ? pointee.codec.dependence && pointee.codec.lifted?.keys : ["value"];
    if (keys?.some((key) => !canAssign(object, key))) throw frozen(object);
  }
  const check = assignableCheck(pointee.type, pointee.linker);
  if (holder) check?.(given);
  else if (check) stepping(".value", () => check((given as Holder).value));
}

/**
 * The lengths of the arrays that were passed empty and that we filled. Their elements came from C, and may be dropped.
 */
const filled = new WeakMap<object, number>();

/** Bytes of zeroed memory for an out parameter. */
function roomFor({ codec, run, isCounted }: Pointee, content: unknown, linked: Linked): number {
  if (!codec.flexible) return codec.size;
  if (!run) return sizeFor(codec, content, linked);
  const isArray = Array.isArray(content) || formOf(content);
  // An empty array asks to be filled to the count; any other is the room that the caller meant to give.
  if (isCounted) return sizeFor(codec, isArray && !isToBeFilled(content as unknown[]) ? content : undefined, linked);
  if (isArray) return sizeFor(codec, content, linked);
  throw new Fault("nothing tells how much room C needs: give it a length, or pass a typed array");
}

export const isToBeFilled = (array: unknown[]): boolean => array.length === 0 || filled.get(array) === array.length;

/** Runs `update`, which cuts an Array to its count, and puts back the caller's elements that lay past the count. */
function keepingRest(old: unknown, update: () => unknown): unknown {
  if (!Array.isArray(old)) return update();
  const before = [...old];
  const now = update();
  if (now === old) for (let index = old.length; index < before.length; index++) old[index] = before[index];
  return now;
}

/** Spare bytes after a value whose flexible part may have too little room. */
const SLACK = 2 ** 18;

export class OutputCopy implements Sent {
  readonly address: number;
  readonly #parameter: Parameter<"output">;
  readonly #holder: unknown;
  readonly #isBoxed: boolean;
  readonly #size: number;
  /** The count that C was given, if it was given one. */
  readonly #countSent: Linked;
  /** Set where the caller's whole array was copied, which may be longer than the count. */
  readonly #wholeCount: Linked;
  readonly #isFilling: boolean;

  /** `countSent` is undefined for a count that C is yet to write. */
  constructor(parameter: Parameter<"output">, holder: unknown, scope: Scope, countSent: Linked, isCounted: boolean) {
    const { pointee, direction } = parameter;
    const { codec, run } = pointee;
    const isOut = direction !== "inout";
    if (pointee.isOverlapped && !isOut) throw overlappedFault();
    expectOutputHolder(pointee, holder);
    this.#parameter = parameter;
    this.#holder = holder;
    this.#isBoxed = isBoxed(pointee, holder);
    this.#countSent = countSent;
    const content = this.#isBoxed ? (holder as Holder).value : holder;
    try {
      const linked = isCounted ? countSent : impliedCount(parameter, content);
      const size = isOut ? roomFor(pointee, content, linked) : sizeFor(codec, content, linked);
      if (run && formOf(holder) && (holder as TypedArray).length * run.stride < (codec.flexible ? 0 : size))
        throw new Fault(`the buffer is too short: it needs ${size / run.stride} elements`, RangeError);
      this.#size = size;
      this.address = this.#take(size, scope, isCounted);
      pointee.linker.space.fill(this.address, size, (bytes, at) => {
        if (!isOut) return codec.write(bytes, at, content, scope, linked);
        zero(bytes, at, size);
        codec.seed?.(bytes, at, size);
        if (pointee.isOverlapped) expectToEnd(bytes, at, scope);
      });
      const isList = pointee.holder === "array" && pointee.isCounted;
      const isWhole = pointee.isCounted && !isOut && Number(linked) >= 0;
      const length = isWhole ? pointee.implied(content) : undefined;
      this.#wholeCount = Number(length) > Number(linked) ? length : undefined;
      this.#isFilling = isList && isOut && Array.isArray(content) && isToBeFilled(content);
    } catch (error) {
      throw within(error, this.#isBoxed ? ".value" : "");
    }
  }

  receive(call: Sending): unknown {
    const { codec, run } = this.#parameter.pointee;
    const holder = this.#holder;
    try {
      const count = call.linked(this.#parameter);
      const { bytes, at, linked } = this.#find(count);
      const old = this.#isBoxed ? (holder as Holder).value : holder;
      // An array of no count was sent whole, so it is longer now only if the program has added to it during the call.
      const hasGrown = run && codec.flexible?.open && Array.isArray(old) && old.length * run.stride > this.#size;
      const isAsSent = count !== undefined && count === this.#countSent && !this.#isFilling && !this.#isOutText;
      const update = (): unknown =>
        this.#textOfLength(bytes, at, count, call) ?? codec.update(bytes, at, old, call.scope, linked);
      const value = isAsSent || hasGrown ? keepingRest(old, () => call.scope.settled(update)) : update();
      if (this.#isFilling) filled.set(value as unknown[], (value as unknown[]).length);
      if (this.#isBoxed) (holder as Holder).value = value;
      else if (value !== holder) throw new Fault(`what C wrote cannot be put in a ${formOf(holder)}`);
      return value;
    } catch (error) {
      throw within(error, this.#isBoxed ? ".value" : "");
    }
  }

  release(call: Sending): void {
    const { release } = this.#parameter.pointee.codec;
    if (!release) return;
    const { bytes, at, linked } = this.#find(call.linked(this.#parameter));
    release(bytes, at, call.scope, linked);
  }

  /**
   * Text whose length C has written to its count parameter, so that a NUL inside does not end it. NULs at its end are
   * dropped, since many functions count the terminator. Undefined where C gave no length that fits the buffer.
   */
  #textOfLength(bytes: DataView, at: number, count: Linked, call: Sending): string | undefined {
    const { pointee, direction, linkedArg } = this.#parameter;
    const { type, linker, run } = pointee;
    const isGiven = count !== this.#countSent || (isOutput(call.params[linkedArg ?? -1]) && direction !== "inout");
    const text = peel(type, linker.target, ["typedef"]);
    if (!isGiven || !run || text.kind !== "chars" || text.list || !text.terminated || !(Number(count) >= 0))
      return undefined;
    const size = linkedCount(run, count) * run.stride;
    if (size > this.#size) return undefined;
    const used = alignUp(sizeBeforeZeros(bytes, at, size), run.stride);
    return textEncoding(text.encoding, linker.target).get(bytes, at, used);
  }

  /** Whether this is an out box, whose value before the call is ignored. */
  get #isOutText(): boolean {
    return this.#isBoxed && this.#parameter.direction !== "inout";
  }

  #find(count: Linked): Found {
    const { linker, codec } = this.#parameter.pointee;
    const linked = count === this.#countSent ? (this.#wholeCount ?? count) : count;
    return find(linker.space, codec, this.address, this.#size, linked);
  }

  #take(size: number, scope: Scope, isCounted: boolean): number {
    const { pointee, step } = this.#parameter;
    const { codec, align, run, linker } = pointee;
    // Text always has room for its terminator.
    const hasNoRoom = size <= codec.size + (pointee.isText ? (run?.stride ?? 0) : 0);
    // When C writes the count, an earlier call may have cut the caller's array shorter than C needs now. So the copy
    // gets spare bytes with a pattern, which shows an overrun.
    if (!codec.flexible || size === 0 || (isCounted && !hasNoRoom)) return scope.take(size, align);
    const address = scope.take(size + SLACK, align);
    const memory = linker.space.memoryAt(address, size + SLACK);
    const end = offsetIn(memory, address) + size;
    writePattern(memory, end);
    scope.atReturn(() => {
      if (!hasPattern(memory, end)) throw within(wroteWithNoRoom(), step);
    });
    return address;
  }
}

/** For a count that C is yet to write: the room is whatever the caller's value has. */
export function impliedCount({ pointee, direction }: Parameter<"output">, content: unknown): Linked {
  return direction === "inout" || pointee.run ? pointee.implied(content) : undefined;
}
