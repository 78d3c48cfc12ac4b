// Turning watched calls on and off. Their routines are assembled only for a program that needs them.
import { once } from "../once.ts";
import { callStubs, threadCells, threadCellsAddress, watching } from "./call-stubs.ts";
import { ThreadCells } from "./frame.ts";
import { program } from "./program.ts";
import { watchedCall, watchedDirectCall } from "./watched-calls.ts";

/** Assembles them, and tells the cells where they are. */
const installRoutines = once(() => {
  const [cells, stubs] = [threadCellsAddress(), callStubs()];
  const addressOf = program((asm) => {
    watchedCall(asm, "watchedInvoke", stubs.addressOf("invoke"), cells);
    watchedCall(asm, "watchedCapture", stubs.addressOf("capture"), cells);
    watchedDirectCall(asm, "watchedDirect", cells);
  });
  for (const routine of ["watchedInvoke", "watchedCapture", "watchedDirect"] as const)
    threadCells.setBigUint64(ThreadCells[routine], BigInt(addressOf(routine)), true);
  return true;
});

/** Counts the reasons to watch calls. */
export function watchCalls(change: 1 | -1): void {
  installRoutines();
  watching.reasons += change;
  watching.isOn = watching.reasons > 0;
  threadCells.setInt32(ThreadCells.isWatching, watching.reasons, true);
}
