// The old names, until their last users have moved.
import type { Callable } from "../calls/function.ts";
import { plainFunctionAt } from "./trampolines.ts";

export type { Trampoline as CallbackSlot } from "./trampolines.ts";
export const slotAt = (address: number): { isTemporary: true; run: Callable | undefined } => ({
  isTemporary: true,
  run: plainFunctionAt(address),
});
