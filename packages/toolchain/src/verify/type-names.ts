// How C code after the header names one of its types, so that the compiler can be asked about it.
import { type CType, isCRecord } from "../dwarf/c-type.ts";
import type { Header } from "./header.ts";

/** Names for the records and function types that have none, by way of a typedef or a member that leads to them. */
function indexOf({ types, unhidden }: Header): Map<CType, string> {
  const names = new Map<CType, string>();
  const enter = (type: CType, name: string): void => {
    if (!isCRecord(type)) return;
    for (const member of type.members) {
      if (member.name === undefined) enter(member.type, name);
      else visit(member.type, `__typeof__(((${name} *)0)->${member.name})`);
    }
  };
  const visit = (type: CType, name: string): void => {
    if (type.kind === "pointer") visit(type.to, `__typeof__(*(${name})0)`);
    else if (type.kind === "array") visit(type.element, `__typeof__((*(${name} *)0)[0])`);
    else if (type.kind === "function" || (isCRecord(type) && !types.has(type.spelling))) {
      if (names.has(type) && name.includes("(")) return;
      names.set(type, name);
      enter(type, name);
    }
  };
  for (const [spelling, read] of types) {
    const [type, name] = [read(), unhidden.get(spelling) ?? spelling];
    if (type.kind === "typedef") visit(type.type, name);
    else enter(type, name);
  }
  return names;
}

const indexes = new WeakMap<Header, Map<CType, string>>();

/** Undefined for a type that C code cannot name, such as an anonymous member's. */
export function nameInC(type: CType, header: Header): string | undefined {
  if (header.types.get(type.spelling)?.() === type) return header.unhidden.get(type.spelling) ?? type.spelling;
  const index = indexes.get(header) ?? indexOf(header);
  indexes.set(header, index);
  return index.get(type);
}
