// What must happen as the process or the worker ends. All copies of the library on a thread share one pair of `exit`
// listeners: with a pair each, every copy would try to run last, and the eleventh would cause Node's warning of a leak.

/** Other versions of offsetof in the process read this object too, so its members must stay as they are. */
interface ExitSteps {
  readonly first: (() => void)[];
  readonly last: (() => void)[];
}

const key = Symbol.for("offsetof.exitSteps");

function listen(): ExitSteps {
  const steps: ExitSteps = { first: [], last: [] };
  const runLast = (): void => {
    if (process.listeners("exit").at(-1) !== runLast) return;
    for (const step of steps.last) step();
  };
  const moveToEnd = (): void => {
    process.off("exit", runLast);
    process.on("exit", runLast);
  };
  process.prependListener("exit", () => {
    for (const step of steps.first) step();
  });
  moveToEnd();
  process.on("newListener", (event, added) => {
    if (event === "exit" && added !== runLast) queueMicrotask(moveToEnd);
  });
  Object.defineProperty(process, key, { value: steps });
  return steps;
}

const sharedSteps = (): ExitSteps => Reflect.get(process, key) ?? listen();

/** Runs `step` when the process or the worker ends, before the program's own `exit` listeners. */
export function beforeExitListeners(step: () => void): void {
  sharedSteps().first.push(step);
}

/**
 * Runs `step` when the process or the worker ends, after the program's own `exit` listeners, since they may still call
 * C with callbacks. If a listener was added in the very tick of the exit, it comes after ours, and `step` does not run.
 */
export function afterExitListeners(step: () => void): void {
  sharedSteps().last.push(step);
}
