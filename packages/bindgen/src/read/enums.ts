import { c, type Type } from "@offsetof/layout-core";
import { scalarOf } from "@offsetof/layout-core/layout/scalars";
import type { Cursor } from "../clang/api.ts";
import { cursorKinds } from "../clang/kinds.ts";
import { type Constant, Unsupported } from "../model/bindings.ts";
import { commentOf } from "./comments.ts";
import type { Context } from "./context.ts";
import { narrowed } from "./evaluate.ts";
import { confirmed } from "./layout-check.ts";
import { scalarOfKind } from "./scalars.ts";
import { typeOf } from "./types.ts";

type Enumerator = Constant & { readonly value: number | bigint };

function storageOfEnum(cursor: Cursor, { clang: { api }, target }: Context): ReturnType<typeof scalarOf> {
  const scalar = scalarOfKind(api.clang_getCanonicalType(api.clang_getEnumDeclIntegerType(cursor)).kind);
  return scalar && scalarOf(scalar, target);
}

/** An enum's constants, of the JavaScript type that the enum reads as. */
export function enumeratorsOf(cursor: Cursor, at: Context): Enumerator[] {
  const { clang } = at;
  const { signed = true, size = 4 } = storageOfEnum(cursor, at) ?? {};
  const read = signed ? clang.api.clang_getEnumConstantDeclValue : clang.api.clang_getEnumConstantDeclUnsignedValue;
  return clang
    .childrenOf(cursor)
    .filter(({ kind }) => kind === cursorKinds.enumerator)
    .map((it) => ({
      name: clang.nameOf(it),
      value: size > 4 ? read(it) : narrowed(read(it)),
      comment: commentOf(clang, it),
    }));
}

export function enumOf(cursor: Cursor, name: string, at: Context): Type {
  const { api } = at.clang;
  const inC = storageOfEnum(cursor, at);
  if (inC?.class !== "integer" || inC.size > 8) throw new Unsupported("its base is not an integer of up to 64 bits");
  const enumerators = enumeratorsOf(cursor, at);
  const values = Object.fromEntries(enumerators.map((it) => [it.name, it.value]));
  const usual = c.enum(name, values, at.attributesOf(cursor).packed ? { packed: true } : {});
  const ours = scalarOf(usual, at.target);
  const isUsual = ours?.size === inC.size && ours.signed === inC.signed;
  const type = isUsual
    ? usual
    : c.enum(name, values, { base: typeOf(api.clang_getEnumDeclIntegerType(cursor), name, at) });
  at.enumerators.set(type, enumerators);
  return confirmed([type], api.clang_getCursorType(cursor), at);
}
