// A library with no code, as bytes: it only names other libraries, or a function to run when it loads.
import { alignUp } from "@offsetof/layout-core/layout/extent";
import { hostTarget } from "../../system/symbols.ts";
import { SegmentKind, Tag } from "./object.ts";

/** Where each part starts. The first symbol, which ELF reserves, is all zeros. */
const At = { segments: 64, hash: 232, symbol: 256, constructor: 304, dynamic: 312, strings: 504 } as const;

/** Its one symbol. No loader finds that until a value is written at `valueAt`, an offset in the loaded library. */
export const STUB_SYMBOL = { name: "offsetof_routine", valueAt: At.symbol + 24 + 8 } as const;

/** `DF_1_INITFIRST`: glibc runs this library's constructors before those of all that was loaded with it. */
const INIT_FIRST = 0x20;

/** The file of a library that depends on at most two others, and whose constructor, unless it is 0, is at `onLoad`. */
export function stubLibrary(needed: readonly string[], onLoad: number): Uint8Array {
  const encoder = new TextEncoder();
  const names = [STUB_SYMBOL.name, ...needed].map((name) => encoder.encode(`\0${name}`));
  const stringsSize = names.reduce((size, name) => size + name.length, 1);
  const bytes = new Uint8Array(new ArrayBuffer(alignUp(At.strings + stringsSize, 8)));
  const words = new Uint32Array(bytes.buffer);
  const put = (at: number, ...values: number[]): void => {
    values.forEach((value, index) => {
      words[at / 4 + index * 2] = value;
      words[at / 4 + index * 2 + 1] = value / 2 ** 32;
    });
  };

  // A 64-bit little-endian shared object, with three program headers of 56 bytes.
  const machine = hostTarget().arch === "x86_64" ? 62 : 183;
  words.set([0x464c457f, 0x010102, 0, 0, (machine << 16) | 3, 1, 0, 0, At.segments, 0, 0, 0, 0, (56 << 16) | 64, 3]);
  const segments = [
    [SegmentKind.LOAD, 0, bytes.length, 2 ** 16],
    [SegmentKind.DYNAMIC, At.dynamic, At.strings - At.dynamic, 8],
    // Without this one, glibc would make every thread's stack executable.
    [SegmentKind.GNU_STACK, 0, 0, 16],
  ] as const;
  segments.forEach(([kind, start, size, align], index) => {
    put(At.segments + index * 56, kind + /* readable, writable */ 6 * 2 ** 32, start, start, start, size, size, align);
  });
  words.set([/* buckets */ 1, /* symbols */ 2, /* the bucket's first symbol */ 1], At.hash / 4);
  words.set([/* its name */ 1, /* a global function */ 0x12 | /* in some section */ (1 << 16)], (At.symbol + 24) / 4);
  put(At.constructor, onLoad);

  const dynamic = [Tag.HASH, At.hash, Tag.SYMTAB, At.symbol, Tag.SYMENT, 24];
  dynamic.push(Tag.STRTAB, At.strings, Tag.STRSZ, stringsSize);
  if (onLoad) dynamic.push(Tag.INIT_ARRAY, At.constructor, Tag.INIT_ARRAYSZ, 8, Tag.FLAGS_1, INIT_FIRST);
  let offset = 0;
  for (const name of names) {
    bytes.set(name, At.strings + offset);
    if (offset > 0) dynamic.push(Tag.NEEDED, offset + 1);
    offset += name.length;
  }
  put(At.dynamic, ...dynamic);
  return bytes;
}
