// Following pointers of types that refer to themselves, to any length and without running in circles.
import { Fault, within } from "@offsetof/layout-core/fault";
import { limits } from "@offsetof/layout-core/limits";

/** Pointers are followed by recursion to this depth, which gives errors their exact paths. Deeper ones are queued. */
const RECURSION = 24;

interface Step {
  readonly node: unknown;
  /** Undefined marks the end of the steps below `node`. */
  readonly work: (() => void) | undefined;
}

export class Chain {
  /** The objects or addresses on the way from the root to here. */
  readonly #path = new Set<unknown>();
  #waiting: Step[] | undefined;
  #followed = 0;

  /** Whether `follow` would run its work only after it has returned. */
  get isDeferring(): boolean {
    return this.#waiting !== undefined;
  }

  /** Runs `work` for a node, now or before the outermost `follow` returns. */
  follow(node: unknown, work: () => void): void {
    if (++this.#followed > limits.pointerChain) {
      throw new Fault(`more pointers than the limit of ${limits.pointerChain} were followed`, RangeError);
    }
    if (this.#waiting) {
      this.#waiting.push({ node, work });
      return;
    }
    this.#enter(node);
    try {
      if (this.#path.size < RECURSION) work();
      else this.#drain(work);
    } finally {
      this.#path.delete(node);
    }
  }

  /** Runs `work`, and follows every pointer that it queues before returning. */
  settled<Result>(work: () => Result): Result {
    const waiting = this.#waiting;
    this.#waiting = undefined;
    try {
      return work();
    } finally {
      this.#waiting = waiting;
    }
  }

  #enter(node: unknown): void {
    if (this.#path.has(node)) {
      throw new Fault("the pointers run in a cycle, so the value has no end: walk it with c.pointer and viewAt");
    }
    this.#path.add(node);
  }

  #drain(first: () => void): void {
    const waiting: Step[] = [];
    const depth = this.#path.size;
    this.#waiting = waiting;
    try {
      first();
      for (let step = waiting.pop(); step; step = waiting.pop()) {
        const { node, work } = step;
        if (!work) this.#path.delete(node);
        else {
          this.#enter(node);
          waiting.push({ node, work: undefined });
          work();
        }
      }
    } catch (error) {
      throw within(error, this.#path.size > depth ? `.(${this.#path.size - depth} pointers on)` : "");
    } finally {
      this.#waiting = undefined;
    }
  }
}
