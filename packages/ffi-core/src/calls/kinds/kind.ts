import type { Linked, NumberShape } from "@offsetof/layout-core/codec/codec";
import type { Word } from "../../backend.ts";
import type { Scope } from "../../memory/scope.ts";
import type { Pointee } from "../../pointers/pointee.ts";
import type { QuickReader } from "../../pointers/quick-readers.ts";
import type { Parameter } from "../../signatures/parameters.ts";
import type { ArgumentCode, CallContext } from "../generate/context.ts";

/** What a kind's careful code knows of the call. */
export interface Sending {
  readonly scope: Scope;
  readonly params: readonly Parameter[];
  /** What a parameter's count or tag holds now. */
  linked(parameter: Parameter): Linked;
}

/** An argument for which something is left to do once C has returned. */
export interface Sent {
  /** Updates the caller's object with what C wrote, and returns the new value. */
  receive(call: Sending): unknown;
  /** Has the scope free what C handed over, whether it was received or not. */
  release(call: Sending): void;
}

/** What a generated callback may do for an argument in place of asking its codec. */
export interface Shortcuts {
  /** Gives the value at the address that the argument holds, or undefined where the codec must. */
  readonly read?: QuickReader | undefined;
  /** What the argument points to, if generated code can read that in place. */
  readonly pointee?: Pointee | undefined;
}

/** The code of one kind of parameter. With `send` alone it is right in every form of call, and the rest makes it fast. */
export interface Kind<P extends Parameter> {
  /** The careful code, for any value: it writes at `at` the bytes that travel to C, or says what is wrong. */
  send(parameter: P, given: unknown, bytes: DataView, at: number, call: Sending): Sent | undefined;
  /** What a backend takes or gives for it in a call that skips the frame. Without a word, the call uses the frame. */
  word?(parameter: P): Word | undefined;
  /**
   * The parameter's number type, if its usual values are plain numbers. A call with only such parameters has a bare
   * form.
   */
  scalar?(parameter: P): NumberShape | undefined;
  /** Code for the usual values, which hands all others to `send`. Without it, `send` gets every value. */
  emit?(context: CallContext, parameter: P): ArgumentCode | undefined;
  /** Statements that put a result of this kind in `value`. Without them, its codec reads it. */
  emitResult?(context: CallContext, result: P): string;
  /** Lets a callback with such a parameter have generated code. Without it, the careful responder serves. */
  inCallback?(parameter: P): Shortcuts;
}
