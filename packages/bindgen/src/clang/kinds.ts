// Numbers from clang-c/Index.h, which libclang keeps the same in every release.

/** `CXCursorKind` */
export const cursorKinds = {
  struct: 2,
  union: 3,
  enum: 5,
  enumerator: 7,
  function: 8,
  variable: 9,
  parameter: 10,
  typedef: 20,
  stringLiteral: 109,
  unexposedAttribute: 400,
  annotation: 406,
  asmLabel: 407,
  packed: 408,
  aligned: 441,
  macro: 501,
  macroUse: 502,
  include: 503,
} as const;

/** `CXTypeKind` */
export const typeKinds = {
  unexposed: 1,
  void: 2,
  unsignedPlainChar: 4,
  signedPlainChar: 13,
  complex: 100,
  pointer: 101,
  record: 105,
  enum: 106,
  typedef: 107,
  functionWithoutPrototype: 110,
  function: 111,
  fixedArray: 112,
  vector: 113,
  flexibleArray: 114,
  variableArray: 115,
  auto: 118,
  elaborated: 119,
  extendedVector: 176,
  atomic: 177,
} as const;

/** The `CXTypeKind` of each of C's own scalars. */
export const scalarKinds = {
  3: "bool",
  4: "char",
  5: "uchar",
  8: "ushort",
  9: "uint",
  10: "ulong",
  11: "ulonglong",
  12: "u128",
  13: "char",
  14: "schar",
  16: "short",
  17: "int",
  18: "long",
  19: "longlong",
  20: "i128",
  21: "float",
  22: "double",
  23: "longdouble",
  // Arm's __fp16 has the bits and the registers of a _Float16.
  31: "float16",
  32: "float16",
} as const;

/** `CXCallingConv` */
export const conventions = { c: 1, win64: 10, sysV: 11 } as const;

export const isTagKind = (kind: number): boolean =>
  kind === cursorKinds.struct || kind === cursorKinds.union || kind === cursorKinds.enum;
export const isArrayKind = (kind: number): boolean =>
  kind === typeKinds.fixedArray || kind === typeKinds.flexibleArray || kind === typeKinds.variableArray;
export const isFunctionKind = (kind: number): boolean =>
  kind === typeKinds.function || kind === typeKinds.functionWithoutPrototype;
export const isPlainCharKind = (kind: number): boolean =>
  kind === typeKinds.signedPlainChar || kind === typeKinds.unsignedPlainChar;
