// Finds the debug sections of an object file: ELF, COFF, 64-bit Mach-O or WebAssembly.
import { inflateSync } from "node:zlib";
import { Reader } from "./reader.ts";

export interface Section {
  readonly bytes: Buffer;
  /** What a linker would add to the offset that is stored at a place. Only ELF leaves these unfinished. */
  readonly addends?: ReadonlyMap<number, number>;
}
type Sections = [name: string, section: Section][];

const [SHT_RELA, SHT_REL, SHF_COMPRESSED] = [4, 9, 0x800];

function elfSections(bytes: Buffer): Sections {
  const word = bytes[4] === 2 ? 8 : 4;
  const file = new Reader(bytes, bytes[5] === 1);
  const tableAt = file.from(24 + 2 * word).uint(word);
  const counts = file.from(34 + 3 * word);
  const [entrySize, count, namesIndex] = [counts.uint(2), counts.uint(2), counts.uint(2)];
  const headers = Array.from({ length: count }, (_, index) => {
    const at = file.from(tableAt + index * entrySize);
    const [name, type, flags] = [at.uint(4), at.uint(4), at.uint(word)];
    at.take(word);
    return { name, type, flags, start: at.uint(word), size: at.uint(word), link: at.uint(4), info: at.uint(4) };
  });

  const addendsOf = (index: number): Map<number, number> => {
    const addends = new Map<number, number>();
    for (const { type, info, start, size, link } of headers) {
      if ((type !== SHT_RELA && type !== SHT_REL) || info !== index) continue;
      for (const at = file.from(start); at.at < start + size; ) {
        const place = at.uint(word);
        const symbol = Number(at.big(word) >> (word === 8 ? 32n : 8n));
        const value = file.from((headers[link]?.start ?? 0) + symbol * (8 + 2 * word) + word).uint(word);
        addends.set(place, value + (type === SHT_RELA ? at.uint(word) : 0));
      }
    }
    return addends;
  };

  return headers.flatMap(({ name: nameAt, flags, start, size }, index): Sections => {
    const name = file.from((headers[namesIndex]?.start ?? 0) + nameAt).text();
    if (!name.startsWith(".debug_")) return [];
    const stored = file.from(start).take(size);
    const content = flags & SHF_COMPRESSED ? inflateSync(stored.subarray(3 * word)) : stored;
    return [[name, { bytes: content, addends: addendsOf(index) }]];
  });
}

function coffSections(bytes: Buffer): Sections {
  const file = new Reader(bytes, true);
  const stringsAt = file.from(8).uint(4) + 18 * file.from(12).uint(4);
  return Array.from({ length: file.from(2).uint(2) }, (_, index) => {
    const at = file.from(20 + 40 * index);
    const short = at.text(8);
    const name = short.startsWith("/") ? file.from(stringsAt + Number(short.slice(1))).text() : short;
    at.take(8);
    const [size, start] = [at.uint(4), at.uint(4)];
    return [name, { bytes: bytes.subarray(start, start + size) }];
  });
}

const LC_SEGMENT_64 = 0x19;

function machOSections(bytes: Buffer): Sections {
  const file = new Reader(bytes, true);
  let command = 32;
  while (file.from(command).uint(4) !== LC_SEGMENT_64) command += file.from(command + 4).uint(4);
  return Array.from({ length: file.from(command + 64).uint(4) }, (_, index) => {
    const at = file.from(command + 72 + 80 * index);
    const name = at.text(16).replace(/^__/, ".").replace(/offs$/, "offsets");
    at.take(24);
    const [size, start] = [at.uint(8), at.uint(4)];
    return [name, { bytes: bytes.subarray(start, start + size) }];
  });
}

function wasmSections(bytes: Buffer): Sections {
  const sections: Sections = [];
  for (const file = new Reader(bytes, true, 8); file.at < bytes.length; ) {
    const isCustom = file.uint(1) === 0;
    const body = new Reader(file.take(file.uleb()), true);
    if (isCustom) sections.push([body.text(body.uleb()), { bytes: body.bytes.subarray(body.at) }]);
  }
  return sections;
}

const formats: Readonly<Record<string, (bytes: Buffer) => Sections>> = {
  "7f454c46": elfSections,
  cffaedfe: machOSections,
  "0061736d": wasmSections,
};

/** An object file's sections, under their ELF names. COFF has no magic number, so it is what remains. */
export function sectionsOf(object: Buffer): ReadonlyMap<string, Section> {
  return new Map((formats[object.toString("hex", 0, 4)] ?? coffSections)(object));
}
