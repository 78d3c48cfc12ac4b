// The package's own API. It is the same on every system, though C's types and constants are not.
import { DEADLINE_MISSED, deadline_check } from "./bindings.js";

const secondsOf = (date: Date): number => Math.floor(date.getTime() / 1000);

/** The time until a deadline, or undefined once it has passed. */
export function timeLeft(now: Date, deadline: Date): { seconds: number; isLastDay: boolean } | undefined {
  const left = { seconds: 0n, is_last_day: 0 };
  if (deadline_check(secondsOf(now), secondsOf(deadline), left) === DEADLINE_MISSED) return undefined;
  return { seconds: Number(left.seconds), isLastDay: left.is_last_day !== 0 };
}
