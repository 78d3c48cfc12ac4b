// A member whose type is a typedef of a function pointer shares its signature with the typedef's other uses. If a rule
// names it as `record.member`, it gets a signature of its own.
import { c } from "@offsetof/layout-core";
import type { FunctionType } from "@offsetof/layout-core/types/model";
import { storageOf } from "@offsetof/layout-core/types/resolve";
import { alternativesOf, globTest } from "../glob.ts";
import type { Bindings } from "../model/bindings.ts";
import { placesIn, recordsIn } from "../model/places.ts";
import { namesIn } from "../model/pointees.ts";

/** `owners` are the patterns of a configuration, without their parameters. */
export function separateMembers(bindings: Bindings, owners: readonly string[]): void {
  const tests = owners
    .filter((it) => it.includes("."))
    .flatMap(alternativesOf)
    .map(globTest);
  for (const { holder, slot } of tests.length > 0 ? placesIn(recordsIn(bindings)) : []) {
    const shared = slot.type.kind === "typedef" && storageOf(slot.type, bindings.target);
    const signature = shared && bindings.signatures.get(shared);
    if (!signature || !holder.names.some((record) => tests.some((test) => test(`${record}.${slot.name}`)))) continue;
    const { args, returns, variadic } = shared as FunctionType;
    const [parameters, result, aliases] = [
      signature.parameters.map((it) => ({ ...it })),
      { ...signature.result },
      namesIn(slot.type),
    ];
    slot.type = c.fn({ args, returns, ...(variadic && { variadic }) });
    bindings.signatures.set(slot.type, { parameters, result, aliases });
  }
}
