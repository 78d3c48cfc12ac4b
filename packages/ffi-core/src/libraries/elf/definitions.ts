// What a loaded object's table of symbols says of a name: whether it is a function, and how large it is.
import { Snapshot } from "../../system/snapshot.ts";
import type { ModuleHandle } from "../../system/system.ts";
import type { Definition } from "../loader.ts";
import { ElfObject, ElfSymbol, SymbolType, Tag } from "./object.ts";
import { LoadedObjects } from "./process.ts";

const kinds: Record<number, Definition["kind"]> = {
  [SymbolType.OBJECT]: "variable",
  [SymbolType.TLS]: "variable",
  [SymbolType.FUNC]: "function",
  [SymbolType.GNU_IFUNC]: "function",
};

/** The indexes of the symbols that share a name's bucket in a `DT_GNU_HASH` table. */
function inGnuBucket(memory: Snapshot, table: number, name: Uint8Array): number[] {
  const hash = name.reduce((hash, byte) => (hash * 33 + byte) >>> 0, 5381);
  const [bucketCount, firstHashed, filterWords] = [memory.u32(table), memory.u32(table + 4), memory.u32(table + 8)];
  const buckets = table + 16 + filterWords * 8;
  const indexes: number[] = [];
  for (let index = memory.u32(buckets + (hash % bucketCount) * 4); index !== 0; index++) {
    // Each symbol's hash, whose lowest bit marks the last of a bucket.
    const stored = memory.u32(buckets + (bucketCount + index - firstHashed) * 4);
    if (stored >>> 1 === hash >>> 1) indexes.push(index);
    if (stored & 1) break;
  }
  return indexes;
}

/** The same in a `DT_HASH` table. */
function inBucket(memory: Snapshot, table: number, name: Uint8Array): number[] {
  const hash = name.reduce((hash, byte) => {
    const next = (hash << 4) + byte;
    return (next ^ ((next >>> 24) & 0xf0)) & 0x0fffffff;
  }, 0);
  const bucketCount = memory.u32(table);
  const entry = (at: number): number => memory.u32(table + 8 + at * 4);
  const indexes: number[] = [];
  for (let index = entry(hash % bucketCount); index > 0; index = entry(bucketCount + index)) indexes.push(index);
  return indexes;
}

function definitionIn(object: ElfObject, name: string, address: number): Definition | undefined {
  const { memory } = object;
  const [gnuTable, table] = [object.table(Tag.GNU_HASH), object.table(Tag.HASH)];
  if (!gnuTable && !table) return undefined;
  const named = (gnuTable ? inGnuBucket : inBucket)(memory, gnuTable || table, Buffer.from(name))
    .map((index) => object.table(Tag.SYMTAB) + index * ElfSymbol.sizeof)
    .filter((symbol) => memory.u16(symbol + ElfSymbol.st_shndx) !== 0)
    .filter((symbol) => object.string(memory.u32(symbol + ElfSymbol.st_name)) === name);
  // A name may have several versions. The value of an indirect function or of a thread's variable is not its address.
  const symbol = named.find((each) => object.bias + memory.i64(each + ElfSymbol.st_value) === address) ?? named[0];
  const kind = symbol && kinds[memory.u8(symbol + ElfSymbol.st_info) & 0xf];
  return kind ? { kind, size: memory.i64(symbol + ElfSymbol.st_size) } : undefined;
}

/** Describes the symbols that are found through a library, which may belong to its dependencies. */
export function definitionsThrough(handle: ModuleHandle): (name: string, address: number) => Definition | undefined {
  const library = new ElfObject(Number(handle), new Snapshot());
  const owners = [library];
  return (name, address) => {
    const owner = owners.find((object) => object.holds(address)) ?? new LoadedObjects().ownerOf(address);
    if (owner && !owners.includes(owner)) owners.push(owner);
    // A thread's variable lies in no object.
    return definitionIn(owner ?? library, name, address);
  };
}
