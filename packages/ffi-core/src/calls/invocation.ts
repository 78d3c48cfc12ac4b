// One call, done the careful way: this is the definition of what a call does, for any signature and any values.
// Generated code opens one too, for the arguments that it has no code for.
import { zero } from "@offsetof/layout-core/codec/bytes";
import type { Linked } from "@offsetof/layout-core/codec/codec";
import { fitted } from "@offsetof/layout-core/codec/sizes";
import { within } from "@offsetof/layout-core/fault";
import { Frame, floatCountsOf } from "../machine/frame.ts";
import { storePointer } from "../memory/memory.ts";
import type { Scope } from "../memory/scope.ts";
import { linkedValue } from "../signatures/links.ts";
import { moveBackwards, moveForwards } from "../signatures/moves.ts";
import { isResultParameter, type Parameter } from "../signatures/parameters.ts";
import type { Prepared } from "../signatures/prepared.ts";
import { keptScopeFor } from "./kept.ts";
import { kindOf } from "./kinds/index.ts";
import type { Sending, Sent } from "./kinds/kind.ts";
import { keepInBlocks, keepInRecords, lentIn } from "./pointed-to.ts";

/** An argument that is a typed array or a `DataView`, and its size when it was sent. */
interface SentView {
  readonly view: ArrayBufferView;
  readonly size: number;
}

export class Invocation implements Sending {
  readonly scope: Scope;
  readonly params: readonly Parameter[];
  /** The frame lies at `at` in `bytes`. */
  readonly bytes: DataView;
  readonly at: number;
  readonly #address: number;
  readonly #signature: Prepared;
  /** All by the index of the parameter. */
  #kept: (Sending | undefined)[] | undefined;
  #sent: (Sent | undefined)[] | undefined;
  #views: (SentView | undefined)[] | undefined;

  /** `address` is where C will find the frame. */
  constructor(signature: Prepared, scope: Scope, bytes: DataView, at: number, address: number) {
    this.scope = scope;
    this.params = signature.params;
    this.bytes = bytes;
    this.at = at;
    this.#address = address;
    this.#signature = signature;
    scope.leavesAddresses = signature.leavings().updated.length > 0;
  }

  /** Puts one argument in the frame. It touches none of the caller's objects. */
  send(parameter: Parameter, given: unknown): void {
    const { bytes, at } = this;
    this.scope.step = parameter.step;
    try {
      const sent = kindOf(parameter).send(
        parameter,
        given,
        bytes,
        at + parameter.at,
        this.#kept?.[parameter.index] ?? this,
      );
      if (sent) {
        this.#sent ??= [];
        this.#sent[parameter.index] = sent;
      } else if (ArrayBuffer.isView(given)) {
        this.#views ??= [];
        this.#views[parameter.index] = { view: given, size: given.byteLength };
      }
    } catch (error) {
      throw within(error, parameter.step);
    }
    moveForwards(parameter.moves, bytes, at + parameter.at, bytes, at);
    this.#pointAt(parameter);
  }

  /** Sends a buffer anew if a later argument's getter or conversion has resized or detached it, and tells if so. */
  resendIfChanged(parameter: Parameter): boolean {
    const sent = this.#views?.[parameter.index];
    if (!sent || sent.view.byteLength === sent.size) return false;
    this.send(parameter, sent.view);
    return true;
  }

  /** Fills the whole frame. */
  sendAll(callee: number, args: readonly unknown[]): void {
    const { writeOrder, result, plan } = this.#signature;
    const { bytes, at } = this;
    for (let nth = 0; nth < writeOrder.length; nth++) {
      const parameter = writeOrder[nth] as Parameter;
      if (parameter.keptBy !== undefined) this.#keep(parameter, args);
      this.send(parameter, parameter.argument < 0 ? undefined : args[parameter.argument]);
    }
    if (this.#views) for (const parameter of writeOrder) this.resendIfChanged(parameter);
    if (result) {
      zero(bytes, at + result.at, result.codec.size);
      this.#pointAt(result);
    }
    storePointer(bytes, at + Frame.callee, callee);
    bytes.setUint32(at + Frame.stackSize, plan.stackSize, true);
    bytes.setUint32(at + Frame.fprCount, floatCountsOf(plan), true);
    bytes.setInt32(at + Frame.stack, -plan.stackAlign, true);
    bytes.setInt32(at + Frame.stack + 4, -1, true);
    this.scope.deliver();
  }

  /** C has returned. The handles that it made, and the Blocks that it changed, may need the arguments to last. */
  returned(args: readonly unknown[]): void {
    const { scope } = this;
    if (scope.lent) keepInBlocks(lentIn(scope, args));
    if (this.#signature.leavings().hasDependents) scope.lent = [...lentIn(scope, args)];
  }

  /** C's own result. */
  result(): unknown {
    const { result } = this.#signature;
    if (!result) return undefined;
    const { bytes } = this;
    const { codec } = result;
    this.scope.step = result.step;
    try {
      const at = this.#gather(result);
      return codec.read(bytes, at, this.scope, fitted(codec, bytes, at, codec.size, this.linked(result)));
    } catch (error) {
      throw within(error, result.step);
    }
  }

  /** Updates the caller's object for one parameter, if C was given a copy of it, and gives the new value. */
  receive(parameter: Parameter): unknown {
    this.scope.step = parameter.step;
    try {
      return this.#sent?.[parameter.index]?.receive(this);
    } catch (error) {
      throw within(error, parameter.step);
    }
  }

  /** What a `check` gets: the value of the `c.status` parameter, or else `result`. */
  status(result: unknown): unknown {
    const { status } = this.#signature;
    return status ? this.receive(status) : result;
  }

  /** Updates all of the caller's objects, and gives the value of a `c.result` parameter or else `result`. */
  receiveAll(result: unknown, args: readonly unknown[]): unknown {
    let value = result;
    for (const parameter of this.#sent ? this.#signature.writeOrder : []) {
      if (parameter === this.#signature.status) continue;
      const received = this.receive(parameter);
      if (isResultParameter(parameter)) value = received;
    }
    if (this.scope.leavesAddresses) keepInRecords(this.#signature.leavings().updated, this.scope, args, value);
    return value;
  }

  /** Has the scope free all that C handed over, whether it was read or not. */
  release(): void {
    const { scope } = this;
    const { result } = this.#signature;
    for (const sent of this.#sent ?? []) {
      try {
        sent?.release(this);
      } catch (error) {
        scope.fail(error);
      }
    }
    try {
      result?.codec.release?.(this.bytes, this.#gather(result), scope, this.linked(result));
    } catch (error) {
      scope.fail(error);
    }
  }

  linked(parameter: Parameter): Linked {
    return linkedValue(this.#signature, parameter, this.bytes, this.at);
  }

  /** Has a `c.kept` parameter sent in a scope of its own. */
  #keep(parameter: Parameter, args: readonly unknown[]): void {
    const scope = keptScopeFor(parameter, this.#signature, this.scope, args);
    this.#kept ??= [];
    this.#kept[parameter.index] = { scope, params: this.params, linked: (each) => this.linked(each) };
  }

  /** Passes the address of a value that travels by reference. */
  #pointAt({ byReference, at }: Parameter): void {
    if (byReference) storePointer(this.bytes, this.at + byReference.offset, this.#address + at);
  }

  #gather(result: Parameter): number {
    const { bytes, at } = this;
    moveBackwards(result.moves, bytes, at + result.at, bytes, at);
    return at + result.at;
  }
}
