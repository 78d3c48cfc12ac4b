import koffi from "koffi";
import { type BoundFunction, dlopen, type Signature } from "offsetof";
import { type OwnFfi, ownFfi } from "./own-ffi.ts";

export type Run = (...args: never[]) => unknown;

/** One kind of call, as each library's docs advise making it. */
export interface Row {
  readonly title: string;
  /** The arguments of the nth of eight calls that are made in turn. It may also set C up for that call. */
  args(nth: number): unknown[];
  readonly offsetof: Run;
  /** Where koffi's docs show several ways, the fastest counts. */
  readonly koffi: readonly Run[];
  /** The same with the runtime's own FFI, where it can make the call. */
  readonly own?: readonly (Run | undefined)[] | undefined;
  /** The arguments as that FFI wants them, such as its own kind of pointer. */
  ownArgs?(nth: number): unknown[];
  readonly isAsync?: boolean;
}

/** Binds one function of a library with offsetof, with koffi, or with the runtime's own FFI. */
export interface Binders {
  ours<const S extends Signature>(symbol: string, signature: S): BoundFunction<S>;
  theirs: ReturnType<typeof koffi.load>["func"];
  own: OwnFfi | undefined;
}

export async function bindersFor(path: string): Promise<Binders> {
  const library = koffi.load(path);
  return {
    ours: (symbol, signature) => dlopen(path, { [symbol]: signature as Signature }).symbols[symbol] as never,
    theirs: library.func.bind(library),
    own: await ownFfi(path),
  };
}
