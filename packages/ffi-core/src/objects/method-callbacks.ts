// The tables through which C calls JavaScript objects. All objects of an interface share one, which is never freed,
// and each function in it finds its object by the address that it is given first.

import { zero } from "@offsetof/layout-core/codec/bytes";
import { Fault } from "@offsetof/layout-core/fault";
import type { Target } from "@offsetof/layout-core/targets";
import { convert } from "@offsetof/layout-core/types/derived";
import type { Box } from "@offsetof/layout-core/types/infer";
import type { Type } from "@offsetof/layout-core/types/model";
import { out } from "@offsetof/layout-core/types/pointers";
import { nameOf, peel, storageOf } from "@offsetof/layout-core/types/resolve";
import { HRESULT } from "@offsetof/layout-core/win32/hresult";
import { openingOf } from "../callbacks/callback.ts";
import type { Responder } from "../callbacks/responder.ts";
import { type Opening, Trampoline } from "../callbacks/trampolines.ts";
import type { Callable } from "../calls/c-function.ts";
import { Frame } from "../machine/frame.ts";
import { loadPointer, storePointer } from "../memory/memory.ts";
import { Win32Error } from "../public/checks.ts";
import { moveBackwards } from "../signatures/moves.ts";
import type { Parameter } from "../signatures/parameters.ts";
import { isOutput } from "../signatures/parameters.ts";
import type { Prepared } from "../signatures/prepared.ts";
import type { AsyncContext } from "../threads/contexts.ts";
import type { Method } from "./object-types.ts";
import { type Abi, type Placed, prepareMethod } from "./table.ts";

export const E_NOTIMPL = 0x80004001 | 0;
const E_FAIL = 0x80004005 | 0;
const RPC_E_DISCONNECTED = 0x80010108 | 0;
const RPC_E_WRONG_THREAD = 0x8001010e | 0;

/** Runs a method of the object at an address. */
export type Dispatch = (self: bigint, args: unknown[]) => unknown;

/** As `HRESULT_FROM_WIN32` for a code of `GetLastError()`. It is never a success. */
function statusOf(error: unknown): number {
  const code = error instanceof Win32Error ? error.code | 0 : 0;
  return code < 0 ? code : code > 0 && code <= 0xffff ? 0x80070000 | code : E_FAIL;
}

/** The pointer that C passed for a parameter. */
function pointerFor({ moves }: Parameter, frame: DataView, at: number): number {
  const pointer = new DataView(new ArrayBuffer(16));
  moveBackwards(moves, pointer, 0, frame, at);
  return loadPointer(pointer, 0);
}

/** COM's callers may release what an out parameter holds even after a failure, so it must be NULL then. */
function clearOutputs({ params, linker }: Prepared, frame: DataView, at: number): void {
  for (const parameter of params) {
    if (!isOutput(parameter) || parameter.direction !== "out") continue;
    const { pointers, flexible, size } = parameter.pointee.codec;
    const address = pointerFor(parameter, frame, at);
    if (address && pointers && !flexible) linker.space.fill(address, size, (bytes, start) => zero(bytes, start, size));
  }
}

/**
 * Returns a failing HRESULT if the method throws, since the usual zero means success to COM. A `Win32Error` only sets
 * that code, and is not rethrown.
 */
function withFailureStatus(respond: Responder, signature: Prepared): Responder {
  return (frame, at, run, trampoline) => {
    try {
      return respond(frame, at, run, trampoline);
    } catch (error) {
      frame.setInt32(at + Frame.gprResult, statusOf(error), true);
      clearOutputs(signature, frame, at);
      if (!(error instanceof Win32Error)) throw error;
      return undefined;
    }
  };
}

/**
 * The callback routine expects a hidden result pointer first, as functions have it. Microsoft's methods put `this`
 * first.
 */
