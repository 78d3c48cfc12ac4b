import { c, type Type } from "@offsetof/layout-core";
import type { MemberOf } from "@offsetof/layout-core/types/infer";
import type { ClangType, Cursor } from "../clang/api.ts";
import { cursorKinds } from "../clang/kinds.ts";
import { Unsupported } from "../model.ts";
import { commentOf } from "./comments.ts";
import type { Context } from "./context.ts";
import { confirmed } from "./layout-check.ts";
import { isIdentifier } from "./sugar.ts";
import { typeOf } from "./types.ts";

/** Keys for the members: their names, and for those without one, a key that no other has. */
function keysOf(fields: readonly Cursor[], { clang }: Context): { key: string; anonymous: boolean }[] {
  const names = fields.map((field) => clang.nameOf(field));
  const taken = new Set(names);
  let count = 0;
  return names.map((name) => {
    if (isIdentifier(name)) return { key: name, anonymous: false };
    while (taken.has(`unnamed${++count}`));
    return { key: `unnamed${count}`, anonymous: true };
  });
}

function memberOf(field: Cursor, hint: string, anonymous: boolean, at: Context): MemberOf {
  const { api } = at.clang;
  const { packed, align } = at.attributesOf(field);
  const bits = api.clang_getFieldDeclBitWidth(field);
  const options = {
    ...(bits >= 0 && { bits }),
    ...(anonymous && { anonymous }),
    ...(packed && { packed }),
    ...(align && { align }),
  };
  return c.member(typeOf(api.clang_getCursorType(field), hint, at), options);
}

/**
 * libclang does not tell the `n` of `#pragma pack(n)`, so it is found from its effect. These are the values to try,
 * the likeliest first. One that changes nothing is left out of the module.
 */
function packsToTry(inC: ClangType, hasBitFields: boolean, at: Context): (number | undefined)[] {
  const own = Math.min(at.clang.api.clang_Type_getAlignOf(inC), 16);
  return [...new Set([...(hasBitFields ? [] : [undefined]), own, 16, 8, 4, 2, 1, undefined])];
}

export function recordOf(cursor: Cursor, name: string, at: Context): Type {
  const { clang } = at;
  const inC = clang.api.clang_getCursorType(cursor);
  const make = cursor.kind === cursorKinds.union ? c.union : c.struct;
  // Each compiler has its own names for these members.
  if (name === "max_align_t") {
    return make(name, {}, { size: clang.api.clang_Type_getSizeOf(inC), align: clang.api.clang_Type_getAlignOf(inC) });
  }
  const fields = clang.fieldsOf(inC);
  const comments = new Map<string, string>();
  const entries = keysOf(fields, at).map(({ key, anonymous }, index): [string, MemberOf] => {
    const field = fields[index] as Cursor;
    comments.set(key, commentOf(clang, field));
    try {
      return [key, memberOf(field, `${name}.${key}`, anonymous, at)];
    } catch (error) {
      throw error?.constructor === Unsupported ? new Unsupported(`${key}: ${(error as Error).message}`) : error;
    }
  });

  const { packed, align, underPack } = at.attributesOf(cursor);
  const hasBitFields = entries.some(([, { options }]) => options.bits !== undefined);
  const [first, ...others] = (underPack ? packsToTry(inC, hasBitFields, at) : [undefined]).map((pack) =>
    make(name, Object.fromEntries(entries), {
      ...(pack && { pack }),
      ...(packed && { packed }),
      ...(align && { align }),
    }),
  );
  const bitOffsets = fields.map((field) => clang.api.clang_Cursor_getOffsetOfField(field));
  const type = confirmed([first as Type, ...others], inC, at, bitOffsets);
  at.memberComments.set(type, comments);
  return type;
}
