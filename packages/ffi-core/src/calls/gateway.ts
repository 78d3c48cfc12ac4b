import { backend, type NativeFunction } from "../backend.ts";
import { callRoutines } from "../machine/call-routines.ts";
import { program } from "../machine/program.ts";
import { scratchAddress } from "../memory/scratch.ts";
import { once } from "../once.ts";
import { isWindows, systemAddress } from "../system/symbols.ts";

export interface Gateway {
  /** Makes the call whose frame is at the offset in scratch's first four bytes. */
  readonly call: NativeFunction;
  readonly callCapturing: NativeFunction;
  /** The address of `void capture(Frame *)`. */
  readonly capture: number;
}

export const gateway: () => Gateway = once(() => {
  const lastError = isWindows ? { get: systemAddress("GetLastError"), set: systemAddress("SetLastError") } : undefined;
  const addressOf = program((asm) => callRoutines(asm, { scratch: scratchAddress(), lastError }));
  return {
    call: backend.bind(addressOf("call"), []),
    callCapturing: backend.bind(addressOf("callCapturing"), []),
    capture: addressOf("capture"),
  };
});