function withResultAfterThis(opening: Opening, { result, linker }: Prepared): Opening {
  if (!result?.byReference) return opening;
  const { byReference, codec } = result;
  const respond: Responder = (frame, at, run, trampoline) => {
    const address = loadPointer(frame, at + byReference.offset);
    storePointer(frame, at + Frame.gprResult, address);
    linker.space.fill(address, codec.size, (bytes, start) => zero(bytes, start, codec.size));
    return opening.respond(frame, at, run, trampoline);
  };
  return { ...opening, respond, resultSize: 0 };
}

function pointeeOfResult(type: Type, target: Target): Type | undefined {
  const bare = peel(type, target, ["typedef"]);
  return bare.kind === "pointer" && bare.direction === "result" ? bare.to() : undefined;
}

/** An out parameter that travels in a box whatever its type, so that one assignment fills it. */
const boxedOut = (type: Type): Type => out(convert(type, { read: () => undefined, write: (value) => value as never }));

function expectSettled(value: unknown): unknown {
  if (value instanceof Promise) throw new Fault("a method that C calls cannot return a promise");
  return value;
}

/** What a method gives for its HRESULT: nothing for `S_OK`, or a code with or without its sign. */
const asStatus = (value: unknown): unknown =>
  value === undefined ? 0 : typeof value === "number" && value === value >>> 0 ? value | 0 : value;

/** `resultAt` is the index of the `c.result`, which JavaScript's method returns, or -1. */
function runOf(dispatch: Dispatch, hasStatus: boolean, resultAt: number): Callable {
  return (self, ...args) => {
    const [box] = resultAt < 0 ? [] : (args.splice(resultAt, 1) as (Box<unknown> | null)[]);
    const value = expectSettled(dispatch(self as bigint, args));
    if (resultAt < 0) return hasStatus ? asStatus(value) : value;
    if (value === undefined) throw new Fault("it returned nothing for its c.result");
    if (box) box.value = value;
    return 0;
  };
}

/** The address of a function that has `dispatch` answer for one slot. */
export function methodPointer(
  entry: Placed,
  abi: Abi,
  target: Target,
  dispatch: Dispatch,
  isThreadsafe: boolean,
  contextOf: (self: bigint) => AsyncContext | undefined,
): number {
  const method: Method = entry.method ?? (abi === "com" ? { returns: HRESULT } : {});
  const { args = [], returns, variadic } = method;
  const hasStatus = abi === "com" && returns === HRESULT;
  const results = args.map((type) => pointeeOfResult(type, target));
  const resultAt = results.findIndex(Boolean);
  if (resultAt >= 0 && !hasStatus && returns && storageOf(returns, target).kind !== "void")
    throw new TypeError(`${entry.name}: JavaScript cannot give both a c.result and a status: use c.out`);
  const received = args.map((type, index) => (index === resultAt ? boxedOut(results[index] as Type) : type));
  const signature = prepareMethod({ args: received, returns, variadic } as Method, entry.name, abi, target);
  const plain = withResultAfterThis(openingOf(signature), signature);
  // By name, since a header's import and another copy of the library each have an HRESULT of their own.
  const canFail = signature.result?.outline === "i32" && nameOf(signature.result.type, target) === "HRESULT";
  const respond = canFail ? withFailureStatus(plain.respond, signature) : plain.respond;
  const opening: Opening = {
    ...plain,
    respond,
    respondToThread: respond,
    contextOf: (frame, at) => contextOf(BigInt(pointerFor(signature.params[0] as Parameter, frame, at))),
    // A thread-safe object goes unanswered only once its event loop is over.
    unanswered: !canFail ? 0 : isThreadsafe ? RPC_E_DISCONNECTED : RPC_E_WRONG_THREAD,
    wrongThreadMessage: `${entry.name} was called from another thread and did not run: use implement(type, object, { threadsafe: true })`,
  };
  const run = Object.defineProperty(runOf(dispatch, hasStatus, resultAt), "name", { value: entry.name });
  const trampoline = new Trampoline(opening, run, false);
  if (isThreadsafe) trampoline.allowThreads(1);
  return trampoline.address;
}
