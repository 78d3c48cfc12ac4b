// The places in a loaded object that the loader has filled from symbols. A library with its dependencies has tens of
// thousands, and this code runs before the engine has optimised it, so it copies whole tables and makes few calls.
import { copyOf, Snapshot } from "../../system/snapshot.ts";
import { hostTarget } from "../../system/symbols.ts";
import { type ElfObject, SymbolType, Tag } from "./object.ts";
import { isSystemVersion } from "./shared-names.ts";

/** A place that the loader fills from a symbol: in the GOT for a call or an address, in data, or with a copy. */
export interface Reference {
  readonly kind: "call" | "address" | "data" | "copy";
  readonly slot: number;
  /** The address that the slot leads to, without the addend. */
  readonly held: number;
  readonly addend: number;
  /** The address of the symbol's name. */
  readonly name: number;
  /** That name, with a character for each byte. */
  readonly spelling: string;
  /** The address of the name of the version that is asked of another library, or 0. */
  readonly version: number;
  /** Where this object has the symbol itself, or 0. */
  readonly definition: number;
  readonly isVariable: boolean;
  readonly isWeak: boolean;
}

/** `asksSystem`: the symbol is asked of the C or C++ library by a version's name. */
export type ReferenceTest = (kind: Reference["kind"], held: number, asksSystem: boolean) => boolean;

interface Version {
  readonly name: number;
  readonly isSystem: boolean;
}

const relocationKinds: Record<string, Record<number, Reference["kind"]>> = {
  x86_64: { 1: "data", 5: "copy", 6: "address", 7: "call" },
  aarch64: { 257: "data", 1024: "copy", 1025: "address", 1026: "call" },
};

/** The size of a relocation, and of a symbol, in bytes and in words of 32 bits. */
const ENTRY_SIZE = 24;
const ENTRY_WORDS = 6;
const HIGH_WORD = 2 ** 32;

function relocationsOf(object: ElfObject): Uint32Array {
  // Relative relocations name no symbol. They come first, and are most of the table.
  const skipped = object.tag(Tag.RELACOUNT) * ENTRY_SIZE;
  const data = new Uint32Array(copyOf(object.table(Tag.RELA) + skipped, object.tag(Tag.RELASZ) - skipped));
  const calls = new Uint32Array(copyOf(object.table(Tag.JMPREL), object.tag(Tag.PLTRELSZ)));
  const all = new Uint32Array(data.length + calls.length);
  all.set(data);
  all.set(calls, data.length);
  return all;
}

/** How many entries of the symbol table the relocations reach. No tag gives the table's length. */
function symbolCount(relocations: Uint32Array): number {
  let last = 0;
  for (let at = 3; at < relocations.length; at += ENTRY_WORDS)
    if ((relocations[at] as number) > last) last = relocations[at] as number;
  return last + 1;
}

/** The table of strings from an offset on, with a character for each byte. */
const stringsFrom = (object: ElfObject, offset: number): string =>
  Buffer.from(copyOf(object.table(Tag.STRTAB) + offset, object.tag(Tag.STRSZ) - offset)).toString("latin1");

const stringAt = (strings: string, offset: number): string => strings.slice(offset, strings.indexOf("\0", offset));

/** The versions that an object asks of other libraries, by their numbers. */
function versionsOf(object: ElfObject): Version[] {
  const { memory } = object;
  const following = (entry: number): number => memory.u32(entry + 12) && entry + memory.u32(entry + 12);
  const offsets: number[] = [];
  let first = Infinity;
  for (let file = object.table(Tag.VERNEED); file; file = following(file)) {
    for (let version = file + memory.u32(file + 8); version; version = following(version)) {
      const offset = memory.u32(version + 8);
      offsets[memory.u16(version + 6) & 0x7fff] = offset;
      if (offset < first) first = offset;
    }
  }
  if (offsets.length === 0) return [];
  // Linkers put the names of versions at the end of the string table, so little is copied.
  const strings = stringsFrom(object, first);
  const names = object.table(Tag.STRTAB);
  return offsets.map((offset) => ({
    name: names + offset,
    isSystem: isSystemVersion(stringAt(strings, offset - first)),
  }));
}

/** Shows `visit` the references that `isWanted` accepts. */
export function visitReferences(
  object: ElfObject,
  isWanted: ReferenceTest,
  visit: (reference: Reference) => void,
): void {
  const words = relocationsOf(object);
  if (words.length === 0) return;
  const { bias } = object;
  const count = symbolCount(words);
  const [names, versionTable] = [object.table(Tag.STRTAB), object.table(Tag.VERSYM)];
  const versions = versionsOf(object);
  const versionNumbers = new Uint16Array(versionTable ? copyOf(versionTable, count * 2) : new ArrayBuffer(count * 2));
  const kinds = relocationKinds[hostTarget().arch] ?? {};
  const slots = new Snapshot();
  let symbols: Uint32Array | undefined;
  let strings: string | undefined;
  for (let at = 0; at < words.length; at += ENTRY_WORDS) {
    const kind = kinds[words[at + 2] as number];
    const index = words[at + 3] as number;
    if (!kind || index === 0) continue;
    const slot = bias + (words[at] as number) + (words[at + 1] as number) * HIGH_WORD;
    const addend = (words[at + 4] as number) + ((words[at + 5] as number) | 0) * HIGH_WORD;
    const held = kind === "copy" ? slot : slots.i64(slot) - addend;
    const version = versions[(versionNumbers[index] as number) & 0x7fff];
    if (!isWanted(kind, held, version?.isSystem === true)) continue;
    symbols ??= new Uint32Array(copyOf(object.table(Tag.SYMTAB), count * ENTRY_SIZE));
    strings ??= stringsFrom(object, 0);
    const symbol = index * ENTRY_WORDS;
    const name = symbols[symbol] as number;
    // st_info, st_other and st_shndx.
    const about = symbols[symbol + 1] as number;
    const type = about & 0xf;
    visit({
      kind,
      slot,
      held,
      addend,
      name: names + name,
      spelling: stringAt(strings, name),
      version: version?.name ?? 0,
      definition:
        about >>> 16 ? bias + (symbols[symbol + 2] as number) + (symbols[symbol + 3] as number) * HIGH_WORD : 0,
      isVariable: kind !== "call" && type !== SymbolType.FUNC && type !== SymbolType.GNU_IFUNC,
      isWeak: ((about >> 4) & 0xf) === /* STB_WEAK */ 2,
    });
  }
}

export function referencesOf(object: ElfObject, isWanted: ReferenceTest): Reference[] {
  const found: Reference[] = [];
  visitReferences(object, isWanted, (reference) => found.push(reference));
  return found;
}
