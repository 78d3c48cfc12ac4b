// What libclang tells only in part: that a declaration is packed or aligned, but not to what.
import { existsSync, readFileSync } from "node:fs";
import type { Cursor } from "../clang/api.ts";
import { cursorKinds } from "../clang/kinds.ts";
import type { Clang } from "../clang/library.ts";
import { Unsupported } from "../model/bindings.ts";
import { restored } from "./as-gcc.ts";
import { evaluate } from "./evaluate.ts";
import type { Session } from "./session.ts";

export interface Attributes {
  readonly packed: boolean;
  readonly align: number | undefined;
  /** Its scalar_storage_order is the opposite of the target's. */
  readonly isReversed: boolean;
}

const CXPrintingPolicy_TerseOutput = 17;

/** A declaration without its body, and with macros expanded. */
export function printed(clang: Clang, cursor: Cursor): string {
  const policy = clang.api.clang_getCursorPrintingPolicy(cursor);
  clang.api.clang_PrintingPolicy_setProperty(policy, CXPrintingPolicy_TerseOutput, 1);
  const text = clang.text(clang.api.clang_getCursorPrettyPrinted(cursor, policy));
  clang.api.clang_PrintingPolicy_dispose(policy);
  return text;
}

/** Each match of `start` in a printed declaration, up to where its brackets close. */
function bracketedIn(text: string, start: RegExp): string[] {
  return Array.from(text.matchAll(start), ({ index }) => {
    let depth = 0;
    for (const bracket of text.slice(index).matchAll(/[()[\]]/g)) {
      depth += "([".includes(bracket[0]) ? 1 : -1;
      if (depth === 0) return text.slice(index, index + bracket.index + 1);
    }
    return text.slice(index);
  });
}

const alignmentsIn = (text: string): string[] =>
  bracketedIn(text, /__attribute__\(\(aligned\b|__declspec\(align\(|\b(?:_Alignas|alignas)\(|\[\[gnu::aligned/g);

/** What stands in each `__attribute__((…))` of a declaration. clang drops those that it does not know. */
export function attributesIn(clang: Clang, cursor: Cursor): string[] {
  if (!clang.api.clang_Cursor_hasAttrs(cursor)) return [];
  return bracketedIn(printed(clang, cursor), /__attribute__\(\(/g).map((it) =>
    restored(it.slice("__attribute__((".length, -2)),
  );
}

/** Gives the order that a `#pragma scalar_storage_order` earlier in its file asks of a record. clang ignores those. */
function pragmaOrderReader({ clang }: Session): (record: Cursor) => string | undefined {
  const pragmas = new Map<string, RegExpExecArray[]>();
  const pragmasIn = (file: string): RegExpExecArray[] => {
    const text = existsSync(file) ? readFileSync(file, "latin1") : "";
    return [...text.matchAll(/(?:^[ \t]*#[ \t]*pragma[ \t]+|_Pragma\s*\(\s*")scalar_storage_order[ \t]+(\w+)/gm)];
  };
  return (record) => {
    const { file, offset } = clang.placeOf(clang.api.clang_getCursorLocation(record));
    if (file === undefined) return undefined;
    if (!pragmas.has(file)) pragmas.set(file, pragmasIn(file));
    return pragmas.get(file)?.findLast(({ index }) => index < offset)?.[1];
  };
}

export function attributeReader(session: Session): (cursor: Cursor) => Attributes {
  const { clang, target } = session;
  const pragmaOrderOf = pragmaOrderReader(session);
  const otherOrder = target.littleEndian ? "big" : "little";
  const evaluated = new Map<string, unknown>();
  const alignOf = (attribute: string): number => {
    const literal = /^[^\d(]*(?:\(+[a-z]*)+\((\d+)[UL]*\)+$|^\w+\((\d+)\)$/.exec(attribute);
    if (literal) return Number(literal[1] ?? literal[2]);
    if (!evaluated.has(attribute)) {
      evaluated.set(attribute, evaluate(session, [`_Alignof(struct { ${attribute} char first; })`])[0]?.value);
    }
    return Number(evaluated.get(attribute));
  };

  return (cursor) => {
    const children = clang.api.clang_Cursor_hasAttrs(cursor) ? clang.childrenOf(cursor) : [];
    const has = (kind: number): boolean => children.some((child) => child.kind === kind);
    const align = has(cursorKinds.aligned) ? Math.max(...alignmentsIn(printed(clang, cursor)).map(alignOf)) : 0;
    if (Number.isNaN(align)) throw new Unsupported("its alignment cannot be evaluated");
    const isReversed = children.some(
      (child) =>
        child.kind === cursorKinds.annotation && clang.nameOf(child) === `scalar storage: ${otherOrder}-endian`,
    );
    if (isReversed && cursor.kind === cursorKinds.typedef) {
      throw new Unsupported("its byte order is set on the typedef: offsetof reads it only from the record itself");
    }
    const isRecord = cursor.kind === cursorKinds.struct || cursor.kind === cursorKinds.union;
    // The pragma may stand under a condition that only GCC meets, so its text alone does not tell that it holds.
    if (isRecord && !isReversed && target.compiler === "gcc" && pragmaOrderOf(cursor) === otherOrder) {
      throw new Unsupported(`a #pragma may set its byte order: describe it by hand, with c.${otherOrder}Endian`);
    }
    return {
      isReversed,
      packed: has(cursorKinds.packed),
      align: align > 0 ? align : undefined,
    };
  };
}
