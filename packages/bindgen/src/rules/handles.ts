// `handles`: the types whose pointers are handles, and the functions that close them.
import { c, type Type } from "@offsetof/layout-core";
import { storageOf } from "@offsetof/layout-core/types/resolve";
import * as v from "valibot";
import { type Bindings, type Handle, Unsupported } from "../model/bindings.ts";
import { namesIn, pointeeIn } from "../model/pointees.ts";
import { releaserOf } from "./own-functions.ts";
import { Misfit, whole } from "./pattern.ts";
import { type Rule, table } from "./rule.ts";

/** Makes the pointers to a type handles. */
export function addHandle(name: string, declared: Type, { close }: { close: string }, bindings: Bindings): Handle {
  const stored = storageOf(pointeeIn(declared, bindings.target) ?? declared, bindings.target);
  const isUntyped = stored.kind === "void";
  if (!isUntyped && stored.kind !== "opaque" && !("members" in stored))
    throw new Misfit("it is no record, and no pointer to one");
  // Many handles may be typedefs of one name for `void *`.
  const names = isUntyped ? [name] : [name, ...namesIn(stored)];
  // A typed pointer takes the handle that has its record's name.
  const type = "name" in stored ? c.handle(stored.name, { to: stored }) : c.handle(name);
  const handle = { names, type, isUntyped, closer: releaserOf(bindings, close.replaceAll("*", name), names) };
  for (const each of names) bindings.handles.set(each, handle);
  return handle;
}

export const handlesRule: Rule = {
  options: { handles: table(v.string("the name of a function")) },
  needs: ({ handles = {} }) => ({ types: Object.keys(handles), functions: Object.values(handles) }),
  apply(bindings, config, patterns) {
    for (const pattern of patterns.table("handles", config.handles, "names")) {
      for (const { name, type } of bindings.lookups.types) {
        pattern.apply(whole(name), (closer) => {
          if (type instanceof Unsupported) throw new Misfit(type.message);
          addHandle(name, type as Type, { close: closer }, bindings);
        });
      }
    }
  },
};
