// Parameters that C writes through: `c.out`, `c.inout` and `c.result`.
import { formOf, type TypedArray, zero } from "@offsetof/layout-core/codec/bytes";
import { type Holder, type Linked, mismatch } from "@offsetof/layout-core/codec/codec";
import { isHolder } from "@offsetof/layout-core/codec/holders";
import { sizeFor } from "@offsetof/layout-core/codec/sizes";
import { Fault, within } from "@offsetof/layout-core/fault";
import { linkIn } from "@offsetof/layout-core/types/resolve";
import { type Found, find } from "../memory/foreign.ts";
import type { Scope } from "../memory/scope.ts";
import { memoryAt, offsetIn, storePointer } from "../memory/windows.ts";
import type { Pointee } from "../pointers/pointee.ts";

/** A copy that C writes to, and the caller's object that is to show it. */
export interface Output {
  readonly pointee: Pointee;
  readonly address: number;
  readonly size: number;
  readonly holder: unknown;
  /** Set where the whole array is read back, whatever count was passed with it. */
  readonly whole: Linked;
}

/** A `Uint8Array` cannot be resized in place, so bytes may come in a box too. */
const isBoxed = ({ holder, isBytes }: Pointee, given: unknown): boolean => !holder || (isBytes && isHolder(given));

/** The value inside what the caller passed: that itself, or what its box holds. */
export function contentOf(pointee: Pointee, given: unknown): unknown {
  const holder = isBoxed(pointee, given) ? undefined : pointee.holder;
  const isRight = holder === "array" ? Array.isArray(given) || formOf(given) : isHolder(given);
  if (!isRight) {
    const expected = holder === "array" ? "an array" : holder ? "an object" : "a { value } box";
    throw mismatch(`${expected}, a Block or null`, given);
  }
  if (Object.isFrozen(given) && !formOf(given))
    throw new Fault("the object is frozen, so it cannot be given what C writes");
  return holder ? given : (given as Holder).value;
}

/** What stands for a `c.result`, which the caller does not pass. */
export const newHolder = ({ holder }: Pointee): object => (holder === "array" ? [] : {});

/** Bytes of zeroed memory for an out parameter. */
function roomFor({ codec, run }: Pointee, content: unknown, linked: Linked): number {
  if (!codec.flexible) return codec.size;
  if (!run) return sizeFor(codec, content, linked);
  const isArray = Array.isArray(content) || formOf(content);
  // An empty array asks to be filled to the count; any other is the room that the caller meant to give.
  if (linkIn(run.length))
    return sizeFor(codec, isArray && (content as unknown[]).length > 0 ? content : undefined, linked);
  if (isArray) return sizeFor(codec, content, linked);
  throw new Fault("nothing tells how much room C needs: give it a length, or pass a typed array");
}

/** Makes the memory that C gets: a copy of the caller's value, or zeros if `isOut`. */
function sendOutput(
  pointee: Pointee,
  isOut: boolean,
  holder: unknown,
  scope: Scope,
  linked: Linked,
  isCountFixed: boolean,
): Output {
  const { codec, align, run } = pointee;
  const content = contentOf(pointee, holder);
  try {
    const size = isOut ? roomFor(pointee, content, linked) : sizeFor(codec, content, linked);
    if (run && formOf(holder) && (holder as TypedArray).length * run.stride < (codec.flexible ? 0 : size)) {
      throw new Fault(`the buffer is too short: it needs ${size / run.stride} elements`, RangeError);
    }
    const address = scope.take(size, align);
    const bytes = memoryAt(address, size);
    const at = offsetIn(bytes, address);
    if (isOut) {
      zero(bytes, at, size);
      codec.seed?.(bytes, at, size);
    } else codec.write(bytes, at, content, scope, linked);
    const isWhole = isCountFixed && !isOut && pointee.holder === "array" && codec.flexible;
    return { pointee, address, size, holder, whole: isWhole ? pointee.implied(content) : undefined };
  } catch (error) {
    throw within(error, isBoxed(pointee, holder) ? ".value" : "");
  }
}

/**
 * Stores at `at` the pointer that C gets, and gives the copy that it points to, unless it is NULL or the caller's own
 * memory. `isCountFixed`: the count is a parameter that C cannot change.
 */
export function sendWritable(
  pointee: Pointee,
  isOut: boolean,
  value: unknown,
  bytes: DataView,
  at: number,
  scope: Scope,
  linked: Linked,
  isCountFixed: boolean,
): Output | undefined {
  if (value === null || pointee.isInPlace(value)) {
    storePointer(bytes, at, value === null ? 0 : pointee.lend(value, scope, linked, !isOut));
    return undefined;
  }
  const output = sendOutput(pointee, isOut, value, scope, linked, isCountFixed);
  storePointer(bytes, at, output.address);
  return output;
}

function findOutput({ pointee, address, size, whole }: Output, linked: Linked): Found {
  return find(pointee.codec, address, size, whole ?? linked);
}

/** Has the scope free what C handed over in an output. */
export function releaseOutput(output: Output, scope: Scope, given: Linked): void {
  const { bytes, at, linked } = findOutput(output, given);
  output.pointee.codec.release?.(bytes, at, scope, linked);
}

/** Shows in the caller's object what C wrote. */
export function receiveOutput(output: Output, scope: Scope, given: Linked): void {
  const { pointee, holder } = output;
  try {
    const { bytes, at, linked } = findOutput(output, given);
    if (isBoxed(pointee, holder)) {
      const box = holder as Holder;
      box.value = pointee.codec.update(bytes, at, box.value, scope, linked);
    } else if (pointee.codec.update(bytes, at, holder, scope, linked) !== holder) {
      throw new Fault(`what C wrote cannot be put in a ${formOf(holder)}`);
    }
  } catch (error) {
    throw within(error, isBoxed(pointee, holder) ? ".value" : "");
  }
}
