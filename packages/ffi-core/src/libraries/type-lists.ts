import { shared } from "@offsetof/layout-core/codec/inline";
import { isType } from "@offsetof/layout-core/types/define";
import type { Type } from "@offsetof/layout-core/types/model";

/** What is kept for one list of types, and the way to the longer lists. It keeps no type alive. */
export class TypeList<Kept> {
  kept: Kept | undefined;
  readonly #longer = new WeakMap<Type, TypeList<Kept>>();

  /** Undefined for what is not a type. */
  followedBy(given: Type): TypeList<Kept> | undefined {
    const known = this.#longer.get(given);
    if (known || !isType(given)) return known;
    // A type that is written inline, such as `c.ptr(T)`, is a new object each time.
    const type = shared(given);
    const next = this.#longer.get(type) ?? new TypeList<Kept>();
    this.#longer.set(type, next);
    return next;
  }
}
