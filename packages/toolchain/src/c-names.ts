// Names that are safe to write in C.
import type { ScalarName } from "@offsetof/layout-core/types/model";

/** Keywords up to C23, and the macros that compilers, <stddef.h> and <stdint.h> define. */
const reserved = new RegExp(
  `^(?:${[
    "alignas|alignof|asm|auto|bool|break|case|char|const|constexpr|continue|default|defined|do|double|else|enum",
    "extern|false|float|for|goto|if|inline|int|long|nullptr|register|restrict|return|short|signed|sizeof|static",
    "static_assert|struct|switch|thread_local|true|typedef|typeof|typeof_unqual|union|unsigned|void|volatile|while",
    "NULL|offsetof|errno|linux|unix|i386|WIN32|WIN64|WINNT|_(?:cdecl|stdcall|fastcall|thiscall|pascal|asm|inline)",
    "_[A-Z_].*|U?INT\\w*_(?:MIN|MAX|WIDTH|C)|(?:SIZE|PTRDIFF|WCHAR|WINT|SIG_ATOMIC)_(?:MIN|MAX|WIDTH)|offsetof_.*",
  ].join("|")})$`,
  "u",
);
const standardTypes = /^(?:u?int(?:_least|_fast)?(?:\d+|ptr|max)|s?size|ptrdiff|wchar|wint|max_align|time|errno)_t$/;

/** A member's name in printed C. A reserved one gets `m_` in front, and no two names become one. */
export function memberNameInC(name: string): string {
  return reserved.test(name.replace(/^(?:m_)+/, "")) ? `m_${name}` : name;
}

/** Gives out identifiers for file scope: each as near to the wanted text as C allows, and none twice. */
export function identifierPool(prefix: string): (wanted: string) => string {
  const taken = new Set<string>();
  const counts = new Map<string, number>();
  return (wanted) => {
    const plain = prefix + wanted.replace(/\W/g, "_").slice(0, 200);
    const base = /^\d/.test(plain) || reserved.test(plain) || standardTypes.test(plain) ? `t_${plain}` : plain;
    let name = base;
    let count = counts.get(base) ?? 1;
    while (taken.has(name)) name = `${base}_${++count}`;
    counts.set(base, count);
    taken.add(name);
    return name;
  };
}

const spellings: Partial<Record<ScalarName, string>> = {
  bool: "_Bool",
  schar: "signed char",
  uchar: "unsigned char",
  ushort: "unsigned short",
  uint: "unsigned",
  ulong: "unsigned long",
  longlong: "long long",
  ulonglong: "unsigned long long",
  i128: "__int128",
  u128: "unsigned __int128",
  // C has no ssize_t. This is its twin on every target.
  ssize_t: "ptrdiff_t",
  float16: "_Float16",
  longdouble: "long double",
};

/** A scalar as C spells it, given <stddef.h> and <stdint.h>. */
export function scalarInC(name: ScalarName): string {
  return spellings[name] ?? name.replace(/^i(\d+)$/, "int$1_t").replace(/^u(\d+)$/, "uint$1_t");
}

/** An integer of up to 128 bits as a constant expression. */
export function integerInC(value: bigint): string {
  if (value >= -(2n ** 31n) + 1n && value < 2n ** 31n) return String(value);
  if (value < 0n) return value >= -(2n ** 63n) ? `(-${~value}LL - 1)` : `(-(__int128)${integerInC(~value)} - 1)`;
  if (value < 2n ** 63n) return `${value}LL`;
  if (value < 2n ** 64n) return `${value}ULL`;
  return `((unsigned __int128)${value >> 64n}ULL << 64 | ${BigInt.asUintN(64, value)}ULL)`;
}
