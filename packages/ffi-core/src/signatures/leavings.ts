// What the calls of a signature can leave behind that needs their arguments to last: handles, and addresses in records.
import { cachedPerTarget } from "@offsetof/layout-core/cache";
import { isHolder } from "@offsetof/layout-core/codec/holders";
import { fieldsOf } from "@offsetof/layout-core/layout/extent";
import type { Target } from "@offsetof/layout-core/targets";
import type { ConvertedType, Type } from "@offsetof/layout-core/types/model";
import { peel, type Resolved, storageOf } from "@offsetof/layout-core/types/resolve";
import type { Linker } from "../pointers/linker.ts";
import { leadsTo } from "../pointers/ownership.ts";
import { isOutput, isResultParameter, type Parameter } from "./parameters.ts";

/** Visits each raw address in a value, with the object that has it as a member or an element. */
export type Walk = (
  value: unknown,
  holder: object,
  visit: (holder: object, address: bigint | undefined) => void,
) => void;

const walkAddress: Walk = (value, holder, visit) => visit(holder, typeof value === "bigint" ? value : undefined);

/** Only the conversion knows where its value has the address. A value that it cannot convert back never reaches C again. */
export function storedForm({ write }: ConvertedType, value: unknown): unknown {
  try {
    return write(value);
  } catch {
    return undefined;
  }
}

/** Null for a type without raw addresses. A union needs no walk, since its copy keeps all that the call was lent. */
const walkOf: (type: Type, target: Target) => Walk | null = cachedPerTarget((given: Type, target): Walk | null => {
  const type = peel(given, target, ["typedef", "owned"]);
  if (type.kind === "address") return walkAddress;
  if (type.kind === "pointer") return type.deferred ? null : walkOf(type.to(), target);
  if (type.kind === "converted") {
    const walk = type.codecFor ? null : walkOf(type.type, target);
    return walk && ((value, holder, visit) => walk(storedForm(type, value), holder, visit));
  }
  if (type.kind === "array") {
    const walk = walkOf(type.element, target);
    return (
      walk &&
      ((value, _holder, visit) => {
        if (Array.isArray(value)) for (const element of value) walk(element, value, visit);
      })
    );
  }
  if (type.kind !== "struct") return null;
  const isInUnion = type.members.some(
    ({ anonymous, type }) => anonymous && peel(type, target, ["typedef"]).kind === "union",
  );
  const members = (isInUnion ? type.members : fieldsOf(type, target).map(({ member }) => member)).flatMap((member) => {
    const walk = member.anonymous ? null : walkOf(member.type, target);
    return walk ? { name: member.name, walk } : [];
  });
  if (members.length === 0) return null;
  return (value, _holder, visit) => {
    if (isHolder(value)) for (const { name, walk } of members) walk(value[name], value, visit);
  };
});

/** An output, or a result that is a record, in which C may leave a raw address. */
export interface Updated {
  readonly parameter: Parameter;
  readonly walk: Walk;
  readonly isBoxed: boolean;
}

/** What the calls of a signature can leave behind. */
export interface Leavings {
  readonly updated: readonly Updated[];
  /**
   * The call makes a handle or a span, or gives a handle away. Each of those needs the list of the call's arguments.
   */
  readonly hasDependents: boolean;
  /** A parameter hands over a handle: to C in a call, and to JavaScript in a callback. */
  readonly givesAway: boolean;
}

/** Whether a function pointer's arguments bring owned handles. Those outlast the callback, and may need the running call's. */
export function receivesHandles(given: Type, target: Target): boolean {
  const type = storageOf(given, target);
  const isOwnedHandle = (part: Resolved): boolean =>
    part.kind === "owned" && storageOf(part.type, target).kind === "handle";
  return type.kind === "fn" && type.args.some((arg) => leadsTo(arg, target, isOwnedHandle));
}

export function leavingsOf(params: readonly Parameter[], result: Parameter | undefined, linker: Linker): Leavings {
  const outputs = params.filter(isOutput);
  const types = [...outputs.map(({ pointee }) => pointee.type), ...(result?.codec.pointers ? [result.type] : [])];
  const updated = [...outputs, ...(result ? [result] : [])].flatMap((parameter) => {
    const walk = walkOf(isOutput(parameter) ? parameter.pointee.type : parameter.type, linker.target);
    const isBoxed = isOutput(parameter) && !parameter.pointee.holder && !isResultParameter(parameter);
    return walk && (isBoxed || walk !== walkAddress) ? { parameter, walk, isBoxed } : [];
  });
  const hasDependents = types.some((type) =>
    leadsTo(type, linker.target, (it) => it.kind === "handle" || (it.kind === "pointer" && it.isSpan === true)),
  );
  const givesAway = params.some(
    ({ codec, type }) => codec.release && leadsTo(type, linker.target, ({ kind }) => kind === "handle"),
  );
  return { updated, hasDependents: hasDependents || givesAway, givesAway };
}
