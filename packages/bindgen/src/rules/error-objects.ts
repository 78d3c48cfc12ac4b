// A status that is a pointer to an error, as in `GError **`: where its words are, and what frees it.
import { c, offsetOf, sizeOf, type Type } from "@offsetof/layout-core";
import { storageOf } from "@offsetof/layout-core/types/resolve";
import type { Bindings, ErrorCheck, ErrorMembers, Slot } from "../model/bindings.ts";
import { calledIn } from "../model/places.ts";
import { handleIn, handleNames, isByte, isInteger, isTextType, namesIn, pointeeIn } from "../model/pointees.ts";
import type { ErrorRule } from "./errors.ts";
import { messageParts, messageSource, releaserOf } from "./own-functions.ts";
import { Misfit } from "./pattern.ts";
import type { Rule } from "./rule.ts";

/** Where the text and the code lie in an error. Without a name, the text is in a member called `message` or `msg`. */
function membersOf(error: Type, name: string | undefined, bindings: Bindings): ErrorMembers {
  const { target } = bindings;
  if (isTextType(error, bindings)) return { textAt: 0 };
  const record = storageOf(error, target);
  const members = "members" in record ? record.members.filter(({ bits }) => bits === undefined) : [];
  const message = members.find((it) => (name ? it.name === name : /^(?:message|msg)$/.test(it.name)));
  const stored = storageOf(message?.type ?? c.void, target);
  const isInline = stored.kind === "array" && isTextType(stored.element, bindings);
  const isText = isInline || isByte(pointeeIn(stored, target) ?? c.void, target);
  if (name && !isText)
    throw new Misfit(`${namesIn(error)[0]} has no text in a member ${name}, and no function has that name`);
  const code = members.find((it) => it.name === "code" && isInteger(it.type, target) && sizeOf(it.type, target) === 4);
  return {
    ...(message && isText && { [isInline ? "textAt" : "pointerAt"]: offsetOf(record, message.name, target) }),
    ...(code && { codeAt: offsetOf(record, code.name, target) }),
  };
}

/** `pointer` is the status's type. Its `message` is a function, or a member: `GError.message`, or only `message`. */
export function errorObjectOf(pointer: Type, { message, free }: ErrorRule, bindings: Bindings) {
  const error = pointeeIn(pointer, bindings.target);
  if (!error) throw new Misfit("its status is no pointer to data");
  const names = [...namesIn(pointer), ...namesIn(error)].filter((it) => it !== "char");
  const [, record, last] = /^(?:(\w*)(?:\.|->))?(\w+)$/.exec(message ?? "") ?? [];
  const isFunction = message?.includes(".")
    ? !names.includes(record ?? "")
    : bindings.lookups.functions.has(messageParts(message ?? "")[0]);
  const source = message && isFunction ? messageSource(bindings, message) : undefined;
  if (source && !(source.takes === "handle" && source.handleNames.some((it) => names.includes(it))))
    throw new Misfit(`${source.callee} does not take just the error`);
  const members = membersOf(error, source ? undefined : (last ?? message), bindings);
  const check: ErrorCheck = {
    when: "nonnull",
    allowed: [],
    message: source && { ...source, takes: "status" },
    members,
  };
  const closer = handleIn(bindings, { name: "", type: pointer }, 0)?.closer;
  const releaser = typeof free === "string" ? releaserOf(bindings, free, names) : closer;
  const isConst = (storageOf(pointer, bindings.target) as { isConst?: boolean }).isConst;
  const isKept = free === false || (free === undefined && isConst);
  const owner: Slot["owner"] = isKept ? "library" : releaser || free ? { releaser } : undefined;
  return { check, owner };
}

/** After the other rules: an error that none frees has the library's one function for that, if there is one. */
export const errorObjectsRule: Rule = {
  options: {},
  apply(bindings) {
    const all = calledIn(bindings);
    const found = new Map<string, string[]>();
    const releasersOf = (name: string): string[] =>
      all.flatMap(
        ({
          names: [own = ""],
          signature: {
            parameters: [only, ...more],
            result,
          },
        }) => {
          const takesIt = only && more.length === 0 && handleNames(only, 0, bindings.target).includes(name);
          return takesIt && result.type.kind === "void" && /free|release|destroy|delete|unref/i.test(own) ? own : [];
        },
      );
    for (const { names, places, signature } of all) {
      const slot = signature.check?.when === "nonnull" ? places.find((it) => it.slot.isStatus)?.slot : undefined;
      if (!slot || slot.owner) continue;
      const [name = ""] = handleNames(slot, slot.direction ? 1 : 0, bindings.target).slice(-1);
      const [only, ...more] = found.get(name) ?? found.set(name, releasersOf(name)).get(name) ?? [];
      const cure = `give its rule in errors free: "a function", or false`;
      if (more.length > 0)
        throw new Error(`${names[0]}: ${only} and ${more[0]} may both free its ${slot.spelling}: ${cure}`);
      if (only) slot.owner = { releaser: releaserOf(bindings, only, [name]) };
      else bindings.warnings.set(slot.spelling ?? name, `nothing frees this error of ${names[0]}: ${cure}`);
    }
  },
};
