import { c, type Prototype, type Target } from "@offsetof/layout-core";
import { planCall } from "@offsetof/layout-core/plans/plan-call";
import type { ClangType, Cursor } from "../clang/api.ts";
import { cursorKinds } from "../clang/kinds.ts";
import { type ImportedFunction, Unsupported } from "../model/bindings.ts";
import { attributesIn } from "./attributes.ts";
import { commentOf } from "./comments.ts";
import type { Context } from "./context.ts";
import { prototypeOf } from "./prototypes.ts";
import { scalarOfKind } from "./scalars.ts";
import { declaredSlot, slotOf } from "./slots.ts";

const CXLinkage_External = 4;
const CXAvailability_NotAvailable = 2;

/** Whether a library can export a function or a variable. */
export const isExternal = (cursor: Cursor, { clang }: Context): boolean =>
  clang.api.clang_getCursorLinkage(cursor) === CXLinkage_External;

export function expectAvailable(cursor: Cursor, { clang }: Context): void {
  if (clang.api.clang_getCursorAvailability(cursor) === CXAvailability_NotAvailable)
    throw new Unsupported("the unavailable attribute forbids using it");
}

/** The symbol that an asm label gives to a function or a variable, if that is not its name. */
export function labelOf(cursor: Cursor, { clang, target }: Context): string | undefined {
  const label = clang.childrenOf(cursor).find(({ kind }) => kind === cursorKinds.asmLabel);
  // A label is the assembler's name, which on these targets has an underscore in front of the loader's.
  const isDecorated = target.os === "darwin" || target.name === "i686-windows-msvc";
  const symbol = label && clang.nameOf(label).replace(isDecorated ? /^_/ : /^$/, "");
  return symbol === clang.nameOf(cursor) ? undefined : symbol;
}

function parametersOf(cursor: Cursor, { clang: { api } }: Context): Cursor[] {
  const length = Math.max(api.clang_getNumArgTypes(api.clang_getCursorType(cursor)), 0);
  return Array.from({ length }, (_, index) => api.clang_Cursor_getArgument(cursor, index));
}

/** The types that a call passes. An old-style definition may declare a `float`, and is passed a `double`. */
export function parameterTypesOf(cursor: Cursor, at: Context): ClangType[] {
  const { api } = at.clang;
  return parametersOf(cursor, at).map((parameter, index) => {
    const [declared, passed] = [
      api.clang_getCursorType(parameter),
      api.clang_getArgType(api.clang_getCursorType(cursor), index),
    ];
    const [one, other] = [declared, passed].map((it) => scalarOfKind(api.clang_getCanonicalType(it).kind));
    return other && one !== other ? passed : declared;
  });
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
  expectAvailable(cursor, at);
  if (attributes.some((it) => it.startsWith("error("))) throw new Unsupported("an attribute forbids calling it");
  const type = api.clang_getCursorType(cursor);
  const declared = parametersOf(cursor, at);
  const types = parameterTypesOf(cursor, at);
  const prototype = prototypeOf(type, name, at, types);
  checkCallable(prototype, target);
  const parameters = declared.map((it, index) => declaredSlot(it, prototype.args[index] as c.Type, at));
  if (parameters.flatMap((it) => it.attributes ?? []).some((it) => /^pass_(?:dynamic_)?object_size/.test(it)))
    throw new Unsupported("pass_object_size gives it a hidden parameter, but only if clang built the library");
  // The printed declaration has the parameters' attributes too, and they come first.
  for (const attribute of parameters.flatMap((it) => it.attributes ?? []))
    if (attributes.includes(attribute)) attributes.splice(attributes.indexOf(attribute), 1);
  return {
    name,
    attributes,
    symbol: labelOf(cursor, at),
    parameters,
    variadic: prototype.variadic !== undefined,
    result: { ...slotOf("return", prototype.returns, api.clang_getResultType(type), at), attributes: at.salOf(cursor) },
    comment: commentOf(clang, cursor),
  };
}
