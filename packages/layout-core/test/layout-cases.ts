// Layouts that show one rule each. An answer reads "size/align" and then each member's bit offset.
// The toolchain's tests have the compilers confirm every answer that they can judge.
import { c } from "../src/index.ts";

const struct = (members, options = {}) => c.struct("S", members, options);
const union = (members, options = {}) => c.union("U", members, options);
const gap = (type, bits) => c.member(type, { bits, anonymous: true });
const aligned = (type, align) => c.typedef("Aligned", type, { align });

export const columns = {
  gcc: "x86_64-linux-gnu",
  clang: "aarch64-apple-darwin",
  mingw: "x86_64-windows-gnu",
  msvc: "x86_64-windows-msvc",
  i686: "i686-linux-gnu",
  arm: "aarch64-linux-gnu",
  s390x: "s390x-linux-gnu",
  msvc32: "i686-windows-msvc",
  msvcArm: "aarch64-windows-msvc",
};

export const layoutCases = [
  {
    rule: "a change of type opens a unit on Windows",
    type: struct({ a: c.bits(c.uchar, 3), b: c.bits(c.uint, 4), d: c.uchar }),
    answers: { gcc: "4/4 0 3 8", clang: "4/4 0 3 8", mingw: "12/4 0 32 64", msvc: "12/4 0 32 64" },
  },
  {
    rule: "a bit-field does not cross its type's unit",
    type: struct({ a: c.bits(c.ushort, 11), b: c.bits(c.ushort, 9) }),
    answers: { gcc: "4/2 0 16", clang: "4/2 0 16", mingw: "4/2 0 16", msvc: "4/2 0 16" },
  },
  {
    rule: "it crosses under #pragma pack, but not on Windows",
    type: struct({ a: c.bits(c.uint, 27), b: c.bits(c.uint, 9) }, { pack: 4 }),
    answers: { gcc: "8/4 0 27", clang: "8/4 0 27", mingw: "8/4 0 32", msvc: "8/4 0 32" },
  },
  {
    rule: "a long long unit starts at any 4 bytes on i686 Linux",
    type: struct({ a: c.int, b: c.bits(c.i64, 50) }),
    answers: { gcc: "16/8 0 64", i686: "12/4 0 32", msvc32: "16/8 0 64" },
  },
  {
    rule: "zero width after a whole member",
    type: struct({ a: c.u8, _: c.bits(c.i64, 0), b: c.u8 }),
    answers: { gcc: "9/1 0 64", clang: "9/1 0 64", mingw: "2/1 0 8", msvc: "2/1 0 8", arm: "16/8 0 64" },
  },
  {
    rule: "zero width after a bit-field, under packing",
    type: struct({ a: c.bits(c.u8, 5), _: c.bits(c.i64, 0), b: c.u8 }, { pack: 2 }),
    answers: { gcc: "9/1 0 64", clang: "9/1 0 64", mingw: "4/2 0 16", msvc: "4/2 0 16", arm: "16/8 0 64" },
  },
  {
    rule: "an unnamed bit-field aligns its record on Arm and Windows",
    type: struct({ a: c.u8, _: gap(c.u64, 6) }),
    answers: { gcc: "2/1 0", clang: "2/1 0", arm: "8/8 0", msvc: "16/8 0" },
  },
  {
    rule: "a bit-field in a packed union",
    type: union({ a: c.bits(c.u64, 19) }, { packed: true }),
    answers: { gcc: "3/1 0", clang: "3/1 0", mingw: "3/1 0", msvc: "8/1 0" },
  },
  {
    rule: "a bit-field does not align a union on MSVC",
    type: union({ a: c.bits(c.u64, 19), b: c.u16 }),
    answers: { gcc: "8/8 0 0", mingw: "8/8 0 0", msvc: "8/2 0 0" },
  },
  {
    rule: "the packed attribute under #pragma pack",
    type: struct({ a: c.u8, b: c.bits(c.u64, 5) }, { packed: true, pack: 4 }),
    answers: { gcc: "4/4 0 8", clang: "4/4 0 8", mingw: "9/1 0 8", msvc: "9/1 0 8" },
  },
  {
    rule: "a bit-field aligned beyond the pack value",
    type: struct({ a: c.u8, b: c.member(c.u32, { bits: 6, align: 16 }) }, { pack: 2 }),
    answers: { gcc: "4/2 0 16", clang: "2/2 0 8", mingw: "6/2 0 16", msvc: "20/16 0 128" },
  },
  {
    rule: "arm64 MSVC packs to 8 unless told",
    type: struct({ a: c.member(c.u16, { bits: 6, align: 32 }) }),
    answers: { msvc: "32/32 0", msvcArm: "8/32 0" },
  },
  {
    rule: "MSVC ignores a pack value above the pointer size",
    type: struct({ a: c.member(c.u16, { bits: 6, align: 32 }) }, { pack: 8 }),
    answers: { msvc: "8/32 0", msvc32: "32/32 0" },
  },
  {
    rule: "a bit-field of an over-aligned typedef",
    type: struct({ a: c.u8, b: c.bits(aligned(c.u16, 8), 3) }),
    answers: { gcc: "16/8 0 64", clang: "8/8 0 8" },
  },
  {
    rule: "GCC takes a whole-integer bit-field for that integer",
    type: struct({ a: c.bits(aligned(c.u64, 1), 32) }),
    answers: { gcc: "4/4 0", clang: "4/1 0" },
  },
  {
    rule: "GCC rounds a bit-field within a block",
    type: struct({ a: c.bytes(25), b: c.bits(aligned(c.u8, 64), 2) }),
    answers: { gcc: "128/64 0 640", s390x: "128/64 0 704", clang: "128/64 0 512" },
  },
  {
    rule: "MinGW does not align a second unit of the same size",
    type: struct({ a: c.u8, b: c.member(c.u32, { bits: 30, packed: true }), d: c.bits(c.u32, 7) }),
    answers: { mingw: "12/4 0 8 40", msvc: "12/4 0 8 64" },
  },
  {
    rule: "#pragma pack caps a member's alignment, but not on MSVC",
    type: struct({ a: c.u8, b: c.member(c.u16, { align: 16 }) }, { pack: 4 }),
    answers: { gcc: "8/4 0 32", clang: "8/4 0 32", mingw: "8/4 0 32", msvc: "32/16 0 128" },
  },
  {
    rule: "the packed attribute does not",
    type: struct({ a: c.u8, b: c.member(c.u64, { align: 4 }) }, { packed: true }),
    answers: { gcc: "12/4 0 32", clang: "12/4 0 32", mingw: "12/4 0 32", msvc: "12/4 0 32" },
  },
  {
    rule: "MSVC keeps under packing what a record asked for",
    type: struct({ a: c.u8, b: struct({ d: c.double }, { align: 4 }) }, { pack: 2 }),
    answers: { gcc: "10/2 0 16", msvc: "12/4 0 32" },
  },
  {
    rule: "a typedef lowers an alignment, but not on MSVC",
    type: struct({ a: c.u8, b: aligned(c.double, 2) }),
    answers: { gcc: "10/2 0 16", clang: "10/2 0 16", mingw: "10/2 0 16", msvc: "16/8 0 64" },
  },
  {
    rule: "a flexible array aligns its struct and adds no size",
    type: struct({ n: c.u8, items: c.array(c.double) }),
    answers: { gcc: "8/8 0 64", i686: "4/4 0 32", msvc32: "8/8 0 64" },
  },
  {
    rule: "so does flexible text",
    type: struct({ n: c.u8, text: c.chars(undefined, "wchar") }),
    answers: { gcc: "4/4 0 32", msvc: "2/2 0 16" },
  },
  {
    rule: "arrays of arrays",
    type: struct({ a: c.u8, b: c.array(c.array(c.long, 3), 2), d: c.u8 }),
    answers: { gcc: "64/8 0 64 448", i686: "32/4 0 32 224" },
  },
  {
    rule: "clang pads an array of over-aligned arrays",
    type: struct({ a: c.array(aligned(c.bytes(3), 8), 3), b: c.u8 }),
    answers: { clang: "24/8 0 128" },
  },
  {
    rule: "MSVC leaves over-aligned elements misaligned",
    type: struct({ a: c.array(aligned(c.u16, 8), 5), b: c.u8 }),
    answers: { msvc: "16/8 0 80" },
  },
  {
    rule: "a record without members",
    type: struct({}),
    answers: { gcc: "0/1", clang: "0/1", mingw: "0/1" },
  },
  {
    rule: "a record without bytes",
    type: struct({ a: c.array(c.u16, 0) }),
    answers: { gcc: "0/2 0", mingw: "0/2 0", msvc: "4/2 0" },
  },
  {
    rule: "a packed enum",
    type: c.enum("E", { A: -1, B: 128 }, { packed: true }),
    answers: { gcc: "2/2", clang: "2/2", mingw: "2/2", msvc: "4/4" },
  },
  {
    rule: "an enum beyond 32 bits",
    type: c.enum("E", { A: 2n ** 33n }),
    answers: { gcc: "8/8", i686: "8/4", msvc: "4/4" },
  },
  {
    rule: "an enum that no type holds",
    type: c.enum("E", { A: -1, B: 2n ** 63n }),
    answers: { gcc: "8/8", clang: "8/8" },
  },
  {
    rule: "anonymous members are lifted",
    type: struct({
      tag: c.u8,
      u: c.member(union({ p: c.address, s: c.member(struct({ lo: c.u16, hi: c.u16 }), { anonymous: true }) }), {
        anonymous: true,
      }),
    }),
    answers: { gcc: "16/8 0 64 64 80", i686: "8/4 0 32 32 48" },
  },
  {
    rule: "explicit offsets may overlap, and the next member follows them all",
    type: struct({ a: c.member(c.u64, { offset: 8 }), b: c.member(c.u16, { offset: 9 }), d: c.u8 }, { size: 40 }),
    answers: { gcc: "40/8 64 72 128", msvc: "40/8 64 72 128" },
  },
  {
    rule: "a run of bit-fields goes on from an explicit offset",
    type: struct({ raw: c.u32, lo: c.member(c.u32, { bits: 4, offset: 0 }), hi: c.bits(c.u32, 4), next: c.u8 }),
    answers: { gcc: "8/4 0 0 4 32", clang: "8/4 0 0 4 32", mingw: "8/4 0 0 4 32", msvc: "8/4 0 0 4 32" },
  },
];
