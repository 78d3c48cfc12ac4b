/**
 * Runs `onExit` when the process or the worker ends, after the program's own `exit` listeners, since they may still
 * call C with callbacks. If one was added too late for that, it does not run.
 */
export function afterExitListeners(onExit: () => void): void {
  const listener = (): void => {
    if (process.listeners("exit").at(-1) === listener) onExit();
  };
  const moveToEnd = (): void => {
    process.off("exit", listener);
    process.on("exit", listener);
  };
  moveToEnd();
  process.on("newListener", (event, added) => {
    if (event === "exit" && added !== listener) queueMicrotask(moveToEnd);
  });
}
