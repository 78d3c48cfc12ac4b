// A program or a library as the Linux loader has mapped it. The layouts are those of 64-bit ELF, in elf(5).
import { PAGE_SIZE } from "@offsetof/layout-core/codec/bytes";
import { backend } from "../../backend.ts";
import type { Snapshot } from "../../system/snapshot.ts";
import { systemFunction } from "../../system/symbols.ts";

/** The tags of a dynamic section, as elf.h names them after `DT_`. */
export const Tag = {
  NEEDED: 1,
  PLTRELSZ: 2,
  HASH: 4,
  STRTAB: 5,
  SYMTAB: 6,
  RELA: 7,
  RELASZ: 8,
  STRSZ: 10,
  SYMENT: 11,
  SONAME: 14,
  RPATH: 15,
  JMPREL: 23,
  INIT_ARRAY: 25,
  FINI_ARRAY: 26,
  INIT_ARRAYSZ: 27,
  FINI_ARRAYSZ: 28,
  RUNPATH: 29,
  GNU_HASH: 0x6ffffef5,
  VERSYM: 0x6ffffff0,
  RELACOUNT: 0x6ffffff9,
  FLAGS_1: 0x6ffffffb,
  VERNEED: 0x6ffffffe,
} as const;

/** The kinds of a program header, as elf.h names them after `PT_`. */
export const SegmentKind = { LOAD: 1, DYNAMIC: 2, GNU_STACK: 0x6474e551, GNU_RELRO: 0x6474e552 } as const;

/** The kinds of a symbol, as elf.h names them after `STT_`. */
export const SymbolType = { OBJECT: 1, FUNC: 2, TLS: 6, GNU_IFUNC: 10 } as const;

/** Offsets in `Elf64_Ehdr`, `Elf64_Phdr` and `Elf64_Sym`. */
export const ElfHeader = { e_phoff: 32, e_phnum: 56, sizeof: 64 } as const;
export const ProgramHeader = {
  p_type: 0,
  p_flags: 4,
  p_offset: 8,
  p_vaddr: 16,
  p_filesz: 32,
  p_memsz: 40,
  sizeof: 56,
} as const;
export const ElfSymbol = { st_name: 0, st_info: 4, st_shndx: 6, st_value: 8, st_size: 16, sizeof: 24 } as const;

/** Offsets in `Dl_info`. */
export const DlInfo = { dli_fbase: 8, sizeof: 32 } as const;

/** Offsets in `struct link_map`. */
export const LinkMap = { l_addr: 0, l_name: 8, l_ld: 16, l_next: 24 } as const;

export interface Span {
  readonly start: number;
  readonly end: number;
}

interface Segment extends Span {
  readonly kind: number;
  readonly isWritable: boolean;
  readonly isExecutable: boolean;
}

interface Dynamic {
  readonly tags: ReadonlyMap<number, number>;
  readonly needed: readonly number[];
  readonly bias: number;
}

const MAGIC = /* "\x7fELF" */ 0x464c457f;

const dladdr = systemFunction("dladdr");

export const fileOf = (path: string): string => path.slice(path.lastIndexOf("/") + 1);

export class ElfObject {
  /** The address of its `struct link_map`, which glibc and musl also give out as its handle. */
  readonly map: number;
  /** A cache for reading its constant tables. Each is read on first use, since most objects are never looked into. */
  readonly memory: Snapshot;

  #dynamic: Dynamic | undefined;
  #path: string | undefined;
  #file: string | undefined;
  #soname: string | undefined;
  #segments: Segment[] | undefined;
  #span: Span | undefined;

  constructor(map: number, memory: Snapshot) {
    this.map = map;
    this.memory = memory;
  }

  get path(): string {
    if (this.#path === undefined) {
      const name = this.memory.i64(this.map + LinkMap.l_name);
      this.#path = name ? this.memory.text(name) : "";
    }
    return this.#path;
  }

