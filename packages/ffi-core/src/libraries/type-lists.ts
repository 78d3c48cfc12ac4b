import { shared } from "@offsetof/layout-core/codec/inline";
import { isType } from "@offsetof/layout-core/types/define";
import type { Type } from "@offsetof/layout-core/types/model";

/** A node of a trie whose keys are lists of types, with the value that is cached for its list. It keeps no type alive. */
export class TypeList<Kept> {
  kept: Kept | undefined;
  readonly #longer = new WeakMap<Type, TypeList<Kept>>();

  /** The node for this list with one more type. Undefined if `given` is not a type. */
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
