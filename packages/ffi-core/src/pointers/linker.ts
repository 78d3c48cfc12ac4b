import type { Codec } from "@offsetof/layout-core/codec/codec";
import type { Target } from "@offsetof/layout-core/targets";
import type { FunctionType, Type } from "@offsetof/layout-core/types/model";
import type { Loan } from "../memory/loan.ts";
import type { AddressSpace } from "../memory/memory.ts";

/** Where codecs come from: one ABI, and the memory that its pointers lead into. */
export interface Linker {
  readonly target: Target;
  readonly space: AddressSpace;
  codecOf(type: Type): Codec;
  /**
   * Gives a function that lends a JavaScript function to one synchronous call, or declines if that needs the careful
   * code.
   */
  lenderOf(
    type: FunctionType,
  ): (run: (...args: unknown[]) => unknown, callee: string, step: string) => Loan | undefined;
}
