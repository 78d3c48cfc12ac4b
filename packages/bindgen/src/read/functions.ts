import { c, type Prototype, type Target } from "@offsetof/layout-core";
import { planCall } from "@offsetof/layout-core/plans/plan-call";
import type { Cursor } from "../clang/api.ts";
import { cursorKinds } from "../clang/kinds.ts";
import { type ImportedFunction, Unsupported } from "../model/bindings.ts";
import { attributesIn } from "./attributes.ts";
import { commentOf } from "./comments.ts";
import type { Context } from "./context.ts";
import { prototypeOf } from "./prototypes.ts";
import { declaredSlot, slotOf } from "./slots.ts";

const CXLinkage_External = 4;

/** Whether a library can export a function or a variable. */
export const isExternal = (cursor: Cursor, { clang }: Context): boolean =>
  clang.api.clang_getCursorLinkage(cursor) === CXLinkage_External;

/** The symbol that an asm label gives to a function or a variable, if that is not its name. */
export function labelOf(cursor: Cursor, { clang, target }: Context): string | undefined {
  const label = clang.childrenOf(cursor).find(({ kind }) => kind === cursorKinds.asmLabel);
  // A label is the assembler's name, which on these targets has an underscore in front of the loader's.
  const isDecorated = target.os === "darwin" || target.name === "i686-windows-msvc";
  const symbol = label && clang.nameOf(label).replace(isDecorated ? /^_/ : /^$/, "");
  return symbol === clang.nameOf(cursor) ? undefined : symbol;
}

export function parametersOf(cursor: Cursor, { clang: { api } }: Context): Cursor[] {
  const length = Math.max(api.clang_getNumArgTypes(api.clang_getCursorType(cursor)), 0);
  return Array.from({ length }, (_, index) => api.clang_Cursor_getArgument(cursor, index));
}

/** Throws what `dlopen` would refuse, on a target where it makes calls. */
function checkCallable(prototype: Prototype, target: Target): void {
  try {
    planCall({ returns: c.void }, target);
  } catch {
    return;
  }
  planCall(prototype, target);
}

/** A function, from its last declaration, which has inherited from the others. Throws if it cannot be imported. */
export function functionOf(cursor: Cursor, at: Context): ImportedFunction {
  const { clang, target } = at;
  const { api } = clang;
  const name = clang.nameOf(cursor);
  const attributes = attributesIn(clang, cursor);
  if (attributes.includes("overloadable")) throw new Unsupported("it is overloaded, so its symbol has a C++ name");
  const type = api.clang_getCursorType(cursor);
  const declared = parametersOf(cursor, at);
  const types = declared.map((it) => api.clang_getCursorType(it));
  const prototype = prototypeOf(type, name, at, types);
  checkCallable(prototype, target);
  const parameters = declared.map((it, index) => declaredSlot(it, prototype.args[index] as c.Type, at));
  // The printed declaration has the parameters' attributes too, and they come first.
  for (const attribute of parameters.flatMap((it) => it.attributes ?? []))
    if (attributes.includes(attribute)) attributes.splice(attributes.indexOf(attribute), 1);
  return {
    name,
    attributes,
    symbol: labelOf(cursor, at),
    parameters,
    variadic: prototype.variadic !== undefined,
    result: slotOf("return", prototype.returns, api.clang_getResultType(type), at),
    comment: commentOf(clang, cursor),
  };
}
