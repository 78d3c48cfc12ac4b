// What a callback's results point to. C may use that for as long as it may use the callback, so it is kept until then,
// and equal results share one copy.
import { alignUp } from "@offsetof/layout-core/layout/extent";
import { Thing } from "../memory/owner.ts";
import { Scope } from "../memory/scope.ts";
import { Store } from "../memory/store.ts";
import { allocate } from "../system/heap.ts";

const [FIRST_CHUNK, LARGEST_CHUNK] = [256, 2 ** 16];

/** One callback's store, which is released when the callback is closed. Its copies are small, so they share chunks. */
export class KeptResults extends Store {
  #chunkSize = FIRST_CHUNK;
  #next = 0;
  #end = 0;

  take(size: number, align: number): number {
    if (alignUp(this.#next, align) + size >= this.#end) {
      const chunk = allocate(Math.max(size + 1, this.#chunkSize), align);
      this.keep(new Thing("copy", chunk.address, chunk.size, undefined, chunk.free));
      this.#chunkSize = Math.min(this.#chunkSize * 2, LARGEST_CHUNK);
      [this.#next, this.#end] = [chunk.address, chunk.address + chunk.size];
    }
    const address = alignUp(this.#next, align);
    this.#next = address + Math.max(size, 1);
    return address;
  }
}

/**
 * The scope for writing one result. If that fails, it frees the `c.owned` memory that C never got, and leaves the store
 * alone.
 */
export class ResultScope extends Scope {
  readonly #results: () => KeptResults;

  constructor(results: () => KeptResults) {
    super("result");
    this.#results = results;
  }

  override take(size: number, align: number): number {
    return this.#results().take(size, align);
  }

  override reuse(maker: object, value: unknown, make: () => number): number {
    const results = this.#results();
    return results.recall(maker, value) ?? results.remember(maker, value, make());
  }

  override keep(thing: Thing): void {
    // A Block lasts until the program frees it, and a callback may return a new one each time.
    if (thing.kind !== "block") this.#results().keep(thing);
  }

  override thingAt(address: number): Thing | undefined {
    return this.#results().at(address);
  }
}
