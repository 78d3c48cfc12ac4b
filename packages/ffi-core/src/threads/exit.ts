/**
 * Runs `onExit` when the process or the worker ends: after the program's own `exit` listeners if possible, since they
 * may still call C with callbacks. `isLast` says whether it was.
 */
export function afterExitListeners(onExit: (isLast: boolean) => void): void {
  const listener = (): void => onExit(process.listeners("exit").at(-1) === listener);
  const moveToEnd = (): void => {
    process.off("exit", listener);
    process.on("exit", listener);
  };
  moveToEnd();
  process.on("newListener", (event, added) => {
    if (event === "exit" && added !== listener) queueMicrotask(moveToEnd);
  });
}
