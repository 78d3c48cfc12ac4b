// The members of a C record as C code can name them.
import { bare, type CMember, type CRecord, isCRecord } from "../dwarf/c-type.ts";
import type { Macro } from "./header.ts";

export interface CField extends CMember {
  readonly name: string;
  /** Whether it is, or lies in, one of a union's arms. */
  readonly isArm: boolean;
}

/** A record's members by name, with those of anonymous records lifted. */
export function cFieldsOf(record: CRecord): Map<string, CField> {
  const fields = new Map<string, CField>();
  const add = ({ members, kind }: CRecord, start: number, inUnion: boolean): void => {
    const isArm = inUnion || kind === "union";
    for (const { name, type, bitOffset, bitWidth } of members) {
      const inC = bare(type);
      if (name !== undefined) fields.set(name, { name, type, bitOffset: start + bitOffset, bitWidth, isArm });
      else if (isCRecord(inC)) add(inC, start + bitOffset, isArm);
    }
  };
  add(record, 0, false);
  return fields;
}

/**
 * The member that a macro stands for, as `st_mtime` does for `st_mtim.tv_sec`. It keeps the name of the
 * record's own member, at which the path starts.
 */
export function fieldBehindMacro(
  name: string,
  fields: ReadonlyMap<string, CField>,
  macros: ReadonlyMap<string, Macro>,
): CField | undefined {
  const expand = (step: string, open: readonly string[]): string[] => {
    const macro = macros.get(step);
    const text = macro && !macro.takesArguments && !open.includes(step) ? macro.text.replace(/\s/g, "") : "";
    if (!/^[\w$]+(?:\.[\w$]+|\[\d+\])*$/.test(text)) return [step];
    return text.split(/[.[\]]+/).flatMap((part) => (part ? expand(part, [...open, step]) : []));
  };
  const [first = "", ...steps] = expand(name, []);
  const start = fields.get(first);
  return start && follow(start, steps);
}

function follow(outer: CField, [step, ...rest]: readonly string[]): CField | undefined {
  if (step === undefined) return outer;
  const inC = bare(outer.type);
  if (inC.kind === "array" && /^\d+$/.test(step)) {
    const bitOffset = outer.bitOffset + 8 * Number(step) * inC.element.size;
    return follow({ ...outer, type: inC.element, bitOffset }, rest);
  }
  const inner = isCRecord(inC) ? cFieldsOf(inC).get(step) : undefined;
  return inner && follow({ ...inner, name: outer.name, bitOffset: outer.bitOffset + inner.bitOffset }, rest);
}
