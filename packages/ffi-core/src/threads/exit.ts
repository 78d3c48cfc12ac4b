// What must happen as the process or the worker ends. All copies of the library on a thread share one pair of `exit`
// listeners: with a pair each they would compete for the last place, and the eleventh reload would cause a warning.

/** Other versions of the library use this shape too, so it can only be added to. */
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
 * C with callbacks. If a listener was added too late for that, `step` does not run.
 */
export function afterExitListeners(step: () => void): void {
  sharedSteps().last.push(step);
}
