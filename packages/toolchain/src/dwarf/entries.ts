// Reads the tree of entries in one compilation unit of DWARF 4 or 5, as chapter 7 of the DWARF 5 standard encodes it.
import { Reader } from "./reader.ts";
import { type Section, sectionsOf } from "./sections.ts";

/** A reference to another entry is that entry's offset. A block is null: no fact that we need is one. */
type Value = number | bigint | string | null;

const attributeNames = {
  3: "name",
  11: "byteSize",
  12: "bitOffset",
  13: "bitSize",
  28: "constValue",
  39: "prototyped",
  47: "upperBound",
  54: "callingConvention",
  55: "count",
  56: "memberLocation",
  57: "column",
  58: "file",
  59: "line",
  60: "declaration",
  62: "encoding",
  63: "external",
  73: "type",
  101: "endianity",
  107: "dataBitOffset",
  136: "alignment",
  8455: "vector",
} as const;
type AttributeName = (typeof attributeNames)[keyof typeof attributeNames];

export type Entry = { readonly tag: number; readonly children: Entry[] } & { [Name in AttributeName]?: Value };

export interface Unit {
  /** What is declared at file scope. */
  readonly entries: readonly Entry[];
  readonly byOffset: ReadonlyMap<number, Entry>;
}

interface Abbreviation {
  readonly tag: number;
  readonly hasChildren: boolean;
  readonly attributes: { name: AttributeName | undefined; form: number; implicit: bigint | null }[];
}

const DW_FORM_implicit_const = 0x21;

function readAbbreviations(data: Reader): Map<number, Abbreviation> {
  const table = new Map<number, Abbreviation>();
  for (let code = data.uleb(); code !== 0; code = data.uleb()) {
    const abbreviation: Abbreviation = { tag: data.uleb(), hasChildren: data.uint(1) === 1, attributes: [] };
    for (let [key, form] = [data.uleb(), data.uleb()]; key !== 0; [key, form] = [data.uleb(), data.uleb()]) {
      const implicit = form === DW_FORM_implicit_const ? data.leb(true) : null;
      abbreviation.attributes.push({ name: attributeNames[key as keyof typeof attributeNames], form, implicit });
    }
    table.set(code, abbreviation);
  }
  return table;
}

/** How to read each `DW_FORM_*` that a C compiler uses, by its code. */
function formReaders(data: Reader, section: (name: string) => Section, addressSize: number): Map<number, () => Value> {
  const reader = (name: string, at: number): Reader => new Reader(section(name).bytes, data.littleEndian, at);
  const offset = (name: string, from: Reader): number => (section(name).addends?.get(from.at) ?? 0) + from.uint(4);
  const stringIn = (name: string): string => reader(name, offset(".debug_info", data)).text();
  const indexedString = (index: number): string =>
    reader(".debug_str", offset(".debug_str_offsets", reader(".debug_str_offsets", 8 + 4 * index))).text();
  const block = (size: number): null => data.take(size) && null;

  const rows: [forms: number[], read: () => Value][] = [
    [[0x0b, 0x0c, 0x11, 0x29], () => data.uint(1)], // data1, flag, ref1, addrx1
    [[0x05, 0x12, 0x2a], () => data.uint(2)], // data2, ref2, addrx2
    [[0x2b], () => data.uint(3)], // addrx3
    [[0x06, 0x13, 0x17, 0x2c], () => data.uint(4)], // data4, ref4, sec_offset, addrx4
    [[0x07, 0x14], () => data.big(8)], // data8, ref8
    [[0x1e], () => data.big(16)], // data16
    [[0x01], () => data.big(addressSize)], // addr
    [[0x0d], () => data.leb(true)], // sdata
    [[0x0f, 0x15, 0x1b, 0x22, 0x23], () => data.leb(false)], // udata, ref_udata, addrx, loclistx, rnglistx
    [[0x19], () => 1], // flag_present
    [[0x10], () => offset(".debug_info", data)], // ref_addr
    [[0x08], () => data.text()], // string
    [[0x0e], () => stringIn(".debug_str")], // strp
    [[0x1f], () => stringIn(".debug_line_str")], // line_strp
    [[0x1a], () => indexedString(data.uleb())], // strx
    [[0x25], () => indexedString(data.uint(1))], // strx1
    [[0x26], () => indexedString(data.uint(2))], // strx2
    [[0x27], () => indexedString(data.uint(3))], // strx3
    [[0x28], () => indexedString(data.uint(4))], // strx4
    [[0x0a], () => block(data.uint(1))], // block1
    [[0x03], () => block(data.uint(2))], // block2
    [[0x04], () => block(data.uint(4))], // block4
    [[0x09, 0x18], () => block(data.uleb())], // block, exprloc
  ];
  return new Map(rows.flatMap(([forms, read]) => forms.map((form) => [form, read] as const)));
}

/** The debug information in an object file that was compiled from one source file. */
export function readUnit(object: Buffer, littleEndian: boolean): Unit {
  const sections = sectionsOf(object);
  const section = (name: string): Section => {
    const found = sections.get(name);
    if (!found) throw new Error(`it has no ${name} section`);
    return found;
  };
  const data = new Reader(section(".debug_info").bytes, littleEndian);
  const [length, version] = [data.uint(4), data.uint(2)];
  if (length > data.bytes.length || version < 4 || version > 5) throw new Error("it is not 32-bit DWARF 4 or 5");
  const addressSize = data.take(version === 5 ? 6 : 5).readUInt8(version === 5 ? 1 : 4);
  const abbreviations = readAbbreviations(new Reader(section(".debug_abbrev").bytes, littleEndian));
  const forms = formReaders(data, section, addressSize);

  const byOffset = new Map<number, Entry>();
  const roots: Entry[] = [];
  const open = [roots];
  while (data.at < length + 4) {
    const [offset, code] = [data.at, data.uleb()];
    if (code === 0) {
      open.pop();
      continue;
    }
    const abbreviation = abbreviations.get(code);
    if (!abbreviation) throw new Error(`the abbreviation ${code} is not defined`);
    const entry: Entry = { tag: abbreviation.tag, children: [] };
    for (const { name, form, implicit } of abbreviation.attributes) {
      const value = implicit ?? forms.get(form)?.();
      if (value === undefined) throw new Error(`the form 0x${form.toString(16)} is unknown`);
      if (name) entry[name] = value;
    }
    byOffset.set(offset, entry);
    open.at(-1)?.push(entry);
    if (abbreviation.hasChildren) open.push(entry.children);
  }
  return { entries: roots[0]?.children ?? [], byOffset };
}
