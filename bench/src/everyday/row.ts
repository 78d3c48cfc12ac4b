import koffi from "koffi";
import { type BoundFunction, dlopen, type Signature } from "offsetof";

export type Run = (...args: never[]) => unknown;

/** One kind of call, as each library's docs advise making it. */
export interface Row {
  readonly title: string;
  /** The arguments of the nth of eight calls that are made in turn. It may also set C up for that call. */
  args(nth: number): unknown[];
  readonly offsetof: Run;
  /** Where koffi's docs show several ways, the fastest counts. */
  readonly koffi: readonly Run[];
  /** `Buffer`'s own conversion of the same text, with no call. */
  readonly buffer?: Run | undefined;
  readonly isAsync?: boolean;
}

/** Binds one function of a library with offsetof, or with koffi. */
export interface Binders {
  ours<const S extends Signature>(symbol: string, signature: S): BoundFunction<S>;
  theirs: ReturnType<typeof koffi.load>["func"];
}

export function bindersFor(path: string): Binders {
  const library = koffi.load(path);
  return {
    ours: (symbol, signature) => dlopen(path, { [symbol]: signature as Signature }).symbols[symbol] as never,
    theirs: library.func.bind(library),
  };
}
