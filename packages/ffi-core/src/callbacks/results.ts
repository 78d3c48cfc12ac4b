// What a callback's results point to. C may use that for as long as it may use the callback, so it is kept until then,
// and equal results share one copy.
import { alignUp } from "@offsetof/layout-core/layout/extent";
import { Scope } from "../memory/scope.ts";
import { allocate } from "../system/heap.ts";

const [FIRST_CHUNK, LARGEST_CHUNK] = [256, 2 ** 16];
/** Past so many values of one type, remembering them would cost more than it saves. */
const MOST_REMEMBERED = 2 ** 18;

/** One callback's. It ends when the callback is closed. */
export class KeptResults extends Scope {
  readonly #made = new Map<object, Map<unknown, number>>();
  readonly #kept = new Set<object>();
  #sweepAt = 64;
  #chunkSize = FIRST_CHUNK;
  #next = 0;
  #end = 0;

  constructor() {
    super("result");
  }

  override take(size: number, align: number): number {
    if (alignUp(this.#next, align) + size >= this.#end) {
      const chunk = allocate(Math.max(size + 1, this.#chunkSize), align);
      this.atEnd(chunk.free);
      this.#chunkSize = Math.min(this.#chunkSize * 2, LARGEST_CHUNK);
      [this.#next, this.#end] = [chunk.address, chunk.address + chunk.size];
    }
    const address = alignUp(this.#next, align);
    this.#next = address + Math.max(size, 1);
    return address;
  }

  override reuse(owner: object, value: unknown, make: (scope: Scope) => number): number {
    const made = this.#made.get(owner) ?? new Map<unknown, number>();
    this.#made.set(owner, made);
    if (made.size >= MOST_REMEMBERED) made.clear();
    const address = made.get(value) ?? make(this);
    made.set(value, address);
    return address;
  }

  override keep(value: object): void {
    if (this.#kept.add(value).size < this.#sweepAt) return;
    for (const each of this.#kept) if (Reflect.get(each, "closed") === true) this.#kept.delete(each);
    this.#sweepAt = Math.max(this.#kept.size * 2, 64);
  }

  override hold(): void {}
}

/** For writing one result. If that fails, ending it takes back what was to change hands, and nothing that is kept. */
export class ResultScope extends Scope {
  readonly #kept: () => Scope;

  constructor(kept: () => Scope) {
    super("result");
    this.#kept = kept;
  }

  override take(size: number, align: number): number {
    return this.#kept().take(size, align);
  }

  override reuse(owner: object, value: unknown, make: (scope: Scope) => number): number {
    return this.#kept().reuse(owner, value, make);
  }

  override keep(value: object): void {
    this.#kept().keep(value);
  }

  /** Nothing ends it once the result is written, so a duty of its own would never be done. */
  override atEnd(duty: () => void): void {
    this.#kept().atEnd(duty);
  }

  override hold(): void {}
}
