// One call, done the careful way: this is the definition of what a call does, for any signature and any values.
import { copy, zero } from "@offsetof/layout-core/codec/bytes";
import type { Holder, Linked } from "@offsetof/layout-core/codec/codec";
import { fitted, sizeWithin } from "@offsetof/layout-core/codec/sizes";
import { attemptEach, within } from "@offsetof/layout-core/fault";
import { Frame, offsetInFrame } from "../machine/frame.ts";
import type { Scope } from "../memory/scope.ts";
import { storePointer } from "../memory/windows.ts";
import { linkedValue } from "./links.ts";
import { contentOf, newHolder, type Output, receiveOutput, releaseOutput, sendWritable } from "./outputs.ts";
import type { Operand, Prepared } from "./prepared.ts";
import { scatter } from "./transfer.ts";

/** Where a call's frame lies: at `at` in `bytes`, which is the address `address`. */
export interface FramePlace {
  readonly bytes: DataView;
  readonly at: number;
  readonly address: number;
}

interface Sent {
  readonly operand: Operand;
  readonly output: Output;
}

export class Invocation {
  readonly #signature: Prepared;
  readonly #scope: Scope;
  readonly #frame: FramePlace;
  readonly #sent: Sent[] = [];

  constructor(signature: Prepared, scope: Scope, frame: FramePlace) {
    this.#signature = signature;
    this.#scope = scope;
    this.#frame = frame;
  }

  /** Fills the frame. It touches none of the caller's objects. */
  send(callee: number, args: readonly unknown[]): void {
    const { params, result, plan } = this.#signature;
    const { bytes, at } = this.#frame;
    // Counts and tags first, since the others need them.
    for (const isLinked of [false, true]) {
      for (let index = 0; index < params.length; index++) {
        const operand = params[index] as Operand;
        if ((operand.usage.linkedArg !== undefined) !== isLinked) continue;
        try {
          this.#write(operand, args[index]);
        } catch (error) {
          throw within(error, operand.step);
        }
        scatter(operand, false, bytes, at + operand.at, bytes, at);
        this.#pointAt(operand);
      }
    }
    if (result) {
      zero(bytes, at + result.at, result.usage.codec.size);
      this.#pointAt(result);
    }
    storePointer(bytes, at + Frame.callee, callee);
    bytes.setUint32(at + Frame.stackSize, plan.stackSize, true);
    bytes.setUint32(at + Frame.fprCount, plan.fprCount, true);
    bytes.setInt32(at + Frame.stack, -plan.stackAlign, true);
    bytes.setInt32(at + Frame.stack + 4, -1, true);
    this.#scope.isDelivered = true;
  }

  /** C's own result. */
  result(): unknown {
    const { result } = this.#signature;
    if (!result) return undefined;
    const { bytes } = this.#frame;
    const { codec } = result.usage;
    try {
      const at = this.#gatherResult(result);
      return codec.read(bytes, at, this.#scope, fitted(codec, bytes, at, codec.size, this.#linked(result)));
    } catch (error) {
      throw within(error, result.step);
    }
  }

  /** Updates the caller's objects, and gives the value of a `c.result` parameter or else `result`. */
  outputs(result: unknown): unknown {
    let value = result;
    for (const { operand, output } of this.#sent) {
      try {
        receiveOutput(output, this.#scope, this.#linked(operand));
      } catch (error) {
        throw within(error, operand.step);
      }
      if (operand.usage.direction === "result")
        value = output.pointee.holder ? output.holder : (output.holder as Holder).value;
    }
    return value;
  }

  /** Has the scope free all that C handed over, whether it was read or not. */
  release(): void {
    const { result } = this.#signature;
    const scope = this.#scope;
    const releases = this.#sent
      .filter(({ output }) => output.pointee.codec.release)
      .map(
        ({ operand, output }) =>
          (): void =>
            releaseOutput(output, scope, this.#linked(operand)),
      );
    const release = result?.usage.codec.release;
    if (release)
      releases.push(() => release(this.#frame.bytes, this.#gatherResult(result), scope, this.#linked(result)));
    attemptEach(releases, (run) => run());
  }

  #linked(operand: Operand): Linked {
    return linkedValue(this.#signature, operand, this.#frame.bytes, this.#frame.at);
  }

  #write(operand: Operand, given: unknown): void {
    const { codec, direction, pointee, linkedArg } = operand.usage;
    const { bytes } = this.#frame;
    const at = this.#frame.at + operand.at;
    const counter = linkedArg === undefined ? undefined : this.#signature.params[linkedArg]?.usage;
    // An out parameter has no value yet, so the room is whatever the caller's array has.
    const isUncounted = counter !== undefined && counter.direction !== "in" && counter.direction !== "inout";
    if (direction === "in" || !pointee) {
      const linked = isUncounted ? codec.dependence?.implied(given) : this.#linked(operand);
      sizeWithin(codec.size, codec, given, linked);
      codec.write(bytes, at, given, this.#scope, linked);
      return;
    }

    const value = direction === "result" ? newHolder(pointee) : given;
    const needsCount = value !== null && (direction === "inout" || pointee.run !== undefined);
    const implied = (): Linked => pointee.implied(pointee.isInPlace(value) ? value : contentOf(pointee, value));
    const linked = !isUncounted ? this.#linked(operand) : needsCount ? implied() : undefined;
    const isCountFixed = counter?.direction === "in";
    const output = sendWritable(pointee, direction !== "inout", value, bytes, at, this.#scope, linked, isCountFixed);
    if (output) this.#sent.push({ operand, output });
  }

  /** Passes the address of an operand that travels by reference. */
  #pointAt({ passing, at }: Operand): void {
    if (passing.by !== "reference") return;
    storePointer(this.#frame.bytes, this.#frame.at + offsetInFrame(passing.pointer, false), this.#frame.address + at);
  }

  #gatherResult({ passing, at: offset }: Operand): number {
    const { bytes, at } = this.#frame;
    for (const piece of passing.by === "value" ? passing.pieces : []) {
      copy(bytes, at + offset + piece.offset, bytes, at + offsetInFrame(piece.place, true), piece.size);
    }
    return at + offset;
  }
}
