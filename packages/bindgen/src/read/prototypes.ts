// Parameters and results, of functions and of function pointers.
import { c, type Type } from "@offsetof/layout-core";
import { extentOf } from "@offsetof/layout-core/layout/extent";
import type { ClangType } from "../clang/api.ts";
import { conventions, cursorKinds, isArrayKind, isPlainCharKind, typeKinds } from "../clang/kinds.ts";
import { Unsupported } from "../model/bindings.ts";
import { asUnsupported } from "../model/unsupported.ts";
import { printed } from "./attributes.ts";
import type { Context } from "./context.ts";
import { slotOf } from "./slots.ts";
import { typedefChain } from "./sugar.ts";
import { pointerTo, typeOf } from "./types.ts";

export interface ReadPrototype {
  readonly args: readonly Type[];
  readonly returns: Type;
  readonly variadic?: readonly Type[];
}

/** A transparent union, such as glibc's for socket addresses, is passed as its first member. */
function transparentArm(type: ClangType, { clang }: Context): ClangType | undefined {
  const declaration = type.kind === typeKinds.record ? clang.api.clang_getTypeDeclaration(type) : undefined;
  if (declaration?.kind !== cursorKinds.union || !printed(clang, declaration).includes("transparent_union"))
    return undefined;
  const [first] = clang.fieldsOf(type);
  return first && clang.api.clang_getCursorType(first);
}

function parameterOf(given: ClangType, hint: string, at: Context): Type {
  const { api } = at.clang;
  const { names, type } = typedefChain(at.clang, given);
  // It is passed as a pointer on every target, so one that a callback got can be handed on.
  if (names.includes("__builtin_va_list") || /^(?:struct )?__va_list_tag\b/.test(at.clang.spellingOf(type)))
    return c.address;
  if (!isArrayKind(type.kind)) return typeOf(transparentArm(type, at) ?? given, hint, at);
  // Memory that is too short for the declared length is then refused. `const char key[32]` need not be text.
  if (type.kind === typeKinds.fixedArray) return pointerTo(given, hint, at);
  const element = api.clang_getArrayElementType(type);
  // Nor need `const char data[n]`.
  const isCounted = type.kind === typeKinds.variableArray && isPlainCharKind(api.clang_getCanonicalType(element).kind);
  const isConst = api.clang_isConstQualifiedType(api.clang_getCanonicalType(given)) !== 0;
  return pointerTo(element, hint, at, isConst && !isCounted);
}

function checkConvention(type: ClangType, { clang, target }: Context): void {
  const usual = [conventions.c, target.os === "windows" ? conventions.win64 : conventions.sysV] as number[];
  // offsetof makes no calls on i686, where __stdcall is everywhere.
  if (target.arch === "i686" || usual.includes(clang.api.clang_getFunctionTypeCallingConv(type))) return;
  throw new Unsupported("its calling convention is not the target's usual one");
}

/** `parameters` are the types as the declaration spells them, where there is one. Throws `Unsupported`. */
export function prototypeOf(
  given: ClangType,
  hint: string,
  at: Context,
  parameters?: readonly ClangType[],
): ReadPrototype {
  const { api } = at.clang;
  const { type } = typedefChain(at.clang, given);
  const isOpen = type.kind !== typeKinds.function;
  // `int f();` is taken to have no parameters, as in C23. A pointer of such a type often stands for any function.
  if (isOpen && !parameters) throw new Unsupported("it does not declare its parameters");
  checkConvention(type, at);
  const length = api.clang_getNumArgTypes(type);
  const inC = parameters ?? Array.from({ length }, (_, index) => api.clang_getArgType(type, index));
  const args = inC.map((parameter, index) => parameterOf(parameter, `${hint}.arg${index}`, at));
  const result = api.clang_getResultType(type);
  const isVoid = api.clang_getCanonicalType(result).kind === typeKinds.void;
  const returns = isVoid ? c.void : typeOf(result, `${hint}.result`, at);
  // This refuses a record that is passed by value and never defined.
  for (const part of isVoid ? args : [...args, returns]) extentOf(part, at.target);
  return { args, returns, ...(!isOpen && api.clang_isFunctionTypeVariadic(type) && { variadic: [] }) };
}

/** A pointer to a function that cannot be described is still an address. */
export function functionPointer(type: ClangType, hint: string, at: Context): Type {
  try {
    const { api } = at.clang;
    const prototype = prototypeOf(type, hint, at);
    const pointer = c.fn(prototype);
    at.signatures.set(pointer, {
      parameters: prototype.args.map((it, index) => slotOf("", it, api.clang_getArgType(type, index), at)),
      result: slotOf("return", prototype.returns, api.clang_getResultType(type), at),
    });
    return pointer;
  } catch (error) {
    asUnsupported(error);
    return c.address;
  }
}
