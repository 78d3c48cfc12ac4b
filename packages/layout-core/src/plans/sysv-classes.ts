// The class of each eightbyte of a value under System V x86-64. The ABI's text leaves corners open, and GCC and
// clang fill them differently, so there is a classifier for each. Cases: test/plans.test.ts, "where compilers differ".
import { cachedPerTarget } from "../cache.ts";
import type { Target } from "../targets.ts";
import type { NumberShape, Part, RecordShape, Shape, VectorShape } from "./shape.ts";

export type Class = "none" | "integer" | "sse" | "sseup" | "x87" | "x87up" | "memory";

/** The classes of the eightbytes that a value touches when it starts `offset` bytes into an argument. */
type Classifier = (shape: Shape, offset: number, target: Target) => readonly Class[];

const inMemory: readonly Class[] = ["memory"];

function merged(a: Class, b: Class): Class {
  if (a === b || b === "none") return a;
  if (a === "none") return b;
  if (a === "memory" || b === "memory") return "memory";
  if (a === "integer" || b === "integer") return "integer";
  return a.startsWith("sse") && b.startsWith("sse") ? "sse" : "memory";
}

const filled = (count: number, one: Class): Class[] => Array<Class>(count).fill(one);

/** Merges the classes of a member that starts `bitOffset` bits into the first of `classes`. */
function mergeAt(classes: Class[], bitOffset: number, own: readonly Class[]): void {
  const first = Math.floor(bitOffset / 64);
  own.forEach((one, index) => {
    const present = classes[first + index];
    if (present) classes[first + index] = merged(present, one);
  });
}

/** The upper half of a long double whose lower half shares a union with an integer. */
const hasOrphan = (classes: readonly Class[]): boolean => classes[1] === "x87up" && classes[0] !== "x87";

/** macOS keeps an older revision of the ABI, in which an orphan is not sent to memory but to a vector register. */
function settled(classes: readonly Class[], target: Target): readonly Class[] {
  if ((hasOrphan(classes) && target.os !== "darwin") || classes.includes("memory")) return inMemory;
  // The upper half of a vector whose lower half shares a union with an integer takes a register of its own.
  return classes.map((one, index) => (one === "sseup" && classes[index - 1] !== "sse" ? "sse" : one));
}

function numberClasses({ kind, size }: NumberShape): readonly Class[] {
  if (kind === "integer") return filled(Math.ceil(size / 8), "integer");
  return size > 8 ? ["x87", "x87up"] : ["sse"];
}

function vectorClasses({ size, element, length }: VectorShape, target: Target): readonly Class[] {
  if (size === 16) return ["sse", "sseup"];
  if (target.compiler === "gcc") {
    if (element.kind === "float") return length === 1 ? inMemory : ["sse"];
    return size === 8 ? ["sse"] : ["integer"];
  }
  if (size < 8) return ["integer"];
  if (length > 1) return ["sse"];
  // macOS keeps clang's old choice for __m64.
  return element.kind === "float" ? inMemory : target.os === "darwin" ? ["integer"] : ["sse"];
}

const bitFieldClasses = (bitOffset: number, bits: number): Class[] =>
  filled(bits && Math.ceil(((bitOffset % 64) + bits) / 64), "integer");

// Records may share nested records many times over, so each is classified once for each offset.
function remembering(classify: Classifier): Classifier {
  const byOffset = cachedPerTarget((_: Shape) => new Map<number, readonly Class[]>());
  return (shape, offset, target) => {
    const known = byOffset(shape, target);
    const classes = known.get(offset) ?? classify(shape, offset, target);
    known.set(offset, classes);
    return classes;
  };
}

// GCC turns a bit-field into the narrowest plain integer that holds it: always in a union, and in a struct when it
// fills that integer and is aligned for it. Like any plain integer, it can then be misaligned by an outer record.
function gccPlainInteger({ bits = 0, bitOffset, packed }: Part, record: RecordShape): NumberShape | undefined {
  const size = 2 ** Math.ceil(Math.log2(Math.max(bits, 8) / 8));
  const plain = record.kind === "union" || (bits === size * 8 && bitOffset % bits === 0 && !packed);
  return plain ? { kind: "integer", size, align: size } : undefined;
}

const byGcc: Classifier = remembering((shape, offset, target) => {
  const start = (offset % 8) * 8;
  const classes = filled(Math.ceil((start + shape.size * 8) / 64), "none");
  if (classes.length > 2) return inMemory;
  if (classes.length === 0) return classes;
  switch (shape.kind) {
    case "integer":
    case "float":
      return offset % shape.size ? inMemory : numberClasses(shape);
    case "vector":
      return offset % shape.size ? inMemory : vectorClasses(shape, target);
    case "array": {
      // Only the first element is looked at, even if there is none, and its classes are repeated.
      const first = byGcc(shape.element, offset, target);
      return settled(
        classes.map((_, index) => first[index % first.length] ?? "none"),
        target,
      );
    }
    default:
      // GCC takes any complex float that starts inside an eightbyte to reach into the next, even one of four bytes.
      if (shape.complex && shape.size === 4 && shape.parts[0]?.shape.kind === "float" && start > 0) {
        return offset % 2 ? inMemory : ["sse", "sse"];
      }
      for (const part of shape.parts) {
        if (part.shape.kind === "array" && part.shape.length === undefined) continue;
        const at = start + part.bitOffset;
        const plain = part.bits === undefined ? part.shape : gccPlainInteger(part, shape);
        const own = plain ? byGcc(plain, offset + part.bitOffset / 8, target) : bitFieldClasses(at, part.bits ?? 0);
        if (own === inMemory) return inMemory;
        mergeAt(classes, at, own);
      }
      return settled(classes, target);
  }
});

const byClang: Classifier = remembering((shape, offset, target) => {
  if (shape.size > 16 || offset % shape.align) return inMemory;
  const start = (offset % 8) * 8;
  const classes = filled(Math.ceil((start + shape.size * 8) / 64), "none");
  let parts: readonly Pick<Part, "shape" | "bitOffset" | "bits">[];
  switch (shape.kind) {
    case "integer":
    case "float":
      return numberClasses(shape);
    case "vector":
      return vectorClasses(shape, target);
    case "array": {
      const { element, length = 0 } = shape;
      const count = element.size === 0 ? Math.min(length, 1) : length;
      parts = Array.from({ length: count }, (_, n) => ({
        shape: element,
        bitOffset: n * element.size * 8,
        bits: undefined,
      }));
      break;
    }
    default:
      if (shape.flexible) return inMemory;
      parts = shape.parts.filter(({ padding }) => !padding);
  }
  for (const { shape: member, bitOffset, bits } of parts) {
    const at = start + bitOffset;
    const own = bits === undefined ? byClang(member, offset + bitOffset / 8, target) : bitFieldClasses(at, bits);
    if (own === inMemory) return inMemory;
    mergeAt(classes, at, own);
  }
  return settled(classes, target);
});

/** The class of each eightbyte of an argument or a result, or just "memory". */
export function classesOf(shape: Shape, target: Target): readonly Class[] {
  const classes = (target.compiler === "gcc" ? byGcc : byClang)(shape, 0, target);
  return hasOrphan(classes) ? classes.map((one) => (one === "x87up" ? "sse" : one)) : classes;
}
