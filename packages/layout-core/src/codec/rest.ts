// What lies past a count that C has not changed is the user's, and stays.
import { formOf } from "./bytes.ts";
import type { Codec, Linked, PointerScope } from "./codec.ts";

/** A long list is filled in later than it is handed out, so its arrays learn from here that they are not to be cut. */
const longerThan = new WeakMap<object, Linked>();

/** Whether an array that is being read into keeps its elements past the count. */
export function keepsRest(values: unknown[], linked: Linked): boolean {
  return linked !== undefined && longerThan.get(values) === linked && longerThan.delete(values);
}

/** The text after the part that the count covers. */
function restOf(text: string, count: number, countOf: (text: string) => number): string {
  let end = 0;
  let covered = 0;
  for (const character of text) {
    if (covered >= count) break;
    covered += countOf(character);
    end += character.length;
  }
  return covered === count ? text.slice(end) : "";
}

/** A copy of an array or of bytes, followed by the further elements of `old`. */
export function withRest(old: unknown, now: unknown, isRows: boolean): unknown {
  if (!(Array.isArray(old) || formOf(old)) || !(Array.isArray(now) || formOf(now) === "Uint8Array")) return now;
  const [from, to] = [old, now] as [unknown[], unknown[]];
  if (isRows) return to.map((row, index) => withRest(from[index], row, false));
  const whole = [...to, ...from.slice(to.length)];
  return Array.isArray(now) ? whole : Uint8Array.from(whole as number[]);
}

/** `codec.update` for an array, bytes or text whose count is what C was given. */
export function updateKeepingRest(
  codec: Codec,
  bytes: DataView,
  at: number,
  old: unknown,
  scope: PointerScope,
  linked: Linked,
): unknown {
  if (Array.isArray(old)) {
    markLonger(codec, old, linked);
    const now = codec.update(bytes, at, old, scope, linked);
    // A conversion makes a new array.
    const isCut = now !== old && Array.isArray(now) && keepsRest(old, linked);
    return isCut && Number(codec.dependence?.implied(now)) === Number(linked) ? withRest(old, now, false) : now;
  }
  const now = codec.update(bytes, at, old, scope, linked);
  if (typeof old === "string" && typeof now === "string" && mayBeLonger(codec, old, linked)) {
    const countOf = (text: string): number => Number(codec.dependence?.implied(text));
    return countOf(now) === Number(linked) ? now + restOf(old, Number(linked), countOf) : now;
  }
  const isCutShort = now !== old && [old, now].every((each) => formOf(each) === "Uint8Array");
  if (!isCutShort || (now as Uint8Array).length > (old as Uint8Array).length || codec.pointers) return now;
  (old as Uint8Array).set(now as Uint8Array);
  return old;
}

function markLonger(codec: Codec, values: unknown[], linked: Linked): void {
  const element = codec.dependence?.element;
  if (element) for (const row of values) Array.isArray(row) && markLonger(element, row, linked);
  else if (codec.flexible?.open || mayBeLonger(codec, values, linked)) longerThan.set(values, linked);
}

function mayBeLonger({ dependence }: Codec, value: unknown, linked: Linked): boolean {
  try {
    return !dependence?.isTag && Number(dependence?.implied(value)) > Number(linked);
  } catch {
    // What an out parameter held before the call need not be a value.
    return false;
  }
}
