// The conversions of `c.asNumber`. Its codec knows them, and does the same with no bigint.
import { show } from "../show.ts";

export function toSafeNumber(stored: bigint | number): number {
  const value = typeof stored === "bigint" ? Number(stored) : stored;
  if (Number.isSafeInteger(value)) return value;
  throw new RangeError(`${show(stored)} is not a safe integer: leave out c.asNumber to read it exactly`);
}

export const unchanged = (value: number | bigint): number | bigint => value;
