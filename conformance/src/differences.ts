// Compares values member by member, so that a mismatch has a path.
import { inspect } from "node:util";
import type { Mismatch } from "./report/model.ts";

export type Difference = Omit<Mismatch, "check">;

const shown = (value: unknown): string =>
  inspect(value, { breakLength: Number.POSITIVE_INFINITY, maxStringLength: 200 });
const isObject = (value: unknown): value is Record<string, unknown> => typeof value === "object" && value !== null;

/** Where `actual` is not `expected`. Only the members that `expected` has are read, so a union's other arms are not. */
export function differences(path: string, expected: unknown, actual: unknown): Difference[] {
  const whole = (): Difference[] => [{ path, expected: shown(expected), actual: shown(actual) }];
  if (!isObject(expected) || !isObject(actual)) return Object.is(expected, actual) ? [] : whole();
  if (Array.isArray(expected)) {
    if (!Array.isArray(actual) || actual.length !== expected.length) return whole();
    return expected.flatMap((element, at) => differences(`${path}[${at}]`, element, actual[at]));
  }
  return Object.entries(expected).flatMap(([key, member]) => differences(`${path}.${key}`, member, actual[key]));
}