  /** The names of the libraries that it depends on. */
  get needed(): string[] {
    return (this.#dynamic ?? this.#readDynamic()).needed.map((offset) => this.string(offset));
  }

  /** Whether this is the library that another object means by `name`, whose last part is `file`. */
  answersTo(name: string, file: string): boolean {
    this.#file ??= fileOf(this.path);
    if (file === this.#file) return true;
    this.#soname ??= this.string(this.tag(Tag.SONAME));
    return name === this.#soname;
  }

  /** Its `PT_LOAD` segments, and `PT_GNU_RELRO`, which the loader makes read-only after relocation. */
  get segments(): readonly Segment[] {
    this.#segments ??= this.#readSegments();
    return this.#segments;
  }

  /** From the start of its first segment to the end of its last. */
  get span(): Span {
    if (!this.#span) {
      const mapped = this.segments.filter(({ kind }) => kind === SegmentKind.LOAD);
      this.#span = { start: mapped[0]?.start ?? 0, end: mapped.at(-1)?.end ?? 0 };
    }
    return this.#span;
  }

  holds(address: number): boolean {
    const { start, end } = this.#span ?? this.span;
    return address >= start && address < end;
  }

  segmentAt(address: number, kind: number = SegmentKind.LOAD): Segment | undefined {
    return this.segments.find((segment) => segment.kind === kind && address >= segment.start && address < segment.end);
  }

  /** What the loader has added to the addresses in its file. */
  get bias(): number {
    return (this.#dynamic ?? this.#readDynamic()).bias;
  }

  /** The value of an entry of its dynamic section, or 0. */
  tag(tag: number): number {
    return (this.#dynamic ?? this.#readDynamic()).tags.get(tag) ?? 0;
  }

  /** The text at an offset in its table of strings. */
  string(offset: number): string {
    return offset ? this.memory.text(this.table(Tag.STRTAB) + offset) : "";
  }

  /** Where a table is, or 0. glibc adds the bias to some of these entries where they lie, and musl to none. */
  table(tag: number): number {
    const address = this.tag(tag);
    return address && address < this.bias ? address + this.bias : address;
  }

  #readDynamic(): Dynamic {
    const { memory } = this;
    const tags = new Map<number, number>();
    const needed: number[] = [];
    for (let entry = memory.i64(this.map + LinkMap.l_ld); entry; entry += 16) {
      const tag = memory.u32(entry);
      if (tag === 0) break;
      if (tag === Tag.NEEDED) needed.push(memory.i64(entry + 8));
      else tags.set(tag, memory.i64(entry + 8));
    }
    this.#dynamic = { tags, needed, bias: memory.i64(this.map + LinkMap.l_addr) };
    return this.#dynamic;
  }

  /**
   * The address of its ELF header, or 0. That is nearly always on the page of its first table, which saves a slow
   * `dladdr`.
   */
  #header(): number {
    const tableOf = (tag: number): number => this.table(tag) || Infinity;
    const first = Math.min(tableOf(Tag.HASH), tableOf(Tag.GNU_HASH), tableOf(Tag.SYMTAB));
    const page = first - (first % PAGE_SIZE);
    if (page && this.memory.u32(page) === MAGIC) return page;
    const info = new BigUint64Array(new ArrayBuffer(DlInfo.sizeof));
    const isKnown = dladdr(this.memory.i64(this.map + LinkMap.l_ld), backend.addressOf(info)) !== 0;
    const base = isKnown ? Number(info[DlInfo.dli_fbase / 8]) : 0;
    return base && this.memory.u32(base) === MAGIC ? base : 0;
  }

  #readSegments(): Segment[] {
    const { memory } = this;
    const header = this.#header();
    if (!header) return [];
    const { bias } = this;
    const segments: Segment[] = [];
    for (
      let left = memory.u16(header + ElfHeader.e_phnum), entry = header + memory.i64(header + ElfHeader.e_phoff);
      left > 0;
      left--, entry += ProgramHeader.sizeof
    ) {
      const kind = memory.u32(entry);
      if (kind !== SegmentKind.LOAD && kind !== SegmentKind.GNU_RELRO) continue;
      const flags = memory.u32(entry + ProgramHeader.p_flags);
      const start = bias + memory.i64(entry + ProgramHeader.p_vaddr);
      const end = start + memory.i64(entry + ProgramHeader.p_memsz);
      segments.push({ kind, start, end, isWritable: (flags & 2) !== 0, isExecutable: (flags & 1) !== 0 });
    }
    return segments;
  }
}
