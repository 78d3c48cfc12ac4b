import type { Codec } from "@offsetof/layout-core/codec/codec";
import type { Target } from "@offsetof/layout-core/targets";
import type { Type } from "@offsetof/layout-core/types/model";
import type { AddressSpace } from "../memory/memory.ts";

/** Where codecs come from: one ABI, and the memory that its pointers lead into. */
export interface Linker {
  readonly target: Target;
  readonly space: AddressSpace;
  codecOf(type: Type): Codec;
}
