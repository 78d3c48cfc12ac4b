// Tables that give a value for each target.
import { show } from "./show.ts";
import { type Arch, type Os, type Target, type TargetName, targetOf, targets } from "./targets.ts";

/** A key is a target, an operating system, a processor or `default`, or several of them with commas. */
export type TargetTable<T> = { readonly [Key in TargetName | Arch | Os | "default" | `${string}, ${string}`]?: T };

/** Whether an option has one value for all targets, and not a table. A library's `{ name, version }` is one value. */
export const isOneValue = (given: unknown): boolean =>
  typeof given !== "object" || given === null || Array.isArray(given) || "name" in given;

/** How closely a key names a target: 0 is the closest, and Infinity is not at all. Throws for a key that names none. */
function distance(key: string, target: Target): number {
  if (key === "default") return 3;
  if (targets.some(({ arch }) => arch === key)) return key === target.arch ? 2 : Number.POSITIVE_INFINITY;
  const os = key === "win32" ? "windows" : key;
  if (targets.some((it) => it.os === os)) return os === target.os ? 1 : Number.POSITIVE_INFINITY;
  const named = targetOf(key);
  // Node's name for a platform does not say which compiler built a library.
  const isSame = named === target || (key.startsWith("win32-") && named.os === target.os && named.arch === target.arch);
  return isSame ? 0 : Number.POSITIVE_INFINITY;
}

/** Checks a table's keys, and gives the function that finds the value of the closest key. `place` is for errors. */
export function chooserOf<T>(
  table: Readonly<Record<string, T | undefined>>,
  place: string,
): (target: Target) => T | undefined {
  const entries = Object.entries(table).flatMap(([keys, value]) => keys.split(/, */).map((key) => ({ key, value })));
  for (const { key } of entries) {
    try {
      distance(key, targets[0] as Target);
    } catch {
      throw new TypeError(`${place}: unknown option ${show(key)}: use a target, a system, a processor or "default"`);
    }
  }
  return (target) => {
    const distances = entries.map(({ key, value }) => (value === undefined ? 4 : distance(key, target)));
    return entries[distances.indexOf(Math.min(3, ...distances))]?.value;
  };
}

/** The targets that a module for these serves. Node on Windows counts as MSVC's, and can call what MinGW built. */
export function servedBy(names: readonly TargetName[]): TargetName[] {
  return [...new Set([...names, ...(names.includes("x86_64-windows-gnu") ? ["x86_64-windows-msvc" as const] : [])])];
}
