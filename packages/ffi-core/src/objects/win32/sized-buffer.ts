// `void *` with its size in another parameter.
import { c } from "@offsetof/layout-core";
import { codec } from "@offsetof/layout-core/codec/codec";
import { Fault } from "@offsetof/layout-core/fault";
import { expectOptions, rules } from "@offsetof/layout-core/types/define";
import type { AddressInput } from "@offsetof/layout-core/types/infer";
import type { Type } from "@offsetof/layout-core/types/model";
import { nativeCodecOf } from "../../linkers/native.ts";
import { isA } from "../../memory/loan.ts";
import { withOwnCodec } from "./own-codec.ts";

/** Undefined for an address, behind which anything may lie. */
function sizeOfMemory(value: unknown): number | undefined {
  if (value === null) return 0;
  return isA("Block", value) ? (value as unknown as { size: number }).size : (value as ArrayBufferView)?.byteLength;
}

/** A `c.address` that refuses a typed array or a Block with fewer bytes than the parameter `arg` says. */
export function sizedBuffer(size: { readonly arg: number }): Type<bigint | null, AddressInput> {
  expectOptions(size, { arg: rules.count }, "sizedBuffer");
  const link = { arg: size.arg };
  return withOwnCodec(c.address, {
    codecFor(target) {
      const address = nativeCodecOf(c.address, target);
      return codec({
        ...address,
        shape: undefined,
        dependence: { link, isCapacity: true, implied: sizeOfMemory },
        write(bytes, at, value, scope, needed = 0) {
          address.write(bytes, at, value, scope);
          const size = sizeOfMemory(value) ?? Infinity;
          if (value !== null && needed > size)
            throw new Fault(`the count is ${needed}, so the buffer is too short: it has ${size} bytes`, RangeError);
        },
      });
    },
  });
}
