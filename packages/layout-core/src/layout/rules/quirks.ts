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
