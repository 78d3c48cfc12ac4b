// How C declares complex numbers and vectors.

import { largestVectorAlign, vectorsRequireAlign } from "@offsetof/layout-core/layout/rules/quirks";
import { type Scalar, scalarOf } from "@offsetof/layout-core/layout/scalars";
import type { Target } from "@offsetof/layout-core/targets";
import type { ArrayType, ScalarType, Type } from "@offsetof/layout-core/types/model";
import { storageOf } from "@offsetof/layout-core/types/resolve";
import { scalarInC } from "./c-names.ts";

/** A number type in keywords alone, since `_Complex` does not go with a typedef's name. */
export function keywordsOf(type: Type, target: Target): string {
  const spelling = scalarInC((storageOf(type, target) as ScalarType).name);
  if (!spelling.endsWith("_t")) return spelling;
  const { size, signed } = scalarOf(type, target) as Scalar;
  return `${signed ? "signed" : "unsigned"} ${["char", "short", "int", "long long"][Math.log2(size)]}`;
}

/** A vector's typedef. On MSVC's targets it is aligned as clang's own `__m128` is, which stands for MSVC's. */
export function vectorDefinition({ element, length }: ArrayType, name: string, target: Target): string {
  const spelling = scalarInC((storageOf(element, target) as ScalarType).name);
  const size = `${length} * sizeof(${spelling})`;
  const most = largestVectorAlign(target);
  const aligned = vectorsRequireAlign(target) ? `, aligned(${size} < ${most} ? ${size} : ${most})` : "";
  return `typedef ${spelling} ${name} __attribute__((vector_size(${size})${aligned}));`;
}

/**
 * Initialises a complex float from its parts. Arithmetic would lose the sign of a zero and make a NaN of an infinity,
 * and clang's `__builtin_complex` refuses `_Float16`.
 */
export const complexMacro = `#ifdef __clang__
#define offsetof_complex(re, im) { re, im }
#else
#define offsetof_complex(re, im) __builtin_complex(re, im)
#endif
`;
