// Turning watched calls on and off. Their routines are assembled only for a program that needs them.
import { once } from "../once.ts";
import { callStubs, threadCells, threadCellsAddress, watching } from "./call-stubs.ts";
import { ThreadCells } from "./frame.ts";
import { program } from "./program.ts";
import { watchedCall, watchedDirectCall } from "./watched-calls.ts";

const routines = once(() => {
  const [cells, { addressOf }] = [threadCellsAddress(), callStubs()];
  return program((asm) => {
    watchedCall(asm, "watchedInvoke", addressOf("invoke"), cells);
    watchedCall(asm, "watchedCapture", addressOf("capture"), cells);
    watchedDirectCall(asm, "watchedDirect", cells);
  });
});

/** Counts the reasons to watch calls. */
export function watchCalls(change: 1 | -1): void {
  if (watching.reasons === 0) {
    for (const routine of ["watchedInvoke", "watchedCapture", "watchedDirect"] as const)
      threadCells.setBigUint64(ThreadCells[routine], BigInt(routines()(routine)), true);
  }
  watching.reasons += change;
  watching.isOn = watching.reasons > 0;
  threadCells.setInt32(ThreadCells.isWatching, watching.reasons, true);
}
