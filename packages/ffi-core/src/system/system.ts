/** The loader's name for a library. It need not be an address, nor fit in a number: dyld signs it on arm64e. */
export type ModuleHandle = bigint;

/** The names and constants that differ between operating systems. Each system has a file that gives them. */
export interface System {
  /** The function that finds a symbol in a library, and the libraries that may hold it. */
  readonly symbolFinder: { readonly name: string; homes(arch: string): readonly string[] };
  /** The function that gives the address of this thread's `errno`. */
  readonly errnoFunction: string;
  /** The library that gives all of standard C, mathematics included. */
  readonly cLibrary: string;
  /** The environment variable that lists more folders for the loader to search. */
  readonly searchVariable: string;
  /** The names that a library's file usually has, best first. */
  fileNames(name: string, version: string | undefined): string[];
}

/** A system whose loader is `dlopen`. */
export interface PosixSystem extends System {
  /** `RTLD_DEFAULT`, the process's global scope. There a preloaded allocator hides the C library's, as it does for C. */
  readonly globalScope: ModuleHandle;
  readonly openFlags: Readonly<Record<"lazy" | "now" | "local" | "global" | "noLoad", number>>;
}
