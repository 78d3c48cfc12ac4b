// What the 14 targets' compilers store for native/include/sample_values.h. `npm run images` confirms it, and
// `npm run images -- --write` writes it. `..` is padding or a pointer, and `00*9` is nine zero bytes.

/** By sample, then by the targets that agree. Undefined where the compiler cannot declare the type. */
// biome-ignore format: an image stays beside its targets
export const images: Readonly<Record<string, Readonly<Record<string, string | undefined>>>> = {
  MYPERSON: {
    "i686-linux-gnu armv7-linux-gnueabihf i686-windows-msvc wasm32-wasi": ".. .. .. .. .. .. .. ..",
    others: "..*16",
  },
  MYPERSON2: {
    "s390x-linux-gnu": ".. .. .. .. .. .. .. .. 00 00 00 1e .. .. .. ..",
    "i686-linux-gnu armv7-linux-gnueabihf i686-windows-msvc wasm32-wasi": ".. .. .. .. 1e 00 00 00",
    others: ".. .. .. .. .. .. .. .. 1e 00 00 00 .. .. .. ..",
  },
  MYPERSON3: {
    "s390x-linux-gnu": "..*16 00 00 00 1b .. .. .. ..",
    "i686-linux-gnu armv7-linux-gnueabihf i686-windows-msvc wasm32-wasi": ".. .. .. .. .. .. .. .. 1b 00 00 00",
    others: "..*16 1b 00 00 00 .. .. .. ..",
  },
  MYARRAYSTRUCT: {
    "s390x-linux-gnu": "00 .. .. .. 00 00 00 01 00 00 00 04 00 00 00 09",
    others: "00 .. .. .. 01 00 00 00 04 00 00 00 09 00 00 00",
  },
  MYPOINT: {
    "s390x-linux-gnu": "00 00 00 03 ff ff ff fc",
    others: "03 00 00 00 fc ff ff ff",
  },
  MYSTRSTRUCT2: {
    "s390x-linux-gnu": ".. .. .. .. .. .. .. .. 00 00 00 04 .. .. .. ..",
    "i686-linux-gnu armv7-linux-gnueabihf i686-windows-msvc wasm32-wasi": ".. .. .. .. 04 00 00 00",
    others: ".. .. .. .. .. .. .. .. 04 00 00 00 .. .. .. ..",
  },
  MYUNION_number: {
    "s390x-linux-gnu": "00 00 00 63 .. .. .. ..",
    others: "63 00 00 00 .. .. .. ..",
  },
  MYUNION_d: {
    "s390x-linux-gnu": "40 58 ff 5c 28 f5 c2 8f",
    others: "8f c2 f5 28 5c ff 58 40",
  },
  MYUNION2_i: {
    "s390x-linux-gnu": "00 00 00 63 ..*124",
    others: "63 00 00 00 ..*124",
  },
  MYUNION2_str: {
    others: "2a 2a 2a 20 73 74 72 69 6e 67 20 2a 2a 2a 00*114",
  },
  STRRET_pOleStr: {
    "i686-linux-gnu armv7-linux-gnueabihf i686-windows-msvc wasm32-wasi": "00 00 00 00 ..*260",
    others: "00 00 00 00 ..*268",
  },
  STRRET_uOffset: {
    "s390x-linux-gnu": "00 00 00 01 .. .. .. .. 80 00 00 10 ..*260",
    "i686-linux-gnu armv7-linux-gnueabihf i686-windows-msvc wasm32-wasi": "01 00 00 00 10 00 00 80 ..*256",
    others: "01 00 00 00 .. .. .. .. 10 00 00 80 ..*260",
  },
  STRRET_cStr: {
    "s390x-linux-gnu": "00 00 00 02 .. .. .. .. 69 6e 6c 69 6e 65 00*254 .. .. .. ..",
    "i686-linux-gnu armv7-linux-gnueabihf i686-windows-msvc wasm32-wasi": "02 00 00 00 69 6e 6c 69 6e 65 00*254",
    others: "02 00 00 00 .. .. .. .. 69 6e 6c 69 6e 65 00*254 .. .. .. ..",
  },
  SYSTEMTIME: {
    "s390x-linux-gnu": "07 e8 00 02 00 04 00 1d 00 17 00 3a 00 3b 03 e7",
    others: "e8 07 02 00 04 00 1d 00 17 00 3a 00 3b 00 e7 03",
  },
  FILETIME: {
    "s390x-linux-gnu": "d5 3e 80 00 01 9d b1 de",
    others: "00 80 3e d5 de b1 9d 01",
  },
  OSVERSIONINFOA: {
    "s390x-linux-gnu": "00 00 00 94 00 00 00 06 00 00 00 01 00 00 1d b1 00 00 00 02 53 65 72 76 69 63 65 20 50 61 63 6b 20 31 00*114",
    others: "94 00 00 00 06 00 00 00 01 00 00 00 b1 1d 00 00 02 00 00 00 53 65 72 76 69 63 65 20 50 61 63 6b 20 31 00*114",
  },
  WIN32_FIND_DATAA: {
    "s390x-linux-gnu": "00 00 00 20 11 22 33 44 01 d0 00 01 55 66 77 88 01 d0 00 02 99 aa bb cc 01 d0 00 03 00 00 00 01 ff ff ff fe 00 00 00 07 00 00 00 08 72 65 70 6f 72 74 2e 74 78 74 00*250 52 45 50 4f 52 54 7e 31 2e 54 58 54 00 00 .. ..",
    others: "20 00 00 00 44 33 22 11 01 00 d0 01 88 77 66 55 02 00 d0 01 cc bb aa 99 03 00 d0 01 01 00 00 00 fe ff ff ff 07 00 00 00 08 00 00 00 72 65 70 6f 72 74 2e 74 78 74 00*250 52 45 50 4f 52 54 7e 31 2e 54 58 54 00 00 .. ..",
  },
  WIN32_FIND_DATAW: {
    "s390x-linux-gnu": "00 00 00 20 11 22 33 44 01 d0 00 01 55 66 77 88 01 d0 00 02 99 aa bb cc 01 d0 00 03 00 00 00 01 ff ff ff fe 00 00 00 07 00 00 00 08 65 87 d8 3d dc c4 00 2e 00 74 00 78 00 74 00*507 46 00 49 00 4c 00 45 00 7e 00 31 00 2e 00 54 00 58 00 54 00 00 00 00 00 00 00 00",
    others: "20 00 00 00 44 33 22 11 01 00 d0 01 88 77 66 55 02 00 d0 01 cc bb aa 99 03 00 d0 01 01 00 00 00 fe ff ff ff 07 00 00 00 08 00 00 00 87 65 3d d8 c4 dc 2e 00 74 00 78 00 74 00*507 46 00 49 00 4c 00 45 00 7e 00 31 00 2e 00 54 00 58 00 54 00*9",
  },
  FIND_DATA_FLAT: {
    "s390x-linux-gnu": "00 00 00 20 11 22 33 44 01 d0 00 01 55 66 77 88 01 d0 00 02 99 aa bb cc 01 d0 00 03 00 00 00 01 ff ff ff fe 00 00 00 07 00 00 00 08 65 87 d8 3d dc c4 00 2e 00 74 00 78 00 74 00*507 46 00 49 00 4c 00 45 00 7e 00 31 00 2e 00 54 00 58 00 54 00 00 00 00 00 00 00 00",
    others: "20 00 00 00 44 33 22 11 01 00 d0 01 88 77 66 55 02 00 d0 01 cc bb aa 99 03 00 d0 01 01 00 00 00 fe ff ff ff 07 00 00 00 08 00 00 00 87 65 3d d8 c4 dc 2e 00 74 00 78 00 74 00*507 46 00 49 00 4c 00 45 00 7e 00 31 00 2e 00 54 00 58 00 54 00*9",
  },
  OVERLAPPED_Offset: {
    "s390x-linux-gnu": "00 00 00 00 00 00 01 03 00 00 00 00 00 00 00 05 89 ab cd ef 00 00 00 01 .. .. .. .. .. .. .. ..",
    "i686-linux-gnu armv7-linux-gnueabihf i686-windows-msvc wasm32-wasi": "03 01 00 00 05 00 00 00 ef cd ab 89 01 00 00 00 .. .. .. ..",
    others: "03 01 00 00 00 00 00 00 05 00 00 00 00 00 00 00 ef cd ab 89 01 00 00 00 .. .. .. .. .. .. .. ..",
  },
  OVERLAPPED_Pointer: {
    "i686-linux-gnu armv7-linux-gnueabihf i686-windows-msvc wasm32-wasi": "00 00 00 00 00 00 00 00 ..*12",
    others: "00*16 ..*16",
  },
  Scalars: {
    "i686-linux-gnu": "80 .. .. .. 9a 99 99 99 99 99 b9 bf dc fe .. .. 10 21 43 65 87 a9 cb ed 01 .. .. .. fe ff ff ff ff .. .. .. 00 00 c0 3f d4 fe .. .. 04 03 02 f1 ff ff ff ff 11 32 54 76 98 ba dc fe",
    "s390x-linux-gnu": "80 .. .. .. .. .. .. .. bf b9 99 99 99 99 99 9a fe dc .. .. .. .. .. .. ed cb a9 87 65 43 21 10 01 .. .. .. .. .. .. .. ff ff ff ff ff ff ff fe ff .. .. .. 3f c0 00 00 fe d4 .. .. .. .. .. .. 00 00 00 00 f1 02 03 04 ff ff ff ff .. .. .. .. fe dc ba 98 76 54 32 11",
    "armv7-linux-gnueabihf i686-windows-msvc wasm32-wasi": "80 .. .. .. .. .. .. .. 9a 99 99 99 99 99 b9 bf dc fe .. .. .. .. .. .. 10 21 43 65 87 a9 cb ed 01 .. .. .. fe ff ff ff ff .. .. .. 00 00 c0 3f d4 fe .. .. 04 03 02 f1 ff ff ff ff .. .. .. .. 11 32 54 76 98 ba dc fe",
    "x86_64-windows-msvc aarch64-windows-msvc x86_64-windows-gnu": "80 .. .. .. .. .. .. .. 9a 99 99 99 99 99 b9 bf dc fe .. .. .. .. .. .. 10 21 43 65 87 a9 cb ed 01 .. .. .. fe ff ff ff ff .. .. .. 00 00 c0 3f d4 fe .. .. .. .. .. .. 04 03 02 f1 00 00 00 00 ff ff ff ff .. .. .. .. 11 32 54 76 98 ba dc fe",
    others: "80 .. .. .. .. .. .. .. 9a 99 99 99 99 99 b9 bf dc fe .. .. .. .. .. .. 10 21 43 65 87 a9 cb ed 01 .. .. .. .. .. .. .. fe ff ff ff ff ff ff ff ff .. .. .. 00 00 c0 3f d4 fe .. .. .. .. .. .. 04 03 02 f1 00 00 00 00 ff ff ff ff .. .. .. .. 11 32 54 76 98 ba dc fe",
  },
  PlainChar: {
    "s390x-linux-gnu": "e9 .. .. .. 00 00 00 e9",
    "aarch64-linux-gnu armv7-linux-gnueabihf riscv64-linux-gnu powerpc64le-linux-gnu": "e9 .. .. .. e9 00 00 00",
    others: "e9 .. .. .. e9 ff ff ff",
  },
  WideChars: {
    "s390x-linux-gnu": "01 .. .. .. ff*12 00 00 00 61 00 00 00 e9 00 01 f6 00*13",
    "aarch64-linux-gnu armv7-linux-gnueabihf": "01 .. .. .. ff ff ff ff ff ff ff ff 00 00 00 00 61 00 00 00 e9 00 00 00 00 f6 01 00*13",
    "x86_64-windows-msvc i686-windows-msvc aarch64-windows-msvc x86_64-windows-gnu": "01 .. ff ff .. .. .. .. ff ff 00 00 00 00 00 00 61 00 e9 00 3d d8 00 de 00 00 00 00 .. .. .. ..",
    others: "01 .. .. .. ff*12 61 00 00 00 e9 00 00 00 00 f6 01 00*13",
  },
  LongDouble: {
    "i686-linux-gnu": "01 .. .. .. 00 00 00 00 00 00 52 9a 09 c0 .. ..",
    "powerpc64le-linux-gnu": "01 ..*15 00 00 00 00 40 4a 93 c0 00 00 00 00 00 00 00 00",
    "s390x-linux-gnu": "01 .. .. .. .. .. .. .. c0 09 34 a4 00*12",
    "x86_64-linux-gnu x86_64-apple-darwin x86_64-windows-gnu": "01 ..*15 00 00 00 00 00 00 52 9a 09 c0 .. .. .. .. .. ..",
    "aarch64-linux-gnu riscv64-linux-gnu wasm32-wasi": "01 ..*15 00*12 a4 34 09 c0",
    others: "01 .. .. .. .. .. .. .. 00 00 00 00 40 4a 93 c0",
  },
  Int128: {
    "s390x-linux-gnu": "01 .. .. .. .. .. .. .. fe fd fc fb fa f9 f8 f7 f6 f5 f4 f3 f2 f1 f0 f0 f1 f2 f3 f4 f5 f6 f7 f8 e1 e2 e3 e4 e5 e6 e7 e8",
    "i686-linux-gnu armv7-linux-gnueabihf x86_64-windows-msvc i686-windows-msvc aarch64-windows-msvc": undefined,
    others: "01 ..*15 f0 f0 f1 f2 f3 f4 f5 f6 f7 f8 f9 fa fb fc fd fe e8 e7 e6 e5 e4 e3 e2 e1 f8 f7 f6 f5 f4 f3 f2 f1",
  },
  Enums: {
    "s390x-linux-gnu": "01 .. .. .. ff ff ff ff 7f ff ff ff",
    others: "01 .. .. .. ff ff ff ff ff ff ff 7f",
  },
  SizedEnums: {
    "i686-linux-gnu": "c8 .. .. .. 89 67 45 23 01 00 00 00",
    "s390x-linux-gnu": "c8 .. .. .. .. .. .. .. 00 00 00 01 23 45 67 89",
    "x86_64-windows-msvc i686-windows-msvc aarch64-windows-msvc": undefined,
    others: "c8 .. .. .. .. .. .. .. 89 67 45 23 01 00 00 00",
  },
  Bits: {
    "s390x-linux-gnu": "d6 af 37 80 aa 80 .. ..",
    others: "ab 37 af 02 55 01 .. ..",
  },
  BitsMixed: {
    "i686-linux-gnu": "5b 02 a5 0d 89 67 45 23 f1 .. .. ..",
    "s390x-linux-gnu": "b6 80 b4 b0 .. .. .. .. f1 23 45 67 89 .. .. ..",
    "x86_64-windows-msvc i686-windows-msvc aarch64-windows-msvc x86_64-windows-gnu": "5b .. .. .. .. .. .. .. 02 .. a5 05 01 .. .. .. 89 67 45 23 f1 .. .. ..",
    others: "5b 02 a5 0d .. .. .. .. 89 67 45 23 f1 .. .. ..",
  },
  BitsUnnamed: {
    "s390x-linux-gnu": "a4 .. .. .. 90",
    "aarch64-linux-gnu armv7-linux-gnueabihf x86_64-windows-msvc i686-windows-msvc aarch64-windows-msvc x86_64-windows-gnu": "45 .. .. .. 09 .. .. ..",
    others: "45 .. .. .. 09",
  },
  BitsUnion_narrow: {
    "s390x-linux-gnu": "a0 .. .. ..",
    others: "05 .. .. ..",
  },
  BitsUnion_wide: {
    "s390x-linux-gnu": "d1 59 80 ..",
    others: "b3 a2 01 ..",
  },
  BitsUnion_whole: {
    "s390x-linux-gnu": "81 02 03 04",
    others: "04 03 02 81",
  },
  BitsPacked: {
    "s390x-linux-gnu": "01 91 a5 b9 75 31 00",
    "x86_64-windows-msvc i686-windows-msvc aarch64-windows-msvc x86_64-windows-gnu": "01 34 12 .. .. 88 a9 cb 2d",
    others: "01 34 12 31 75 b9 05",
  },
  Pack1: {
    "s390x-linux-gnu": "01 ed cb a9 88",
    others: "01 88 a9 cb ed",
  },
  Pack2: {
    "s390x-linux-gnu": "01 .. 40 58 ff 5c 28 f5 c2 8f fe ..",
    others: "01 .. 8f c2 f5 28 5c ff 58 40 fe ..",
  },
  PackedRecord: {
    "s390x-linux-gnu": "01 40 58 ff 5c 28 f5 c2 8f",
    "x86_64-windows-msvc i686-windows-msvc aarch64-windows-msvc": undefined,
    others: "01 8f c2 f5 28 5c ff 58 40",
  },
  PackedMember: {
    "s390x-linux-gnu": "01 ed cb a9 88 .. ff fe",
    "x86_64-windows-msvc i686-windows-msvc aarch64-windows-msvc": undefined,
    others: "01 88 a9 cb ed .. fe ff",
  },
  AlignedMember: {
    "s390x-linux-gnu": "01 ..*15 ed cb a9 88 ..*12",
    others: "01 ..*15 88 a9 cb ed ..*12",
  },
  AlignedRecord: {
    "s390x-linux-gnu": "fe d4 ..*30",
    others: "d4 fe ..*30",
  },
  AlignedTypedef: {
    "s390x-linux-gnu": "01 .. .. .. .. .. .. .. fe d4 fe .. .. .. .. ..",
    others: "01 .. .. .. .. .. .. .. d4 fe fe .. .. .. .. ..",
  },
  Anonymous_x: {
    "s390x-linux-gnu": "00 00 00 01 .. .. .. .. fe d4 01 90 .. .. .. .. c8 .. .. .. .. .. .. ..",
    "i686-linux-gnu armv7-linux-gnueabihf i686-windows-msvc wasm32-wasi": "01 00 00 00 d4 fe 90 01 c8 .. .. ..",
    others: "01 00 00 00 .. .. .. .. d4 fe 90 01 .. .. .. .. c8 .. .. .. .. .. .. ..",
  },
  Anonymous_extra: {
    "s390x-linux-gnu": "00 00 00 02 .. .. .. .. 00 00 00 00 f1 02 03 04 c8 .. .. .. .. .. .. ..",
    "i686-linux-gnu armv7-linux-gnueabihf i686-windows-msvc wasm32-wasi": "02 00 00 00 04 03 02 f1 c8 .. .. ..",
    others: "02 00 00 00 .. .. .. .. 04 03 02 f1 00 00 00 00 c8 .. .. .. .. .. .. ..",
  },
  Flexible: {
    "s390x-linux-gnu": "03 .. .. .. 00 00 00 0a ff ff ff ec 00 00 00 1e",
    others: "03 .. .. .. 0a 00 00 00 ec ff ff ff 1e 00 00 00",
  },
  Matrix: {
    "s390x-linux-gnu": "01 .. 00 0b 00 0c 00 0d ff eb ff ea ff e9 .. .. ff ff ff fb 06 .. .. .. 00 00 00 07 08 .. .. ..",
    others: "01 .. 0b 00 0c 00 0d 00 eb ff ea ff e9 ff .. .. fb ff ff ff 06 .. .. .. 07 00 00 00 08 .. .. ..",
  },
  ExplicitOffsets: {
    "s390x-linux-gnu": "ca fe .. .. .. .. .. .. 81 02 03 04 .. .. .. 80 .. .. .. .. .. .. .. ..",
    others: "fe ca .. .. .. .. .. .. 04 03 02 81 .. .. .. 80 .. .. .. .. .. .. .. ..",
  },
  PerTarget: {
    "s390x-linux-gnu": "ff ff ff ff fe dc ba 98 76 54 32 11 03 .. .. ..",
    "x86_64-windows-msvc i686-windows-msvc aarch64-windows-msvc x86_64-windows-gnu": "ff ff ff ff .. .. .. .. 11 32 54 76 98 ba dc fe 03 .. .. .. .. .. .. ..",
    others: "ff ff ff ff 11 32 54 76 98 ba dc fe 03 .. .. ..",
  },
};
