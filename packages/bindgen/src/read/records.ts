import { c, type Type } from "@offsetof/layout-core";
import type { MemberOf } from "@offsetof/layout-core/types/infer";
import type { Cursor } from "../clang/api.ts";
import { cursorKinds } from "../clang/kinds.ts";
import { Unsupported } from "../model/bindings.ts";
import { commentOf } from "./comments.ts";
import type { Context } from "./context.ts";
import { confirmed } from "./layout-check.ts";
import { reversed } from "./numeric.ts";
import { isUnderPack } from "./packing.ts";
import { declaredSlot } from "./slots.ts";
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

function memberOf(field: Cursor, hint: string, anonymous: boolean, isReversed: boolean, at: Context): MemberOf {
  const { api } = at.clang;
  const { packed, align } = at.attributesOf(field);
  const bits = api.clang_getFieldDeclBitWidth(field);
  const options = {
    ...(bits >= 0 && { bits }),
    ...(anonymous && { anonymous }),
    ...(packed && { packed }),
    ...(align && { align }),
  };
  if (isReversed && bits >= 0) throw new Unsupported("offsetof has no bit-fields in the other byte order");
  const type = typeOf(api.clang_getCursorType(field), hint, at);
  return c.member(isReversed ? reversed(type, at.target) : type, options);
}

/** The packings that a record may have, the likeliest first. Where it cannot be read, its effect has to tell. */
function packsToTry(cursor: Cursor, align: number, at: Context): (number | undefined)[] {
  if (!isUnderPack(at.clang, cursor)) return [undefined];
  const known = at.packOf(cursor);
  return known ? [known] : [Math.min(align, 16), 16, 8, 4, 2, 1];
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
  const { packed, align, isReversed } = at.attributesOf(cursor);
  const entries = keysOf(fields, at).map(({ key, anonymous }, index): [string, MemberOf] => {
    try {
      return [key, memberOf(fields[index] as Cursor, `${name}.${key}`, anonymous, isReversed, at)];
    } catch (error) {
      throw error?.constructor === Unsupported ? new Unsupported(`${key}: ${(error as Error).message}`) : error;
    }
  });
  const [first, ...others] = packsToTry(cursor, clang.api.clang_Type_getAlignOf(inC), at).map((pack) =>
    make(name, Object.fromEntries(entries), {
      ...(pack && { pack }),
      ...(packed && { packed }),
      ...(align && { align }),
    }),
  );
  const bitOffsets = fields.map((field) => clang.api.clang_Cursor_getOffsetOfField(field));
  const type = confirmed([first as Type, ...others], inC, at, bitOffsets);
  const slots = entries.map(([key, member], index) => {
    const field = fields[index] as Cursor;
    return { ...declaredSlot(field, member.type, at), name: key, comment: commentOf(clang, field) };
  });
  at.members.set(type, slots);
  return type;
}
