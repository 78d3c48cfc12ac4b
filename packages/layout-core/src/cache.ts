import type { Target } from "./targets.ts";

/** Remembers `compute` for each target and key. The cache holds no key alive. */
export function cachedPerTarget<Key extends object, Result>(
  compute: (key: Key, target: Target) => Result,
): (key: Key, target: Target) => Result {
  const caches = new Map<Target, WeakMap<Key, Result>>();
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
