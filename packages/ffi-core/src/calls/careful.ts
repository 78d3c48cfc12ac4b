// Synchronous and async calls of any signature.
import { Fault, located } from "@offsetof/layout-core/fault";
import { Frame } from "../machine/frame.ts";
import { Scope } from "../memory/scope.ts";
import { SCRATCH_SIZE, scratch, scratchAddress, scratchBytes, takeScratch } from "../memory/scratch.ts";
import { memoryAt, offsetIn, storePointer } from "../memory/windows.ts";
import { errnoSource } from "../system/errno.ts";
import { runOnThread } from "../threads/async-calls.ts";
import { gateway } from "./gateway.ts";
import { type FramePlace, Invocation } from "./invocation.ts";
import type { LibraryState } from "./library-state.ts";
import type { Prepared } from "./prepared.ts";
import { takeThrown, thread } from "./thread-state.ts";

/** A C function, and how it is to be called. */
export interface Callee {
  readonly name: string;
  readonly address: number;
  readonly library?: LibraryState | undefined;
  readonly errno?: boolean | undefined;
  readonly win32Error?: boolean | undefined;
  readonly async?: boolean | undefined;
  readonly check?: ((value: never, call: { name: string; error: number | undefined }) => void) | undefined;
}

export const captures = ({ errno, win32Error }: Callee): boolean => Boolean(errno || win32Error);

function begin(
  signature: Prepared,
  callee: Callee,
  args: readonly unknown[],
  scope: Scope,
  frame: FramePlace,
): Invocation {
  const { arity } = signature;
  callee.library?.expectOpen();
  if (args.length !== arity) throw new Fault(`expected ${arity} argument${arity === 1 ? "" : "s"}, got ${args.length}`);
  if (callee.address < 4096) throw new Fault(`0x${callee.address.toString(16)} cannot be the address of a function`);
  const invocation = new Invocation(signature, scope, frame);
  if (captures(callee) || callee.async) storePointer(frame.bytes, frame.at + Frame.errorSource, errnoSource(callee));
  invocation.send(callee.address, args);
  return invocation;
}

function errorIn({ bytes, at }: FramePlace, { win32Error }: Callee): number {
  return win32Error ? bytes.getUint32(at + Frame.error, true) : bytes.getInt32(at + Frame.error, true);
}

/** Reads what C gave, unless a callback has failed, and in any case releases it. */
function finish(invocation: Invocation, callee: Callee, scope: Scope, error: number | undefined): unknown {
  let value: unknown;
  try {
    if (!scope.hasFailed) {
      const result = invocation.result();
      callee.check?.(result as never, { name: callee.name, error });
      value = invocation.outputs(result);
    }
  } catch (failure) {
    scope.fail(failure);
  }
  invocation.release();
  return value;
}

/** Ends a scope, and throws the first thing that went wrong in it. */
function end(scope: Scope, name: string): void {
  try {
    scope.end();
  } catch (error) {
    throw located(error, name);
  }
}

/** Ends a synchronous call whose memory starts at `top`. */
export function endCall(scope: Scope, top: number, name: string): void {
  // Freeing what C handed over may itself be a call that captures.
  const { lastError } = thread;
  try {
    end(scope, name);
  } finally {
    scratch.top = top;
    thread.lastError = lastError;
  }
}

export function callSync(signature: Prepared, callee: Callee, args: readonly unknown[]): unknown {
  const { top } = scratch;
  const scope = new Scope("call", callee.library);
  let value: unknown;
  let error: number | undefined;
  try {
    const at = takeScratch(signature.size, signature.align, SCRATCH_SIZE);
    if (at < 0) throw new Fault("calls nest too deeply for the memory that holds their arguments", RangeError);
    const frame = { bytes: scratchBytes, at, address: scratchAddress() + at };
    const { call, callCapturing } = gateway();
    const invocation = begin(signature, callee, args, scope, frame);
    scratchBytes.setInt32(0, at, true);
    if (captures(callee)) {
      callCapturing();
      error = errorIn(frame, callee);
      thread.lastError = error;
    } else call();
    if (thread.hasThrown) scope.fail(takeThrown());
    value = finish(invocation, callee, scope, error);
  } catch (failure) {
    scope.fail(failure);
  }
  if (error !== undefined) thread.lastError = error;
  endCall(scope, top, callee.name);
  return value;
}

export async function callAsync(signature: Prepared, callee: Callee, args: readonly unknown[]): Promise<unknown> {
  const scope = new Scope("async", callee.library);
  let value: unknown;
  try {
    const address = scope.take(signature.size, signature.align);
    const bytes = memoryAt(address, signature.size);
    const frame = { bytes, at: offsetIn(bytes, address), address };
    callee.library?.asyncCalls.add(scope);
    const invocation = begin(signature, callee, args, scope, frame);
    await runOnThread(address, scope);
    const error = captures(callee) ? errorIn(frame, callee) : undefined;
    value = finish(invocation, callee, scope, error);
    if (error !== undefined) value = { value, error };
  } catch (failure) {
    scope.fail(failure);
  }
  end(scope, callee.name);
  return value;
}
