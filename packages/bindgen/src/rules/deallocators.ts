// GCC's `malloc(f)` attribute: what the function returns is the caller's, and `f` releases it.
import { storageOf } from "@offsetof/layout-core/types/resolve";
import { deallocatorsOf } from "../model/attributes.ts";
import type { Bindings, ImportedFunction } from "../model/bindings.ts";
import { functionsIn } from "../model/places.ts";
import { encodingOf, handleIn, isInteger, namesIn, pointeeIn } from "../model/pointees.ts";
import { addHandle } from "./handles.ts";
import { releaserOf } from "./own-functions.ts";
import { ifItFits } from "./pattern.ts";
import type { Rule } from "./rule.ts";

/** Whether a function makes room, and not text: it has `alloc_size`, or takes a size and nothing else. */
const makesRoom = ({ attributes = [], parameters }: ImportedFunction, { target }: Bindings): boolean =>
  attributes.some((it) => it.startsWith("alloc_size")) ||
  (parameters.length > 0 &&
    parameters.every(({ type }) => isInteger(type, target) && /size/.test(namesIn(type).join())));

function setOwner(entry: ImportedFunction, deallocator: string, bindings: Bindings): void {
  const [{ result }, { target }] = [entry, bindings];
  const to = pointeeIn(result.type, target);
  if (!to || result.owner) return;
  const isText = encodingOf(to, bindings) && result.isText !== false && !makesRoom(entry, bindings);
  const stored = storageOf(to, target);
  if (isText) result.owner = { releaser: deallocator === "free" ? undefined : releaserOf(bindings, deallocator, []) };
  else if ("members" in stored || stored.kind === "opaque") {
    const handle =
      handleIn(bindings, result, 0) ?? addHandle(namesIn(to)[0] ?? "", to, { close: deallocator }, bindings);
    result.owner = { releaser: releaserOf(bindings, deallocator, handle.names) };
  }
}

export const deallocatorsRule: Rule = {
  options: {},
  apply(bindings, config) {
    if (config.annotations === false) return;
    const functions = functionsIn(bindings);
    const released = new Map<string, ImportedFunction>();
    for (const { subject } of functions) {
      for (const deallocator of deallocatorsOf(subject)) {
        ifItFits(() => setOwner(subject, deallocator, bindings));
        if (handleIn(bindings, subject.result, 0)) released.set(deallocator, subject);
      }
    }
    // To call any of a handle's deallocators is to give it away.
    for (const { subject } of functions) {
      const [first, maker] = [subject.parameters[0], released.get(subject.name)];
      const handle = first && maker && subject.parameters.length === 1 && handleIn(bindings, first, 0);
      if (handle) first.owner = { releaser: handle.closer };
    }
  },
};
