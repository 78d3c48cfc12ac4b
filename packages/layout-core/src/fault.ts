type ErrorKind = new (message: string, options?: ErrorOptions) => Error;

/**
 * An error on its way out of a nested type or value. Each level that it passes puts its own step in front of the
 * path, so the usual, faultless case builds no paths at all. A public function turns it into a real error with
 * {@link located}.
 */
export class Fault {
  path = "";
  readonly reason: string;
  readonly kind: ErrorKind;
  readonly cause: unknown;

  constructor(reason: string, kind: ErrorKind = TypeError, cause?: unknown) {
    this.reason = reason;
    this.kind = kind;
    this.cause = cause;
  }

  /** A Block, a Handle or a converter may come from another copy of the library, and throw that copy's faults. */
  static [Symbol.hasInstance](value: unknown): value is Fault {
    const { path, reason, kind } = (value ?? {}) as Partial<Fault>;
    return typeof path === "string" && typeof reason === "string" && typeof kind === "function";
  }

  get message(): string {
    return this.reason;
  }
}

/** Puts `step` (".name", "[3]") in front of a fault's path. Any other error is returned as it is. */
export function within(error: unknown, step: string): unknown {
  if (error instanceof Fault) error.path = step + error.path;
  return error;
}

/** Runs `work`, and puts `step` in front of the path of any fault in it. */
export function stepping<Result>(step: string, work: () => Result): Result {
  try {
    return work();
  } catch (error) {
    throw within(error, step);
  }
}

/** The error that a user sees for a fault below `root`. Any other error is returned as it is. */
export function located(error: unknown, root: string, suffix = ""): unknown {
  if (!(error instanceof Fault)) return error;
  const { path } = error;
  const shortPath = path.length > 240 ? `${path.slice(0, 120)}...${path.slice(-120)}` : path;
  const { kind, reason, cause } = error;
  return new kind(`${root}${shortPath}${suffix}: ${reason}`, cause === undefined ? undefined : { cause });
}

/** Runs `work`, and throws any fault in it as the error that a user sees. */
export function locating<Result>(root: string, work: () => Result): Result {
  try {
    return work();
  } catch (error) {
    throw located(error, root);
  }
}

/** Visits every item even if some visits fail, as clean-up must, and then throws the first failure. */
export function attemptEach<Item>(items: Iterable<Item>, visit: (item: Item) => void): void {
  let failure: { error: unknown } | undefined;
  for (const item of items) {
    try {
      visit(item);
    } catch (error) {
      failure ??= { error };
    }
  }
  if (failure) throw failure.error;
}
