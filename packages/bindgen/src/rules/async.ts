// `async`: the functions that run on another thread.
import { calledIn } from "../model/places.ts";
import { list, type Rule } from "./rule.ts";

export const asyncRule: Rule = {
  options: { async: list },
  apply(bindings, config, patterns) {
    const called = calledIn(bindings);
    for (const pattern of patterns.list("async", config.async, "names")) {
      for (const holder of called) {
        pattern.apply({ holder }, () => {
          holder.signature.async = true;
        });
      }
    }
  },
};
