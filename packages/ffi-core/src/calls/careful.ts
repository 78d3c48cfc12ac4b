// Synchronous and async calls of any signature.
import { Fault, located } from "@offsetof/layout-core/fault";
import { callStubs } from "../machine/call-stubs.ts";
import { Frame } from "../machine/frame.ts";
import { offsetIn, storePointer } from "../memory/memory.ts";
import { Thing } from "../memory/owner.ts";
import { Scope } from "../memory/scope.ts";
import { SCRATCH_SIZE, scratch, scratchAddress, scratchBytes, takeScratch } from "../memory/scratch.ts";
import type { Prepared } from "../signatures/prepared.ts";
import { errnoSource } from "../system/errno.ts";
import { runOnThread } from "../threads/async-calls.ts";
import { type CFunction, captures, checksArguments } from "./c-function.ts";
import { Invocation } from "./invocation.ts";
import { refuseRepeats, separatorOf } from "./shared-outputs.ts";
import { takeThrown, thread } from "./thread-state.ts";
import { withCounts } from "./tied-counts.ts";

/** Fills the frame of a call, and gives its arguments with the counts that were filled in. */
export function send(
  call: Invocation,
  signature: Prepared,
  callee: CFunction,
  given: readonly unknown[],
): readonly unknown[] {
  const { linker } = signature;
  const { address } = callee;
  callee.library?.expectOpen();
  const args = withCounts(signature, given);
  refuseRepeats(signature, args);
  if (address < linker.space.lowest) throw new Fault(`0x${address.toString(16)} cannot be the address of a function`);
  if (captures(callee) || callee.async) storePointer(call.bytes, call.at + Frame.errorSource, errorSourceOf(callee));
  call.sendAll(address, args);
  return args;
}

/** An async call's thread always reads `errno`. If the call captures nothing, any C runtime's will do. */
const errorSourceOf = (callee: CFunction): number => errnoSource(captures(callee) ? callee : {});

function errorIn({ bytes, at }: Invocation, { win32Error }: CFunction): number {
  return win32Error ? bytes.getUint32(at + Frame.error, true) : bytes.getInt32(at + Frame.error, true);
}

/** Reads what C gave, unless a callback has failed, and in any case releases it. */
function receive(
  call: Invocation,
  signature: Prepared,
  callee: CFunction,
  args: readonly unknown[],
  error: number | undefined,
): unknown {
  const { scope } = call;
  let value: unknown;
  try {
    call.returned(args);
    if (!scope.hasFailed) {
      scope.returned();
      const result = call.result();
      const rest = (checksArguments(callee) ? [args] : []) as [never];
      callee.check?.(call.status(result) as never, { name: callee.name, error }, ...rest);
      separatorOf(signature)?.(...args);
      value = call.receiveAll(result, args);
    }
  } catch (failure) {
    scope.fail(failure);
  }
  call.release();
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

export function callSync(signature: Prepared, callee: CFunction, given: readonly unknown[]): unknown {
  const { top } = scratch;
  const scope = new Scope("call", callee);
  let value: unknown;
  let error: number | undefined;
  try {
    const at = takeScratch(signature.size, signature.align, SCRATCH_SIZE);
    if (at < 0) throw new Fault("calls nest too deeply for the memory that holds their arguments", RangeError);
    const stubs = callStubs();
    const call = new Invocation(signature, scope, scratchBytes, at, scratchAddress() + at);
    const args = send(call, signature, callee, given);
    scratchBytes.setInt32(0, at, true);
    if (captures(callee)) {
      stubs.callCapturing();
      error = errorIn(call, callee);
      thread.lastError = error;
    } else stubs.call();
    if (thread.hasThrown) scope.fail(takeThrown());
    value = receive(call, signature, callee, args, error);
  } catch (failure) {
    scope.fail(failure);
  }
  if (error !== undefined) thread.lastError = error;
  endCall(scope, top, callee.name);
  return value;
}

export async function callAsync(
  signature: Prepared,
  callee: CFunction,
  given: readonly unknown[],
  run = runOnThread,
): Promise<unknown> {
  const { library } = callee;
  const scope = new Scope("async", callee);
  let value: unknown;
  try {
    const { address, size, memory, free } = signature.linker.space.allocate(signature.size, signature.align);
    scope.keep(new Thing("copy", address, size, undefined, free));
    library?.asyncCalls.add(scope);
    const call = new Invocation(signature, scope, memory, offsetIn(memory, address), address);
    const args = send(call, signature, callee, given);
    await run(address, scope, library?.threads);
    const error = captures(callee) ? errorIn(call, callee) : undefined;
    value = receive(call, signature, callee, args, error);
    if (error !== undefined) value = { value, error };
  } catch (failure) {
    scope.fail(failure);
  }
  end(scope, callee.name);
  return value;
}
