// A program or a library as the Linux loader has mapped it. The layouts are those of 64-bit ELF, in elf(5).
import { backend } from "../../backend.ts";
import { once } from "../../once.ts";
import { copyOf, PAGE, Snapshot } from "../../system/snapshot.ts";
import { hostTarget, systemFunction } from "../../system/symbols.ts";
import { isSystemVersion } from "./shared-names.ts";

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
  gnuHash: 0x6ffffef5,
  versions: 0x6ffffff0,
  relativeCount: 0x6ffffff9,
  flags1: 0x6ffffffb,
  versionsNeeded: 0x6ffffffe,
} as const;

/** The kinds of a program header. */
export const SegmentKind = { load: 1, dynamic: 2, stack: 0x6474e551, relro: 0x6474e552 } as const;

/** The members of `struct link_map`, in link.h. */
export const LinkMap = { bias: 0, name: 8, dynamic: 16, next: 24 } as const;

interface Span {
  readonly start: number;
  readonly end: number;
}

interface Segment extends Span {
  readonly kind: number;
  readonly isWritable: boolean;
  readonly isExecutable: boolean;
}

/** A place that the loader fills from a symbol: in the GOT for a call or an address, in data, or with a copy. */
export interface Reference {
  readonly kind: "call" | "address" | "data" | "copy";
  readonly slot: number;
  /** The address that the slot leads to, without the addend. */
  readonly held: number;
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

type Relocation = Pick<Reference, "kind" | "slot" | "held" | "addend">;

interface Version {
  readonly name: number;
  readonly isSystem: boolean;
}

const relocationKinds: Record<string, Record<number, Reference["kind"]>> = {
  x86_64: { 1: "data", 5: "copy", 6: "address", 7: "call" },
  aarch64: { 257: "data", 1024: "copy", 1025: "address", 1026: "call" },
};

const [RELOCATION_SIZE, SYMBOL_SIZE] = [24, 24];
const MAGIC = /* "\x7fELF" */ 0x464c457f;

const dladdr = systemFunction("dladdr", ["pointer", "pointer"], "i32");

export class ElfObject {
  /** The address of its `struct link_map`, which glibc and musl also give out as its handle. */
  readonly map: number;
  /** For the parts of it that never change. Each is read when it is first needed, since most objects never are. */
  readonly #memory = new Snapshot();

