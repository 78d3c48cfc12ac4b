import { c, type Type } from "@offsetof/layout-core";
import type { FunctionType } from "@offsetof/layout-core/types/model";
import type { ClangType, Cursor } from "../clang/api.ts";
import { cursorKinds, isArrayKind, typeKinds } from "../clang/kinds.ts";
import type { Slot } from "../model.ts";
import type { Context } from "./context.ts";

/** A parameter, a result or a member, with what rules ask about it if there are any. */
export function slotOf(name: string, type: Type, inC: ClangType, { clang, rules }: Context): Slot {
  if (!rules) return { name, type };
  const { api } = clang;
  const canonical = api.clang_getCanonicalType(inC);
  const to = canonical.kind === typeKinds.pointer ? api.clang_getPointeeType(canonical) : canonical;
  const isConst = (to !== canonical || isArrayKind(canonical.kind)) && api.clang_isConstQualifiedType(to) !== 0;
  return { name, type, spelling: clang.spellingOf(inC), isConst };
}

/** The type that a typedef stands for. If that is a callback's, rules may say more of its parameters. */
export function ruledCallback(typedef: Cursor, type: Type, at: Context): Type {
  const { clang, rules } = at;
  if (!rules || type.kind !== "fn") return type;
  const { args, returns, variadic } = type as FunctionType;
  const declared = clang.childrenOf(typedef).filter(({ kind }) => kind === cursorKinds.parameter);
  if (declared.length !== args.length) return type;
  const parameters = declared.map((it, index) =>
    slotOf(clang.nameOf(it), args[index] as Type, clang.api.clang_getCursorType(it), at),
  );
  const ruled = rules.forCallback(clang.nameOf(typedef), parameters, { name: "return", type: returns, spelling: "it" });
  const types = ruled.map((slot) => slot.type);
  return c.fn({ args: types.slice(0, -1), returns: types.at(-1) as Type, ...(variadic && { variadic }) });
}
