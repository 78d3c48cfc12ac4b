// A program or a library as the Linux loader has mapped it. The layouts are those of 64-bit ELF, in elf(5).
import { backend } from "../../backend.ts";
import type { Snapshot } from "../../system/snapshot.ts";
import { hostTarget, systemFunction } from "../../system/symbols.ts";

/** The tags of a dynamic section. */
export const Tag = {
  needed: 1,
  pltSize: 2,
  hash: 4,
  strings: 5,
  symbols: 6,
  rela: 7,
  relaSize: 8,
  stringsSize: 10,
  symbolSize: 11,
  soname: 14,
  plt: 23,
  initArray: 25,
  initArraySize: 27,
  versions: 0x6ffffff0,
  relativeCount: 0x6ffffff9,
  flags1: 0x6ffffffb,
  versionsNeeded: 0x6ffffffe,
} as const;

/** The kinds of a program header. */
export const SegmentKind = { load: 1, dynamic: 2, stack: 0x6474e551, relro: 0x6474e552 } as const;

/** The members of `struct link_map`, in link.h. */
export const LinkMap = { bias: 0, name: 8, dynamic: 16, next: 24 } as const;

export interface Segment {
  readonly kind: number;
  readonly start: number;
  readonly end: number;
  readonly isWritable: boolean;
  readonly isExecutable: boolean;
}

/** A place that the loader fills from a symbol: in the GOT for a call or an address, in data, or with a copy. */
export interface Reference {
  readonly kind: "call" | "address" | "data" | "copy";
  readonly slot: number;
  readonly addend: number;
  /** The address of the symbol's name. */
  readonly name: number;
  /** The address of the name of the version that is asked of another library, or 0. */
  readonly version: number;
  /** Where this object has the symbol itself, or 0. */
  readonly definition: number;
  readonly isVariable: boolean;
  readonly isWeak: boolean;
}

const relocationKinds: Record<string, Record<number, Reference["kind"]>> = {
  x86_64: { 1: "data", 5: "copy", 6: "address", 7: "call" },
  aarch64: { 257: "data", 1024: "copy", 1025: "address", 1026: "call" },
};

const [RELOCATION_SIZE, SYMBOL_SIZE] = [24, 24];

const dladdr = systemFunction("dladdr", ["pointer", "pointer"], "i32");

export class ElfObject {
  /** The address of its `struct link_map`, which glibc and musl also give out as its handle. */
  readonly map: number;
  readonly path: string;
  /** The names of the libraries that it depends on. */
  readonly needed: readonly string[];
  readonly #memory: Snapshot;
  readonly #bias: number;
  readonly #tags = new Map<number, number>();
  readonly #soname: string | undefined;
  #segments: Segment[] | undefined;

  constructor(memory: Snapshot, map: number) {
    this.map = map;
    this.#memory = memory;
    this.#bias = memory.i64(map + LinkMap.bias);
    const name = memory.i64(map + LinkMap.name);
    this.path = name ? memory.text(name) : "";
    const needed: number[] = [];
    for (let entry = memory.i64(map + LinkMap.dynamic); entry && memory.u32(entry); entry += 16) {
      const tag = memory.u32(entry);
      if (tag === Tag.needed) needed.push(memory.i64(entry + 8));
      else this.#tags.set(tag, memory.i64(entry + 8));
    }
    const [strings, soname] = [this.#table(Tag.strings), this.#tags.get(Tag.soname)];
    this.needed = needed.map((offset) => memory.text(strings + offset));
    this.#soname = soname === undefined ? undefined : memory.text(strings + soname);
  }

  /** Whether this is the library that another object means by `name`. */
  answersTo(name: string): boolean {
    return name === this.#soname || name === this.path || this.path.endsWith(name.replace(/^(.*\/)?/, "/"));
  }

  get segments(): readonly Segment[] {
    this.#segments ??= this.#readSegments();
    return this.#segments;
  }

  segmentAt(address: number, kind: number = SegmentKind.load): Segment | undefined {
    return this.segments.find((segment) => segment.kind === kind && address >= segment.start && address < segment.end);
  }

  references(): Reference[] {
    const memory = this.#memory;
    const kinds = relocationKinds[hostTarget().arch] ?? {};
    const [symbols, strings, versions] = [
      this.#table(Tag.symbols),
      this.#table(Tag.strings),
      this.#table(Tag.versions),
    ];
    const versionNames = this.#versionsNeeded();
    const found: Reference[] = [];
    const readTable = (table: number, size: number, skipped: number): void => {
      for (let entry = table + skipped * RELOCATION_SIZE; entry < table + size; entry += RELOCATION_SIZE) {
        const kind = kinds[memory.u32(entry + 8)];
        const index = kind ? memory.u32(entry + 12) : 0;
        if (!kind || index === 0) continue;
        const symbol = symbols + index * SYMBOL_SIZE;
        // st_info, st_other and st_shndx.
        const about = memory.u32(symbol + 4);
        const type = about & 0xf;
        found.push({
          kind,
          slot: this.#bias + memory.i64(entry),
          addend: memory.i64(entry + 16),
          name: strings + memory.u32(symbol),
          version: (versions && versionNames.get(memory.u16(versions + index * 2) & 0x7fff)) || 0,
          definition: about >>> 16 ? this.#bias + memory.i64(symbol + 8) : 0,
          isVariable: kind !== "call" && type !== /* STT_FUNC */ 2 && type !== /* STT_GNU_IFUNC */ 10,
          isWeak: ((about >> 4) & 0xf) === /* STB_WEAK */ 2,
        });
      }
    };
    // Those that name no symbol come first, and are most of the table.
    readTable(this.#table(Tag.rela), this.#tags.get(Tag.relaSize) ?? 0, this.#tags.get(Tag.relativeCount) ?? 0);
    readTable(this.#table(Tag.plt), this.#tags.get(Tag.pltSize) ?? 0, 0);
    return found;
  }

  /** glibc adds the bias to some of these entries where they lie, and musl to none. */
  #table(tag: number): number {
    const address = this.#tags.get(tag) ?? 0;
    return address && address < this.#bias ? address + this.#bias : address;
  }

  /** The address of each version's name, by its index. */
  #versionsNeeded(): Map<number, number> {
    const memory = this.#memory;
    const following = (entry: number): number => memory.u32(entry + 12) && entry + memory.u32(entry + 12);
    const names = new Map<number, number>();
    for (let file = this.#table(Tag.versionsNeeded); file; file = following(file)) {
      for (let version = file + memory.u32(file + 8); version; version = following(version))
        names.set(memory.u16(version + 6) & 0x7fff, this.#table(Tag.strings) + memory.u32(version + 8));
    }
    return names;
  }

  #readSegments(): Segment[] {
    const memory = this.#memory;
    const info = new BigUint64Array(new ArrayBuffer(32));
    const isKnown = dladdr(memory.i64(this.map + LinkMap.dynamic), backend.addressOf(info)) !== 0;
    const header = isKnown ? Number(info[/* dli_fbase */ 1]) : 0;
    if (!header || memory.u32(header) !== /* "\x7fELF" */ 0x464c457f) return [];
    return Array.from({ length: memory.u16(header + 56) }, (_, index) => {
      const entry = header + memory.i64(header + 32) + index * memory.u16(header + 54);
      const [flags, start] = [memory.u32(entry + 4), this.#bias + memory.i64(entry + 16)];
      const end = start + memory.i64(entry + 40);
      return { kind: memory.u32(entry), start, end, isWritable: (flags & 2) !== 0, isExecutable: (flags & 1) !== 0 };
    });
  }
}