  readonly #dynamic = once(() => {
    const memory = this.#memory;
    const tags = new Map<number, number>();
    const needed: number[] = [];
    for (let entry = memory.i64(this.map + LinkMap.dynamic); entry && memory.u32(entry); entry += 16) {
      const tag = memory.u32(entry);
      if (tag === Tag.needed) needed.push(memory.i64(entry + 8));
      else tags.set(tag, memory.i64(entry + 8));
    }
    return { tags, needed, bias: memory.i64(this.map + LinkMap.bias) };
  });

  readonly #path = once(() => {
    const name = this.#memory.i64(this.map + LinkMap.name);
    return name ? this.#memory.text(name) : "";
  });

  readonly #soname = once(() => this.#string(this.#tag(Tag.soname)));
  readonly #versions = once(() => this.#readVersions());
  #segments: Segment[] | undefined;
  #span: Span | undefined;

  constructor(map: number) {
    this.map = map;
  }

  get path(): string {
    return this.#path();
  }

  /** The names of the libraries that it depends on. */
  get needed(): string[] {
    return this.#dynamic().needed.map((offset) => this.#string(offset));
  }

  /** Whether this is the library that another object means by `name`. */
  answersTo(name: string): boolean {
    const { path } = this;
    return name === path || path.endsWith(`/${name.slice(name.lastIndexOf("/") + 1)}`) || name === this.#soname();
  }

  get segments(): readonly Segment[] {
    this.#segments ??= this.#readSegments();
    return this.#segments;
  }

  /** Whether an address lies between the start of its first segment and the end of its last. */
  holds(address: number): boolean {
    if (!this.#span) {
      const mapped = this.segments.filter(({ kind }) => kind === SegmentKind.load);
      this.#span = { start: mapped[0]?.start ?? 0, end: mapped.at(-1)?.end ?? 0 };
    }
    return address >= this.#span.start && address < this.#span.end;
  }

  segmentAt(address: number, kind: number = SegmentKind.load): Segment | undefined {
    return this.segments.find((segment) => segment.kind === kind && address >= segment.start && address < segment.end);
  }

  /** Whether the symbol at an index is asked of the C or C++ library by a version's name. */
  asksSystem(index: number): boolean {
    return this.#versionOf(index)?.isSystem === true;
  }

  /** The references that `isWanted` accepts. A large library has a hundred thousand, so little is read of the others. */
  references(isWanted: (kind: Reference["kind"], held: number, index: number) => boolean): Reference[] {
    const bias = this.#bias;
    const slots = new Snapshot();
    const kinds = relocationKinds[hostTarget().arch] ?? {};
    const found: Reference[] = [];
    for (const words of this.#relocationTables()) {
      for (let at = 0; at < words.length; at += RELOCATION_SIZE / 4) {
        const kind = kinds[words[at + 2] as number];
        const index = words[at + 3] as number;
        if (!kind || index === 0) continue;
        const slot = bias + (words[at] as number) + (words[at + 1] as number) * 2 ** 32;
        const addend = (words[at + 4] as number) + ((words[at + 5] as number) | 0) * 2 ** 32;
        const held = kind === "copy" ? slot : slots.i64(slot) - addend;
        if (isWanted(kind, held, index)) found.push(this.#withSymbol(index, { kind, slot, held, addend }));
      }
    }
    return found;
  }

  #relocationTables(): Uint32Array[] {
    // Those that name no symbol come first, and are most of the table.
    const skipped = this.#tag(Tag.relativeCount) * RELOCATION_SIZE;
    return [
      new Uint32Array(copyOf(this.#table(Tag.rela) + skipped, this.#tag(Tag.relaSize) - skipped)),
      new Uint32Array(copyOf(this.#table(Tag.plt), this.#tag(Tag.pltSize))),
    ];
  }

  #withSymbol(index: number, { kind, slot, held, addend }: Relocation): Reference {
    const memory = this.#memory;
    const symbol = this.#table(Tag.symbols) + index * SYMBOL_SIZE;
    // st_info, st_other and st_shndx.
    const about = memory.u32(symbol + 4);
    const type = about & 0xf;
    return {
      kind,
      slot,
      held,
      addend,
      version: this.#versionOf(index)?.name ?? 0,
      name: this.#table(Tag.strings) + memory.u32(symbol),
      definition: about >>> 16 ? this.#bias + memory.i64(symbol + 8) : 0,
      isVariable: kind !== "call" && type !== /* STT_FUNC */ 2 && type !== /* STT_GNU_IFUNC */ 10,
      isWeak: ((about >> 4) & 0xf) === /* STB_WEAK */ 2,
    };
  }

  get #bias(): number {
    return this.#dynamic().bias;
  }

  #tag(tag: number): number {
    return this.#dynamic().tags.get(tag) ?? 0;
  }

  #string(offset: number): string {
    return offset ? this.#memory.text(this.#table(Tag.strings) + offset) : "";
  }

  /** glibc adds the bias to some of these entries where they lie, and musl to none. */
  #table(tag: number): number {
    const address = this.#tag(tag);
    return address && address < this.#bias ? address + this.#bias : address;
  }

  /** The version that is asked of another library for the symbol at an index. */
  #versionOf(index: number): Version | undefined {
    const table = this.#table(Tag.versions);
    return table ? this.#versions()[this.#memory.u16(table + index * 2) & 0x7fff] : undefined;
  }

  #readVersions(): Version[] {
    const memory = this.#memory;
    const following = (entry: number): number => memory.u32(entry + 12) && entry + memory.u32(entry + 12);
    const needed: Version[] = [];
    for (let file = this.#table(Tag.versionsNeeded); file; file = following(file)) {
      for (let version = file + memory.u32(file + 8); version; version = following(version)) {
        const name = this.#table(Tag.strings) + memory.u32(version + 8);
        needed[memory.u16(version + 6) & 0x7fff] = { name, isSystem: isSystemVersion(memory.text(name)) };
      }
    }
    return needed;
  }

  /** The file's header, or 0. It nearly always shares a page with the first table; `dladdr` reads every symbol. */
  #header(): number {
    const first = Math.min(...[Tag.hash, Tag.gnuHash, Tag.symbols].map((tag) => this.#table(tag) || Infinity));
    const page = first - (first % PAGE);
    if (page && this.#memory.u32(page) === MAGIC) return page;
    const info = new BigUint64Array(new ArrayBuffer(32));
    const isKnown = dladdr(this.#memory.i64(this.map + LinkMap.dynamic), backend.addressOf(info)) !== 0;
    const base = isKnown ? Number(info[/* dli_fbase */ 1]) : 0;
    return base && this.#memory.u32(base) === MAGIC ? base : 0;
  }

  #readSegments(): Segment[] {
    const memory = this.#memory;
    const header = this.#header();
    if (!header) return [];
    return Array.from({ length: memory.u16(header + 56) }, (_, index) => {
      const entry = header + memory.i64(header + 32) + index * memory.u16(header + 54);
      const [flags, start] = [memory.u32(entry + 4), this.#bias + memory.i64(entry + 16)];
      const end = start + memory.i64(entry + 40);
      return { kind: memory.u32(entry), start, end, isWritable: (flags & 2) !== 0, isExecutable: (flags & 1) !== 0 };
    });
  }
}
