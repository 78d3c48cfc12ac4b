import type { Target } from "./targets.ts";

/** Remembers `compute` for each key and target, or whatever stands for a target. The cache holds no key alive. */
export function cachedPerTarget<Key extends object, Result, On = Target>(
  compute: (key: Key, target: On) => Result,
): (key: Key, target: On) => Result {
  const caches = new Map<On, WeakMap<Key, Result>>();
  return (key, target) => {
    let cache = caches.get(target);
    if (!cache) {
      cache = new WeakMap();
      caches.set(target, cache);
    }
    let result = cache.get(key);
    if (result === undefined) {
      result = compute(key, target);
      cache.set(key, result);
    }
    return result;
  };
}
