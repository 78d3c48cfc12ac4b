// What the calls and callbacks of this JavaScript thread tell each other.

export const thread = {
  /** A callback threw, and the call that led to it has yet to return. */
  hasThrown: false,
  thrown: undefined as unknown,
  /** Callbacks that are running. */
  callbackDepth: 0,
  lastError: 0,
};

/** Gives a callback's error to the call that is to throw it. */
export function takeThrown(): unknown {
  const { thrown } = thread;
  thread.hasThrown = false;
  thread.thrown = undefined;
  return thrown;
}

/** The `errno` or `GetLastError()` of the last synchronous call that captured one. */
export function lastError(): number {
  return thread.lastError;
}
