// `within`: the handles that must be closed before the handle that they came from.
import { c } from "@offsetof/layout-core";
import { define } from "@offsetof/layout-core/types/define";
import type { HandleType } from "@offsetof/layout-core/types/model";
import * as v from "valibot";
import { Misfit, whole } from "./pattern.ts";
import { type Rule, table } from "./rule.ts";

export const withinRule: Rule = {
  options: { within: table(v.string("the name of a handle's type")) },
  apply({ handles }, config, patterns) {
    for (const pattern of patterns.table("within", config.within, "names")) {
      for (const [name, child] of handles) {
        pattern.apply(whole(name), (parentName) => {
          const parent = handles.get(parentName);
          if (!parent) throw new Misfit(`no rule in handles names ${parentName}`);
          // Handles are told apart by name, so the module need not refer to the parent's own declaration.
          const kind = c.handle((parent.type as HandleType).name);
          child.type = define({ ...(child.type as HandleType), within: () => kind });
        });
      }
    }
  },
};
