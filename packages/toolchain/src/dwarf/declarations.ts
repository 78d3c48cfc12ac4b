// The C declarations that a unit of debug information describes.
import type { Target } from "@offsetof/layout-core/targets";
import { bare, type CFloat, type CFunction, type CMember, type CPlain, type CRecord, type CType } from "./c-type.ts";
import type { Entry, Unit } from "./entries.ts";

/** `DW_TAG_*` */
export const tags = {
  array: 0x01,
  enum: 0x04,
  parameter: 0x05,
  member: 0x0d,
  pointer: 0x0f,
  struct: 0x13,
  function: 0x15,
  typedef: 0x16,
  union: 0x17,
  ellipsis: 0x18,
  base: 0x24,
  const: 0x26,
  definition: 0x2e,
  variable: 0x34,
} as const;
/** const, volatile, restrict and _Atomic */
const qualifiers: readonly number[] = [tags.const, 0x35, 0x37, 0x47];
const DW_CC_normal = 1;
/** `DW_ATE_*` */
const encodings = { bool: 2, complex: 3, complexInteger: 0x80, float: 4, signed: [5, 6], unsigned: [7, 8, 0x10] };

/** The true sizes of typedefs and members, where the debug information has their types' sizes wrong. */
export type Sizes = ReadonlyMap<Entry, number>;

export interface Declarations {
  /** Typedefs by name, and tags as `struct name`, `union name` or `enum name`. */
  readonly types: ReadonlyMap<string, () => CType>;
  readonly variables: ReadonlyMap<string, () => CType>;
  readonly enumerators: ReadonlyMap<string, bigint>;
  /** The static functions and variables that were compiled. */
  readonly statics: ReadonlySet<string>;
}

const voidType: CType = { kind: "void", size: 0, spelling: "void" };
export const keywordOf = ({ tag }: Entry): string | undefined =>
  (["struct", "union", "enum"] as const).find((keyword) => tags[keyword] === tag);
const tagOf = (entry: Entry): string => `${keywordOf(entry)} ${entry.name ?? "{...}"}`;
const childrenOf = (entry: Entry, tag: number): Entry[] => entry.children.filter((child) => child.tag === tag);
const valuesOf = ({ children }: Entry): [string, bigint][] =>
  children.flatMap(({ name, constValue }) => (constValue === null ? [] : [[String(name), BigInt(constValue ?? 0)]]));

function floatType(spelling: string, size: number, target: Target): CFloat | CPlain {
  const isForeign = /bf16/.test(spelling) || (/[Ff]loat128/.test(spelling) && target.longDouble.format !== "binary128");
  return { kind: isForeign ? "other" : "float", size, spelling };
}

function floatPartOf(name: string, size: number, target: Target): CType {
  // clang calls every complex type just "complex".
  const spelling =
    name.replace(/^complex ?/, "") || ({ 2: "_Float16", 4: "float", 8: "double" }[size] ?? "long double");
  return floatType(spelling, size, target);
}

function complexType(type: CType): CRecord {
  const [size, spelling] = [type.size * 2, type.spelling];
  const members = ["re", "im"].map((part, at) => ({ name: part, type, bitOffset: at * size * 4, bitWidth: undefined }));
  const record = { kind: "struct", size, complete: true, members, alignment: undefined, complex: true } as const;
  return { ...record, spelling: `${spelling} _Complex` };
}

function baseType({ name, byteSize, encoding, endianity }: Entry, target: Target): CType {
  const [spelling, size, code] = [String(name), Number(byteSize), Number(encoding)];
  const order = endianity && size > 1 ? ({ swapped: true } as const) : {};
  const signed = encodings.signed.includes(code);
  if (code === encodings.bool) return { kind: "bool", size, spelling };
  if (code === encodings.float) return { ...floatType(spelling, size, target), ...order };
  if (code === encodings.complex && !endianity) return complexType(floatPartOf(spelling, size / 2, target));
  if (code === encodings.complexInteger && !endianity) {
    const part = { size: size / 2, spelling: `int${size * 4}_t`, signed: true, hasUnknownSign: true } as const;
    return complexType({ kind: "integer", ...part });
  }
  const isInteger = (signed || encodings.unsigned.includes(code)) && !spelling.includes("_BitInt");
  return isInteger ? { kind: "integer", size, spelling, signed, ...order } : { kind: "other", size, spelling };
}

