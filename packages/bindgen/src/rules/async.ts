// `async`: the functions that run on another thread.
import { functionsIn } from "../model/places.ts";
import { list, type Rule } from "./rule.ts";

export const asyncRule: Rule = {
  options: { async: list },
  apply(bindings, config, patterns) {
    for (const pattern of patterns.list("async", config.async, "names")) {
      for (const holder of functionsIn(bindings)) {
        pattern.apply({ holder }, () => {
          holder.subject.async = true;
        });
      }
    }
  },
};
