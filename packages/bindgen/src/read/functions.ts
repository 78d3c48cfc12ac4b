import { c, type Prototype, type Target } from "@offsetof/layout-core";
import { planCall } from "@offsetof/layout-core/plans/plan-call";
import type { Cursor } from "../clang/api.ts";
import { cursorKinds } from "../clang/kinds.ts";
import { type ImportedFunction, Unsupported } from "../model.ts";
import { printed } from "./attributes.ts";
import { commentOf } from "./comments.ts";
import type { Context } from "./context.ts";
import { adviceOnCallback, withAdvice } from "./counted-text.ts";
import { prototypeOf } from "./prototypes.ts";

const CXLinkage_External = 4;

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
  if (api.clang_getCursorLinkage(cursor) !== CXLinkage_External)
    throw new Unsupported("it is static, so no library exports it");
  const children = clang.childrenOf(cursor);
  if (api.clang_Cursor_hasAttrs(cursor) && printed(clang, cursor).includes("((overloadable))")) {
    throw new Unsupported("it is overloaded, so its symbol has a C++ name");
  }
  const type = api.clang_getCursorType(cursor);
  const length = Math.max(api.clang_getNumArgTypes(type), 0);
  const declared = Array.from({ length }, (_, index) => api.clang_Cursor_getArgument(cursor, index));
  const prototype = prototypeOf(
    type,
    name,
    at,
    declared.map((it) => api.clang_getCursorType(it)),
  );
  checkCallable(prototype, target);

  const label = children.find(({ kind }) => kind === cursorKinds.asmLabel);
  // A label is the assembler's name, which on these targets has an underscore in front of the loader's.
  const isDecorated = target.os === "darwin" || target.name === "i686-windows-msvc";
  const symbol = label && clang.nameOf(label).replace(isDecorated ? /^_/ : /^$/, "");
  return {
    name,
    symbol: symbol === name ? undefined : symbol,
    parameters: prototype.args.map((it, index) => ({ name: clang.nameOf(declared[index] as Cursor), type: it })),
    variadic: prototype.variadic !== undefined,
    returns: prototype.returns,
    comment: withAdvice(
      commentOf(clang, cursor),
      declared.flatMap((it) => adviceOnCallback(clang, it)),
    ),
  };
}
