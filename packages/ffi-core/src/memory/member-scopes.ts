import type { KnownRegions } from "./known-regions.ts";
import { Scope } from "./scope.ts";

/** The scope of one value that is written into a Block. */
export class MemberScope extends Scope {
  /** The value points to a buffer of no bytes. */
  hasNoRoom = false;

  constructor(regions: KnownRegions | undefined) {
    super("held", undefined, regions);
  }

  override noRoom(): number {
    this.hasNoRoom = true;
    return super.noRoom();
  }
}

/** C may be using what a Block points to although the program has dropped the Block. */
const rooted = new Set<MemberScopes>();

/** The scopes of the values that were written into one Block, each until its bytes are all overwritten. */
export class MemberScopes {
  /** By offset, then by size. */
  readonly #scopes = new Map<number, Map<number, Scope>>();

  get isEmpty(): boolean {
    return this.#scopes.size === 0;
  }

  add(at: number, size: number, scope: Scope): void {
    this.#scopes.set(at, (this.#scopes.get(at) ?? new Map<number, Scope>()).set(size, scope));
    rooted.add(this);
  }

  /** Removes and gives the scopes of the values that lie within `size` bytes from `start`. */
  takeWithin(start: number, size: number): Scope[] {
    const taken: Scope[] = [];
    const offsets =
      size < this.#scopes.size ? Array.from({ length: size }, (_, index) => start + index) : this.#scopes.keys();
    for (const at of offsets) {
      const bySize = at >= start ? this.#scopes.get(at) : undefined;
      for (const [written, scope] of bySize ?? []) {
        if (at + written > start + size) continue;
        taken.push(scope);
        bySize?.delete(written);
      }
      if (bySize?.size === 0) this.#scopes.delete(at);
    }
    if (this.isEmpty) rooted.delete(this);
    return taken;
  }
}
