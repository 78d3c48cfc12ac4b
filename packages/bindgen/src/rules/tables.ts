// A record is a table of functions once a rule names one of its function pointers as `record.member`.
import { c } from "@offsetof/layout-core";
import type { FunctionType } from "@offsetof/layout-core/types/model";
import { storageOf } from "@offsetof/layout-core/types/resolve";
import { alternativesOf, globTest } from "../glob.ts";
import type { Bindings, Signature, Slot } from "../model/bindings.ts";
import { recordsIn } from "../model/places.ts";
import { namesIn } from "../model/pointees.ts";

/** A member may share its signature with a typedef's other uses, so it gets a copy for its own rules. */
function separate(slot: Slot, bindings: Bindings): void {
  const shared = storageOf(slot.type, bindings.target) as FunctionType;
  const { parameters, result } = bindings.signatures.get(shared) as Signature;
  const { args, returns, variadic } = shared;
  const aliases = namesIn(slot.type);
  if (slot.type === shared) bindings.signatures.delete(shared);
  slot.type = c.fn({ args, returns, ...(variadic && { variadic }) });
  const copy = { parameters: parameters.map((it) => ({ ...it })), result: { ...result } };
  bindings.signatures.set(slot.type, { ...copy, aliases, isInTable: true });
}

/** `owners` are the patterns of a configuration, without their parameters. */
export function separateMembers(bindings: Bindings, owners: readonly string[]): void {
  const dotted = owners.filter((it) => it.includes("."));
  const tests = dotted.flatMap(alternativesOf).map(globTest);
  for (const { names, places } of tests.length > 0 ? recordsIn(bindings) : []) {
    const members = places.filter(({ slot }) => bindings.signatures.has(storageOf(slot.type, bindings.target)));
    const named = members.flatMap(({ slot }) => names.map((record) => `${record}.${slot.name}`));
    if (tests.some((test) => named.some(test))) for (const { slot } of members) separate(slot, bindings);
  }
}
