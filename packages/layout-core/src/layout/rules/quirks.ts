// What single targets and compilers do differently, by name.
import type { Target } from "../../targets.ts";

/** Arm's procedure call standard lets an unnamed bit-field align its record. Apple and Windows do not follow it. */
export const unnamedBitFieldsAlignRecord = ({ os, arch }: Target): boolean =>
  os === "linux" && (arch === "aarch64" || arch === "armv7");

/** GCC's `__BIGGEST_ALIGNMENT__` with no flags for wider vectors. */
export const biggestAlign = ({ arch }: Target): number => (arch === "armv7" || arch === "s390x" ? 8 : 16);

/** What MSVC packs to. It ignores a `#pragma pack` above the pointer size, and on arm64 it packs to 8 unless told. */
export function msvcPack(pack: number | undefined, { arch, pointerSize }: Target): number {
  if (pack === undefined) return arch === "aarch64" ? 8 : Infinity;
  return pack > pointerSize ? Infinity : pack;
}

/** The largest alignment that may be asked for. */
export const largestAlign = ({ compiler }: Target): number => (compiler === "msvc" ? 2 ** 13 : 2 ** 28);

/** An aligned typedef can lower an alignment, except on MSVC. */
export const typedefsLowerAlign = ({ compiler }: Target): boolean => compiler !== "msvc";

/** MSVC makes arrays of a type whose size is no multiple of its alignment; the others refuse. */
export const allowsMisalignedElements = ({ compiler }: Target): boolean => compiler === "msvc";

/** clang checks that only for the innermost elements. An array of such arrays it pads at its end. */
export const padsArraysOfArrays = ({ compiler }: Target): boolean => compiler === "clang";

/** MSVC lets a `bool` bit-field have up to eight bits. */
export const allowsWideBoolBitFields = ({ compiler }: Target): boolean => compiler === "msvc";

/** A record without members is a GNU extension. */
export const allowsEmptyRecords = ({ compiler }: Target): boolean => compiler !== "msvc";

/** To MSVC `T a[0]` is a flexible array: it comes last (C2229), and there are no arrays of its record (C2233). */
export const zeroLengthIsFlexible = ({ compiler }: Target): boolean => compiler === "msvc";

/** A flexible array in a union, or alone in a struct, is refused by GCC before version 15. */
export const allowsLoneFlexibleArrays = ({ compiler }: Target): boolean => compiler !== "gcc";

/** On MSVC an enum is an `int`, packed or not, and values beyond that are cut. */
export const enumsAreInt = ({ compiler }: Target): boolean => compiler === "msvc";

/** Other processors have `_Float16` only with a flag or a later compiler. On MSVC's targets it is clang-cl's. */
export const hasFloat16 = ({ arch }: Target): boolean => arch === "x86_64" || arch === "aarch64";

/** A vector is aligned to its size, up to this. On Intel Macs, `-mavx` would raise it. */
export function largestVectorAlign({ arch, os }: Target): number {
  if (arch === "armv7") return 8;
  if (arch === "aarch64" || os === "darwin") return 16;
  return os === "windows" ? 2 ** 13 : 2 ** 28;
}

/** clang pads a vector such as `simd_float3` to a power of two. The others have no such vectors. */
export const padsVectors = ({ compiler }: Target): boolean => compiler === "clang";

/** Without MMX, GCC holds eight bytes of integers as a `long long`, and aligns them as one. */
export const alignsSmallVectorsAsIntegers = ({ name }: Target): boolean => name === "i686-linux-gnu";

/** MSVC's vectors, such as `__m128`, are declared with `__declspec(align)`, which packing does not lower. */
export const vectorsRequireAlign = ({ compiler }: Target): boolean => compiler === "msvc";
