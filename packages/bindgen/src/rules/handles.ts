// The types that rules make handles, and the functions that close them.
import { c, type Target, type Type } from "@offsetof/layout-core";
import { storageOf } from "@offsetof/layout-core/types/resolve";
import type { Slot } from "../model.ts";
import type { Entry } from "../read/catalog.ts";
import type { Context } from "../read/context.ts";
import { asUnsupported, declaredType } from "../read/declarations.ts";
import type { OwnFunctions } from "./own-functions.ts";
import { Misfit, type Pattern } from "./pattern.ts";
import { handleNames, namesIn, pointeeIn } from "./pointees.ts";

export interface Handle {
  /** The names that C has for it. */
  readonly names: readonly string[];
  readonly type: Type;
  /** It is a `void *`, so that only the handle tells it from others. */
  readonly isUntyped: boolean;
  readonly closer: ReturnType<OwnFunctions["releaser"]>;
}

function handleFor({ name, cursor }: Entry, closer: string, own: OwnFunctions, at: Context): Handle {
  let declared: Type;
  try {
    declared = declaredType(cursor, name, at);
  } catch (error) {
    throw new Misfit(asUnsupported(error).message);
  }
  const to = pointeeIn(declared, at.target) ?? declared;
  const stored = storageOf(to, at.target);
  const isUntyped = stored.kind === "void";
  if (!isUntyped && stored.kind !== "opaque" && !("members" in stored))
    throw new Misfit("it is no record, and no pointer to one");
  // Many handles may be typedefs of one name for `void *`.
  const names = isUntyped ? [name] : [name, ...namesIn(stored)];
  // A typed pointer takes the handle that has its record's name.
  const type = "name" in stored ? c.handle(stored.name, { to: stored }) : c.handle(name);
  return { names, type, isUntyped, closer: own.releaser(closer.replaceAll("*", name), names) };
}

export class Handles {
  readonly #byName = new Map<string, Handle>();
  readonly #target: Target;

  constructor(target: Target) {
    this.#target = target;
  }

  declare(patterns: readonly Pattern<string>[], catalog: readonly Entry[], own: OwnFunctions, at: Context): void {
    for (const pattern of patterns) {
      for (const entry of catalog.filter(({ kind }) => kind === "typedef" || kind === "tag")) {
        pattern.apply({ owners: [entry.name] }, (closer) => {
          const handle = handleFor(entry, closer, own, at);
          for (const name of handle.names) this.#byName.set(name, handle);
        });
      }
    }
  }

  /** The handle that a slot holds if `depth` is 0, or points to if it is 1. */
  in(slot: Slot, depth: 0 | 1): Handle | undefined {
    return handleNames(slot, depth, this.#target)
      .map((name) => this.#byName.get(name))
      .find(Boolean);
  }
}
