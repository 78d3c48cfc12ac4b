// Errors that are only a reason to skip a declaration.
import { Fault } from "@offsetof/layout-core/fault";
import { Unsupported } from "./bindings.ts";

/** What `c` and the layout rules refuse is a reason to skip, like all else. */
export function asUnsupported(error: unknown): Unsupported {
  if (error instanceof Unsupported) return error;
  if (error instanceof Fault) return new Unsupported([error.path.slice(1), error.reason].filter(Boolean).join(": "));
  if (error instanceof RangeError || (error instanceof TypeError && /cannot be a name/.test(error.message))) {
    return new Unsupported(error.message);
  }
  throw error;
}

/** What `work` gives, or the reason to skip what it was for. */
export function orReason<Result>(work: () => Result): Result | Unsupported {
  try {
    return work();
  } catch (error) {
    return asUnsupported(error);
  }
}
