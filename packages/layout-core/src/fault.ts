/**
 * An error on its way out of a nested type or value. Each level that it passes puts its own step in front of the
 * path, so the usual, faultless case builds no paths at all. A public function turns it into a real error with
 * {@link located}.
 */
export class Fault {
  path = "";
  readonly reason: string;
  readonly kind: new (
    message: string,
  ) => Error;

  constructor(reason: string, kind: new (message: string) => Error = TypeError) {
    this.reason = reason;
    this.kind = kind;
  }
}

/** Puts `step` (".name", "[3]") in front of a fault's path. Any other error is returned as it is. */
export function within(error: unknown, step: string): unknown {
  if (error instanceof Fault) error.path = step + error.path;
  return error;
}

/** The error that a user sees for a fault below `root`. Any other error is returned as it is. */
export function located(error: unknown, root: string, suffix = ""): unknown {
  if (!(error instanceof Fault)) return error;
  const { path } = error;
  const shortPath = path.length > 240 ? `${path.slice(0, 120)}…${path.slice(-120)}` : path;
  return new error.kind(`${root}${shortPath}${suffix}: ${error.reason}`);
}
