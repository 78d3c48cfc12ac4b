import { bare, type CType, isCRecord } from "../dwarf/c-type.ts";
import type { Header } from "./header.ts";

export interface Found {
  readonly isTag: boolean;
  /** How C code after the header names it. */
  readonly spelling: string;
  readonly type: CType;
}

/**
 * The header's type of a name: a typedef, else a tag. `struct name` asks for the tag. A record also prefers its
 * tag to a typedef that is something else, as after `typedef struct node *node`.
 */
export function findType({ types, unhidden }: Header, name: string, kind: string): Found | undefined {
  const found = [name, `struct ${name}`, `union ${name}`, `enum ${name}`].flatMap((spelling) => {
    const type = types.get(spelling)?.();
    return type ? [{ isTag: spelling.includes(" "), spelling: unhidden.get(spelling) ?? spelling, type }] : [];
  });
  const isRecord = kind === "struct" || kind === "union";
  return found.find(({ type }) => isRecord && isCRecord(bare(type))) ?? found[0];
}
