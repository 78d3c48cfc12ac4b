// Typedefs and tags. Each is translated once.
import { c, type Type } from "@offsetof/layout-core";
import type { Cursor } from "../clang/api.ts";
import { cursorKinds, isTagKind, typeKinds } from "../clang/kinds.ts";
import type { Clang } from "../clang/library.ts";
import { type NamedType, Unsupported } from "../model/bindings.ts";
import { asUnsupported } from "../model/unsupported.ts";
import { commentOf } from "./comments.ts";
import type { Context } from "./context.ts";
import { enumOf } from "./enums.ts";
import { confirmed } from "./layout-check.ts";
import { recordOf } from "./records.ts";
import { scalarOfKind, standardScalar, windowsScalar } from "./scalars.ts";
import { withParameterNames } from "./slots.ts";
import { isIdentifier, plain } from "./sugar.ts";
import { typeOf } from "./types.ts";

/** A type needs itself by value. That can only be through a function pointer, which then stays an address. */
export class Circular extends Unsupported {}

const identityOf = ({ api }: Clang, cursor: Cursor): bigint | null | undefined =>
  api.clang_getCanonicalCursor(cursor).data[0];

/** A tag's keyword and name. After `typedef struct { … } T`, clang spells the struct as `T`. */
export function tagOf(clang: Clang, cursor: Cursor): Omit<NamedType, "comment"> | undefined {
  const [, tag, name = ""] =
    /^(?:(struct|union|enum) )?(.*)/s.exec(clang.spellingOf(clang.api.clang_getCursorType(cursor))) ?? [];
  return isIdentifier(name) ? { name, tag: tag as NamedType["tag"] } : undefined;
}

/** The tag for which a typedef is only the same name again, as in `typedef struct T T`. The two are one export. */
function tagBehind(typedef: Cursor, { clang, attributesOf }: Context): Cursor | undefined {
  const type = plain(clang, clang.api.clang_getTypedefDeclUnderlyingType(typedef));
  if (type.kind !== typeKinds.record && type.kind !== typeKinds.enum) return undefined;
  const tag = clang.api.clang_getTypeDeclaration(type);
  return tagOf(clang, tag)?.name === clang.nameOf(typedef) && !attributesOf(typedef).align ? tag : undefined;
}

function typedefOf(cursor: Cursor, at: Context): Type {
  const { clang, target } = at;
  const name = clang.nameOf(cursor);
  const [own, underlying] = [
    clang.api.clang_getCursorType(cursor),
    clang.api.clang_getTypedefDeclUnderlyingType(cursor),
  ];
  if (name === "__builtin_va_list") throw new Unsupported("only C can make a va_list");
  const tag = tagBehind(cursor, at);
  if (tag) return declaredType(tag, name, at);
  const scalar = scalarOfKind(clang.api.clang_getCanonicalType(underlying).kind);
  const standard = standardScalar(name, scalar, target);
  if (standard) return standard;
  const { align } = at.attributesOf(cursor);
  const inner = windowsScalar(name, scalar, target) ?? withParameterNames(cursor, typeOf(underlying, name, at), at);
  const type = confirmed([c.typedef(name, inner, align ? { align } : {})], own, at);
  at.names.set(type, { name, tag: undefined, comment: commentOf(clang, cursor) });
  return type;
}

function tagTypeOf(declaration: Cursor, hint: string, at: Context): Type {
  const { clang } = at;
  const definition = clang.api.clang_getCursorDefinition(declaration);
  const cursor = isTagKind(definition.kind) ? definition : declaration;
  const named = tagOf(clang, cursor);
  const typedef = named && at.typedefs.get(named.name);
  const behind = typedef && tagBehind(typedef, at);
  const isMerged = behind !== undefined && identityOf(clang, behind) === identityOf(clang, cursor);
  // Where a typedef of the same name is something else, `verify` must be told that the tag is meant.
  const name = named?.tag && typedef && !isMerged ? `${named.tag} ${named.name}` : (named?.name ?? hint);
  const build = cursor.kind === cursorKinds.enum ? enumOf : recordOf;
  const type = cursor === definition ? build(cursor, name, at) : c.opaque(name);
  if (named && (named.tag || isMerged)) {
    const comment = commentOf(clang, cursor) || (isMerged && typedef ? commentOf(clang, typedef) : "");
    at.names.set(type, { name: named.name, tag: isMerged ? undefined : named.tag, comment });
  }
  return type;
}

/** The type of a typedef or a tag. One that cannot be imported is listed as skipped, and throws `Unsupported`. */
export function declaredType(cursor: Cursor, hint: string, at: Context): Type {
  const { clang, declared } = at;
  const key = identityOf(clang, cursor);
  const known = declared.get(key);
  if (known === "open") throw new Circular("it needs itself");
  if (known instanceof Unsupported) throw known;
  if (known) return known;
  declared.set(key, "open");
  const isTypedef = cursor.kind === cursorKinds.typedef;
  try {
    const type = isTypedef ? typedefOf(cursor, at) : tagTypeOf(cursor, hint, at);
    declared.set(key, type);
    return type;
  } catch (error) {
    declared.delete(key);
    const failure = asUnsupported(error);
    if (failure instanceof Circular) throw failure;
    const name = isTypedef ? clang.nameOf(cursor) : tagOf(clang, cursor)?.name;
    const isListed = name !== undefined && clang.fileOf(cursor) !== undefined;
    if (isListed && !(isTypedef && tagBehind(cursor, at))) {
      const kind = isTypedef || cursor.kind === cursorKinds.enum ? "type" : "record";
      at.skipped.push({ kind, name, reason: failure.message });
    }
    const forUsers = isListed ? new Unsupported(`it needs ${name}, which was skipped`) : failure;
    declared.set(key, forUsers);
    throw forUsers;
  }
}
