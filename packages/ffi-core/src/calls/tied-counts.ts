// Fills in a count parameter that the caller left out, from the lengths of the arguments that are tied to it.
import { cachedPerTarget } from "@offsetof/layout-core/cache";
import { blankBytes } from "@offsetof/layout-core/codec/bytes";
import { type Holder, nowhere } from "@offsetof/layout-core/codec/codec";
import { isHolder } from "@offsetof/layout-core/codec/holders";
import { Fault, within } from "@offsetof/layout-core/fault";
import { storageOf } from "@offsetof/layout-core/types/resolve";
import type { Linker } from "../pointers/linker.ts";
import { isOutput, type Parameter } from "../signatures/parameters.ts";
import type { Prepared } from "../signatures/prepared.ts";
import { isToBeFilled } from "./output-copy.ts";

export interface TiedCount {
  /** Its place among JavaScript's arguments. */
  readonly argument: number;
  /** `null` stands for "left out" too: C writes this count, and we need it even if the caller does not. */
  readonly isWritten: boolean;
  /** The argument to pass in its place. Throws a `Fault`. */
  fill(args: readonly unknown[]): unknown;
}

const dependenceOf = (parameter: Parameter) =>
  ("pointee" in parameter ? parameter.pointee : parameter).codec.dependence;

/** The count that one argument calls for. */
function lengthOf(parameter: Parameter, given: unknown): number {
  try {
    if (!isOutput(parameter)) return Number(parameter.codec.dependence?.implied(given));
    const { pointee, direction } = parameter;
    const isInPlace = pointee.isInPlace(given);
    const isBox = !isInPlace && isHolder(given);
    const isRoom = direction === "inout" || !(isBox || (Array.isArray(given) && isToBeFilled(given)));
    if (isRoom && direction !== "result") return Number(pointee.implied(isBox ? (given as Holder).value : given));
    throw new Fault("nothing tells how much room C may fill: pass the count, or a typed array");
  } catch (error) {
    throw within(error, parameter.step);
  }
}

/** The length on which the `tied` arguments agree. A NULL has none. */
function agreedLength(count: Parameter, tied: readonly Parameter[], args: readonly unknown[]): number {
  let first: Parameter | undefined;
  let agreed = 0;
  for (const parameter of tied) {
    const given = args[parameter.argument];
    if (given === null) continue;
    const length = lengthOf(parameter, given);
    if (first && length !== agreed) {
      const needs = `args[${first.argument}] needs ${agreed} but args[${parameter.argument}] needs ${length}`;
      throw within(new Fault(`it is left out, and ${needs}: pass the count`, RangeError), count.step);
    }
    first = parameter;
    agreed = length;
  }
  return agreed;
}

/**
 * Makes the argument that stands for a length. A count's type may be a `bigint` or a conversion, so it is not always a
 * number.
 */
function valueMaker(count: Parameter, linker: Linker): (length: number) => unknown {
  const { type, codec } = "pointee" in count ? count.pointee : count;
  if (codec.shape?.kind === "number") return (length) => length;
  const integer = linker.codecOf(storageOf(type, linker.target));
  return (length) => {
    const bytes = blankBytes(codec.size);
    try {
      integer.write(bytes, 0, length, nowhere);
      return codec.read(bytes, 0, nowhere);
    } catch (error) {
      throw within(error, count.step);
    }
  };
}

function tiedCount(count: Parameter, { params, result, linker }: Prepared): TiedCount[] {
  const { argument, index } = count;
  const tied = params.filter((each) => each.linkedArg === index && !dependenceOf(each)?.isTag);
  const isWritten = isOutput(count);
  const countsResult = isWritten && result?.linkedArg === index;
  if (argument < 0 || (tied.length === 0 && !countsResult)) return [];
  const valueFor = valueMaker(count, linker);
  const fill = (args: readonly unknown[]): unknown => {
    if (!isWritten) return valueFor(agreedLength(count, tied, args));
    if (args[argument] === null && !countsResult && tied.every((each) => args[each.argument] === null)) return null;
    return count.direction === "inout" ? { value: valueFor(agreedLength(count, tied, args)) } : {};
  };
  return [{ argument, isWritten, fill }];
}

const cached = cachedPerTarget((signature: Prepared, _: Linker) =>
  signature.params.flatMap((count) => (count.isLinkedTo ? tiedCount(count, signature) : [])),
);

export const tiedCountsOf = (signature: Prepared): readonly TiedCount[] => cached(signature, signature.linker);

/** The fewest arguments that a call may have, since the tied counts at the end may be left off. */
export function leastArguments(signature: Prepared): number {
  let least = signature.arity;
  for (const { argument } of tiedCountsOf(signature).toReversed()) if (argument === least - 1) least--;
  return least;
}

/** Refuses a wrong number of arguments. `hidden` of the signature's own are not the caller's, as a method's object is. */
export function expectArity(signature: Prepared, count: number, hidden = 0): void {
  const most = signature.arity - hidden;
  if (count === most) return;
  const least = leastArguments(signature) - hidden;
  if (count >= least && count < most) return;
  throw new Fault(
    `expected ${least < most ? `${least} to ` : ""}${most} argument${most === 1 ? "" : "s"}, got ${count}`,
  );
}

/** A call's arguments, with the counts that were left out. */
export function withCounts(signature: Prepared, given: readonly unknown[]): readonly unknown[] {
  expectArity(signature, given.length);
  let args = given;
  for (const { argument, isWritten, fill } of tiedCountsOf(signature)) {
    if (args[argument] === undefined || (isWritten && args[argument] === null))
      args = Object.assign([...args], { [argument]: fill(args) });
  }
  return args;
}
