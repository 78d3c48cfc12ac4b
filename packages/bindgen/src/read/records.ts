import { c, type Type } from "@offsetof/layout-core";
import type { MemberOf } from "@offsetof/layout-core/types/infer";
import type { Cursor } from "../clang/api.ts";
import { cursorKinds } from "../clang/kinds.ts";
import { Unsupported } from "../model.ts";
import { commentOf } from "./comments.ts";
import type { Context } from "./context.ts";
import { adviceOnCallback, adviceOnText, withAdvice } from "./counted-text.ts";
import { confirmed } from "./layout-check.ts";
import { reversed } from "./numeric.ts";
import { isUnderPack } from "./packing.ts";
import { slotOf } from "./slots.ts";
import { isIdentifier } from "./sugar.ts";
import { typeOf } from "./types.ts";
import { warnOfCallback } from "./warnings.ts";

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
  const comments = new Map<string, string>();
  const plain = keysOf(fields, at).map(({ key, anonymous }, index): [string, MemberOf] => {
    const field = fields[index] as Cursor;
    const advice = [...adviceOnText(clang, field, fields[index + 1]), ...adviceOnCallback(clang, field)];
    try {
      const member = memberOf(field, `${name}.${key}`, anonymous, isReversed, at);
      advice.push(...warnOfCallback(`${name}.${key}`, member.type, at));
      comments.set(key, withAdvice(commentOf(clang, field), advice));
      return [key, member];
    } catch (error) {
      throw error?.constructor === Unsupported ? new Unsupported(`${key}: ${(error as Error).message}`) : error;
    }
  });

  const slots = plain.map(([key, { type }], index) =>
    slotOf(key, type, clang.api.clang_getCursorType(fields[index] as Cursor), at),
  );
  const ruled = at.rules?.forMembers(name, slots) ?? slots;
  const entries = plain.map(([key, { options }], index) => [key, c.member(ruled[index]?.type as Type, options)]);

  const [first, ...others] = packsToTry(cursor, clang.api.clang_Type_getAlignOf(inC), at).map((pack) =>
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
