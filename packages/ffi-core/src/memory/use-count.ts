import { attemptEach } from "@offsetof/layout-core/fault";
import type { Scope } from "./scope.ts";

/** Counts the scopes that use something, and puts off releasing it until there are none. */
export class UseCount {
  #count = 0;
  #waiting: (() => void)[] | undefined;

  get isInUse(): boolean {
    return this.#count > 0;
  }

  add(scope: Pick<Scope, "atEnd">): void {
    this.enter();
    scope.atEnd(() => this.leave() && this.releaseIfIdle());
  }

  enter(): void {
    this.#count++;
  }

  /** Tells whether something waits for {@link releaseIfIdle}. */
  leave(): boolean {
    return --this.#count === 0 && this.#waiting !== undefined;
  }

  releaseIfIdle(): void {
    const waiting = this.#waiting;
    if (this.isInUse || !waiting) return;
    this.#waiting = undefined;
    attemptEach(waiting, (release) => release());
  }

  whenIdle(release: () => void): void {
    if (!this.isInUse) release();
    else if (this.#waiting) this.#waiting.push(release);
    else this.#waiting = [release];
  }
}