function typeReader({ byOffset, entries }: Unit, target: Target, sizes: Sizes): (entry: Entry) => CType {
  const known = new Map<Entry, CType>();
  let definitions: Map<string, Entry> | undefined;
  const typeIn = (user: Entry): CType => {
    const entry = user.type === undefined ? undefined : byOffset.get(Number(user.type));
    const [type, size] = [entry ? typeOf(definitionOf(entry)) : voidType, sizes.get(user)];
    return size === undefined || size === type.size ? type : { ...bare(type), size };
  };

  /** A tag that a parameter list names first is a type of its own to C, but its author means the one that follows. */
  function definitionOf(entry: Entry): Entry {
    if (!entry.declaration || !keywordOf(entry)) return entry;
    definitions ??= new Map(entries.filter((it) => keywordOf(it) && !it.declaration).map((it) => [tagOf(it), it]));
    return definitions.get(tagOf(entry)) ?? entry;
  }

  function pointsToConst({ type }: Entry): boolean {
    const to = type === undefined ? undefined : byOffset.get(Number(type));
    const isTransparent = to && [...qualifiers, tags.typedef, tags.array].includes(to.tag);
    return to?.tag === tags.const || (isTransparent ? pointsToConst(to) : false);
  }

  /** GCC describes a union that a typedef makes transparent twice, and the typedef's copy has no members. */
  function withMembers(record: Entry): Entry {
    if (record.tag !== tags.union || record.children.length > 0 || !record.byteSize) return record;
    const same = ["tag", "file", "line", "column", "byteSize"] as const;
    return (
      entries.find((it) => it.children.length > 0 && same.every((key) => Number(it[key]) === Number(record[key]))) ??
      record
    );
  }

  function memberOf(entry: Entry, record: Entry): CMember {
    const type = typeIn(entry);
    const bitWidth = entry.bitSize === undefined ? undefined : Number(entry.bitSize);
    let bitOffset = Number(entry.dataBitOffset ?? 0) + 8 * Number(entry.memberLocation ?? 0);
    // All of a union starts at 0. GCC misplaces a bit-field there whose type is larger than its alignment.
    if (entry.bitOffset !== undefined && record.tag !== tags.union) {
      // The older form counts from the most significant bit of a storage unit.
      const fromTop = Number(BigInt.asIntN(64, BigInt(entry.bitOffset ?? 0)));
      bitOffset += target.littleEndian ? 8 * Number(entry.byteSize ?? type.size) - fromTop - (bitWidth ?? 0) : fromTop;
    }
    return { name: entry.name ? String(entry.name) : undefined, type, bitOffset, bitWidth };
  }

  function arrayOf(entry: Entry): CType {
    const innermost = typeIn(entry);
    let bounds = "";
    const array = entry.children.reduceRight((element: CType, { count, upperBound }): CType => {
      const length = count != null ? Number(count) : upperBound != null ? Number(upperBound) + 1 : undefined;
      bounds = `[${length ?? ""}]${bounds}`;
      return {
        kind: "array",
        element,
        length,
        size: element.size * (length ?? 0),
        spelling: innermost.spelling + bounds,
      };
    }, innermost);
    if (!entry.vector || array.kind !== "array") return array;
    const spelling = `a vector of ${array.length} ${innermost.spelling}`;
    return { ...array, vector: true, size: Number(entry.byteSize ?? array.size), spelling };
  }

  function functionOf(entry: Entry): CFunction {
    const parameters = entry.prototyped ? childrenOf(entry, tags.parameter).map(typeIn) : undefined;
    const variadic = parameters !== undefined && childrenOf(entry, tags.ellipsis).length > 0;
    const returns = typeIn(entry);
    const list = parameters && [...parameters.map(({ spelling }) => spelling), ...(variadic ? ["..."] : [])];
    const spelling = `${returns.spelling} (${list ? list.join(", ") || "void" : ""})`;
    const isForeign = Number(entry.callingConvention ?? DW_CC_normal) !== DW_CC_normal;
    return { kind: "function", size: 0, spelling, parameters, variadic, returns, isForeign };
  }

  function build(entry: Entry): CType {
    const size = Number(entry.byteSize ?? 0);
    const spelling = tagOf(entry);
    const alignment = entry.alignment ? Number(entry.alignment) : undefined;
    switch (entry.tag) {
      case tags.base:
        return baseType(entry, target);
      case tags.typedef: {
        const type = typeIn(entry);
        return { kind: "typedef", type, size: type.size, spelling: String(entry.name), alignment };
      }
      case tags.pointer: {
        const to = typeIn(entry);
        const text =
          to.kind === "function" ? to.spelling.replace("(", "(*)(") : `${to.spelling} *`.replace("* *", "**");
        return { kind: "pointer", size: size || target.pointerSize, spelling: text, to, toConst: pointsToConst(entry) };
      }
      case tags.struct:
      case tags.union: {
        let members: CMember[] | undefined;
        return {
          kind: entry.tag === tags.union ? "union" : "struct",
          size,
          spelling,
          alignment,
          complete: !entry.declaration,
          // Read on first use, since a record may lead back to itself.
          get members(): CMember[] {
            members ??= childrenOf(withMembers(entry), tags.member).map((member) => memberOf(member, entry));
            return members;
          },
        };
      }
      case tags.enum: {
        const [base, values] = [bare(typeIn(entry)), new Map(valuesOf(entry))];
        const signed = base.kind === "integer" ? base.signed : [...values.values()].some((value) => value < 0n);
        return {
          kind: "integer",
          size,
          spelling,
          signed,
          values,
          ...(entry.endianity && size > 1 ? { swapped: true } : {}),
        };
      }
      case tags.array:
        return arrayOf(entry);
      case tags.function:
        return functionOf(entry);
      case tags.variable:
        return typeIn(entry);
      default:
        return qualifiers.includes(entry.tag) ? typeIn(entry) : { kind: "other", size, spelling: "an unknown type" };
    }
  }

  function typeOf(entry: Entry): CType {
    const type = known.get(entry) ?? build(entry);
    known.set(entry, type);
    return type;
  }
  return typeOf;
}

/** Indexes what is declared at file scope. */
export function declarationsOf(unit: Unit, target: Target, sizes: Sizes = new Map()): Declarations {
  const typeOf = typeReader(unit, target, sizes);
  const types = new Map<string, () => CType>();
  const variables = new Map<string, () => CType>();
  const statics = new Set<string>();
  for (const entry of unit.entries) {
    if (typeof entry.name !== "string") continue;
    const keyword = keywordOf(entry);
    const key = keyword ? `${keyword} ${entry.name}` : entry.tag === tags.typedef ? entry.name : undefined;
    if (key && !(entry.declaration && types.has(key))) types.set(key, () => typeOf(entry));
    if (entry.tag === tags.variable) variables.set(entry.name, () => typeOf(entry));
    if ((entry.tag === tags.definition || entry.tag === tags.variable) && !entry.external) statics.add(entry.name);
  }
  const enumerators = new Map([...unit.byOffset.values()].filter(({ tag }) => tag === tags.enum).flatMap(valuesOf));
  return { types, variables, enumerators, statics };
}
