// What rules ask about, and the functions that close and free what the bindings hand over.
import { c } from "@offsetof/layout-core";
import { type Bindings, type ImportedFunction, Unsupported } from "../../model/bindings.ts";
import { slotsOf } from "../../model/places.ts";
import { win32NameOf } from "../../model/win32.ts";

/** A function as rules call it: with plain addresses for its handles, its memory and its text. */
export function takingAddresses(found: ImportedFunction): ImportedFunction {
  const isAddress = (name = ""): boolean => /^(declareHandle|LONG_PTR|sizedBuffer)/.test(name);
  const parameters = found.parameters.map(({ name, type }) => ({
    name,
    type: isAddress(win32NameOf(type)) ? c.address : type,
  }));
  // Closing a handle must leave `lastError()` alone.
  return { ...found, parameters, win32Error: false };
}

export function addReleasers(
  bindings: Bindings,
  find: (name: string) => ImportedFunction | Unsupported | undefined,
): void {
  for (const { owner } of [...bindings.functions, ...bindings.signatures.values()].flatMap(slotsOf)) {
    const name = typeof owner === "object" ? owner.releaser : undefined;
    if (!name || bindings.ownFunctions.has(name)) continue;
    const found = find(name);
    if (!found || found instanceof Unsupported)
      throw new Error(`the metadata lacks ${name}, which releases what another function gives`);
    const signature = { parameters: [{ name: "", type: c.address }], result: { name: "return", type: c.void } };
    bindings.ownFunctions.set(name, { ...found, ...signature, comment: "" });
  }
}
