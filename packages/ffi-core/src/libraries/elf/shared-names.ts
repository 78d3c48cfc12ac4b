// Names that must mean one thing in the whole process, because one library frees or catches what another made.

const allocator =
  /^(?:(?:[mcv]|re|pv|aligned_)alloc|c?free|free_(?:aligned_)?sized|reallocarray|(?:posix_)?memalign|malloc_usable_size|_Z(?:n[wa]|d[la])[mP].*)$/;

/** `malloc` and its family, and C++'s `new` and `delete`. */
export const isAllocator = (name: string): boolean => allocator.test(name);

/** The mangled names of `std`, with their vtables, type information, guards and local statics. */
const standardCpp = /^_Z(?:T[VISTCHW]|T[hv][n\d_]+|G[VR]|GTt|Z)*N?[rVK]*[RO]?(?:S[tabsiod]|9__gnu_cxx|10__cxxabiv1)/;

/** The compiler's support functions, the unwinder and C++'s standard library. */
export const isLanguageSupport = (name: string): boolean =>
  name[0] === "_" && (/^_(?:_|Unwind_)/.test(name) || standardCpp.test(name));

/** Whether a symbol's version says that it is asked of the C or C++ library by name. */
export const isSystemVersion = (version: string): boolean => /^(?:GLIBC|GLIBCXX|CXXABI|GCC)_/.test(version);
