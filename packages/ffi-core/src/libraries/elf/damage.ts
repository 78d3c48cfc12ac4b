// The loader maps a library's segments without looking at the file's length, and the process dies of SIGBUS on the first
// page that is missing. So a library that was half copied is looked for first, among its dependencies too.
import { environmentVariable } from "../../on-demand.ts";
import { linux } from "../../system/linux.ts";
import { isLoaded } from "../posix-loader.ts";
import { type OpenFile, textIn, withFile } from "./files.ts";
import { ElfHeader, ProgramHeader, SegmentKind, Tag } from "./object.ts";

/** What a whole file says of its dependencies. */
interface Links {
  readonly needed: readonly string[];
  readonly rpath: readonly string[];
  readonly runpath: readonly string[];
}

const noLinks: Links = { needed: [], rpath: [], runpath: [] };

const word = (bytes: Buffer, at: number): number => Number(bytes.readBigUInt64LE(at));

/** Each entry of a table, as its own bytes. */
const entriesOf = (table: Buffer, size: number): Buffer[] =>
  Array.from({ length: Math.floor(table.length / size) }, (_, index) => table.subarray(index * size));

/** A file's links, or what is wrong with it. The loader refuses by itself a file that is not 64-bit ELF. */
function inspect(file: OpenFile): Links | string {
  const header = file.read(0, ElfHeader.sizeof);
  if (header.length < ElfHeader.sizeof || header.toString("latin1", 0, 6) !== "\x7fELF\x02\x01") return noLinks;
  const table = file.read(
    word(header, ElfHeader.e_phoff),
    header.readUInt16LE(ElfHeader.e_phnum) * ProgramHeader.sizeof,
  );
  const segments = entriesOf(table, ProgramHeader.sizeof).map((entry) => ({
    kind: entry.readUInt32LE(ProgramHeader.p_type),
    offset: word(entry, ProgramHeader.p_offset),
    address: word(entry, ProgramHeader.p_vaddr),
    size: word(entry, ProgramHeader.p_filesz),
  }));
  const loaded = segments.filter(({ kind }) => kind === SegmentKind.LOAD);
  const [has, needs] = [file.size(), Math.max(0, ...loaded.map(({ offset, size }) => offset + size))];
  if (has < needs) return `is cut short: it has ${has} bytes, and its segments end at ${needs}`;

  const dynamic = segments.find(({ kind }) => kind === SegmentKind.DYNAMIC);
  if (!dynamic?.size) return noLinks;
  const entries = entriesOf(file.read(dynamic.offset, Math.min(dynamic.size, has)), 16);
  const valuesOf = (tag: number): number[] => entries.filter((it) => word(it, 0) === tag).map((it) => word(it, 8));
  const [strings] = valuesOf(Tag.STRTAB);
  const home = loaded.findLast(({ address }) => strings !== undefined && address <= strings);
  // A copy that set the file's length first has zeros here.
  if (strings === undefined || !home) return "is damaged or not yet written in full: its dynamic section is empty";
  const textsOf = (tag: number): string[] =>
    valuesOf(tag).map((at) => textIn(file.read(strings - home.address + home.offset + at, linux.constants.PATH_MAX)));
  return { needed: textsOf(Tag.NEEDED), rpath: textsOf(Tag.RPATH), runpath: textsOf(Tag.RUNPATH) };
}

function firstOf(paths: readonly string[]): { path: string; found: Links | string } | undefined {
  for (const path of paths) {
    const found = withFile(path, inspect);
    if (found) return { path, found };
  }
  return undefined;
}

/**
 * What is wrong with the file of a library or of a dependency, if anything is. Names are looked for as ld.so(8) says, but
 * not in the system's own folders, where a package manager puts only whole files.
 */
export function damageIn(library: string): string | undefined {
  const fromEnvironment = environmentVariable(linux.searchVariable)?.split(":").filter(Boolean) ?? [];
  const wanted = new Map([[library, { folders: fromEnvironment, inherited: [] as string[] }]]);
  for (const [name, { folders, inherited }] of wanted) {
    const file = firstOf(name.includes("/") ? [name] : folders.map((folder) => `${folder}/${name}`));
    if (!file) continue;
    const { path, found } = file;
    if (typeof found === "string") {
      if (isLoaded(name)) continue;
      return `${name === library ? "" : "its dependency "}${path} ${found}`;
    }
    const origin = path.slice(0, path.lastIndexOf("/"));
    const expanded = (lists: readonly string[]): string[] =>
      lists.flatMap((list) => list.split(":")).map((folder) => folder.replace(/\$(ORIGIN|\{ORIGIN\})/g, () => origin));
    const rpath = found.runpath.length > 0 ? [] : [...expanded(found.rpath), ...inherited];
    const search = { folders: [...rpath, ...fromEnvironment, ...expanded(found.runpath)], inherited: rpath };
    for (const needed of found.needed) if (!wanted.has(needed)) wanted.set(needed, search);
  }
  return undefined;
}
