// The JavaScript functions through which the routines that call C are entered.
import { backend, type NativeFunction, type Word } from "../backend.ts";
import { BARE_FRAME, scratchAddress } from "../memory/scratch.ts";
import { once } from "../once.ts";
import { isWindows, systemAddress } from "../system/symbols.ts";
import { type CallSetting, callRoutines } from "./call-routines.ts";
import { Frame, ThreadCells } from "./frame.ts";
import { nodeApi } from "./node-api.ts";
import { program } from "./program.ts";

/** The {@link ThreadCells}. */
export const threadCells: DataView<ArrayBuffer> = new DataView(new ArrayBuffer(ThreadCells.size));

export const threadCellsAddress: () => number = once(() => backend.addressOf(new Uint8Array(threadCells.buffer)));

export interface CallStubs {
  /** Makes the call whose frame is at the offset in scratch's first four bytes. */
  readonly call: () => unknown;
  readonly callCapturing: () => unknown;
  /** The address of a routine. `call` and `callCapturing` take nothing; `invoke` and `capture` take a frame. */
  addressOf(routine: "call" | "callCapturing" | "invoke" | "capture" | "passOn" | "callSystem"): number;
}

/** A function for a routine of no arguments that returns 0. It runs on this thread's own stack. */
function stubFor(routine: number): () => unknown {
  return nodeApi()?.functionOf(routine) ?? backend.bind(routine, []);
}

export const lastErrorFunctions = (): CallSetting["lastError"] =>
  isWindows ? { get: systemAddress("GetLastError"), set: systemAddress("SetLastError") } : undefined;

export const callStubs: () => CallStubs = once(() => {
  const lastError = lastErrorFunctions();
  const addressOf = program((asm) =>
    callRoutines(asm, {
      scratch: scratchAddress(),
      bareFrame: scratchAddress() + BARE_FRAME,
      cells: threadCellsAddress(),
      lastError,
    }),
  );
  const entryTo = (routine: number): (() => unknown) => backend.fastEntry?.(routine, []) ?? stubFor(routine);
  return { call: entryTo(addressOf("call")), callCapturing: entryTo(addressOf("callCapturing")), addressOf };
});

const passingStubs = new Map<string, NativeFunction | undefined>();

/** A fast entry to the routine `passOn`, for arguments that all travel in registers. Undefined if the backend has none. */
export function passingStub(args: readonly Word[]): NativeFunction | undefined {
  const key = args.join();
  if (!passingStubs.has(key)) passingStubs.set(key, backend.fastEntry?.(callStubs().addressOf("passOn"), args));
  return passingStubs.get(key);
}

const systemStub = once(() => {
  const stub = stubFor(callStubs().addressOf("callSystem"));
  backend.useRegisterCall?.(callOnOwnStack);
  return stub;
});

/**
 * Calls a function of up to four integers or pointers on this thread's own stack, as `backend.bind` may not. It is for
 * the system's functions that run a library's code, such as `dlopen`. The result is the whole register, signed.
 */
export function callOnOwnStack(address: number, ...args: readonly (number | bigint)[]): bigint {
  const call = systemStub();
  const at = ThreadCells.systemFrame;
  threadCells.setBigInt64(at + Frame.callee, BigInt(address), true);
  for (const [index, value] of args.entries()) threadCells.setBigInt64(at + Frame.gpr + index * 8, BigInt(value), true);
  call();
  return threadCells.getBigInt64(at + Frame.gprResult, true);
}

/**
 * Whether calls must be watched (see watched-calls.ts). A call without a frame skips our routines, so its JavaScript
 * tests `isOn`.
 */
export const watching = { isOn: false, reasons: 0 };

/**
 * For a call without a frame, while calls are watched: each use gives a function that calls `address` once, through
 * `watchedDirect`.
 */
export function watchedStandIn(
  address: number,
  args: readonly Word[],
  returns: Word | undefined,
): () => NativeFunction {
  const [low, high] = [address | 0, Math.floor(address / 2 ** 32)];
  let standIn: NativeFunction | undefined;
  return () => {
    standIn ??= backend.bind(Number(threadCells.getBigUint64(ThreadCells.watchedDirect, true)), args, returns);
    threadCells.setInt32(ThreadCells.callee, low, true);
    threadCells.setInt32(ThreadCells.callee + 4, high, true);
    return standIn;
  };
}
