// Codecs for this process's memory: layout-core's, with those for pointers that can be followed.
import { cachedPerTarget } from "@offsetof/layout-core/cache";
import { codecFactory } from "@offsetof/layout-core/codec/factory";
import type { CodecOf } from "@offsetof/layout-core/codec/fields";
import { type Target, type TargetLike, targetOf } from "@offsetof/layout-core/targets";
import { nativeOrigin } from "../calls/function.ts";
import { addressSpace } from "../memory/address-space.ts";
import { rawAddressCodec } from "../pointers/addresses.ts";
import { dataPointerCodec } from "../pointers/data.ts";
import { handleCodec } from "../pointers/handle-codec.ts";
import type { Linker } from "../pointers/linker.ts";
import { objectCodec } from "../pointers/objects.ts";
import { stringCodec } from "../pointers/strings.ts";
import { sysString } from "../system/com-heap.ts";
import { cRuntime } from "../system/heap.ts";
import { hostTarget } from "../system/symbols.ts";
import { functionCodec, functionLender } from "./function-pointers.ts";

export const nativeCodecOf: CodecOf = codecFactory((type, target, owner) => {
  const linker = linkerFor(target);
  // A BSTR has its own allocator by default, since passing one to `free` would corrupt Windows' heap.
  const allocator = owner && (owner.allocator ?? (type.kind === "string" && type.prefixed ? sysString : cRuntime));
  switch (type.kind) {
    case "address":
      return rawAddressCodec(type, linker);
    case "string":
      return stringCodec(type, linker, allocator);
    case "pointer":
      return dataPointerCodec(type, linker, allocator);
    case "fn":
      return functionCodec(type, linker);
    case "handle":
      return handleCodec(type, target, owner, (close) => nativeOrigin(close)?.callee.address);
    case "object":
      return objectCodec(target);
  }
});

const linkers = cachedPerTarget(
  (target: Target): Linker => ({
    target,
    space: addressSpace(),
    codecOf: (type) => nativeCodecOf(type, target),
    lenderOf: (type) => functionLender(type, linkerFor(target)),
  }),
);

export const linkerFor = (target: Target): Linker => linkers(target, target);

export interface TargetOption {
  /** Another ABI of this machine, such as MinGW's, that the C code was built for. */
  readonly target?: TargetLike;
}

/** The target that an option names, which must be one that this process can run. */
export function runnableTarget(options: TargetOption | undefined): Target {
  const host = hostTarget();
  const target = options?.target === undefined ? host : targetOf(options.target);
  if (target.arch === host.arch && target.os === host.os) return target;
  throw new TypeError(`code for ${target.name} cannot run in this process, which is ${host.name}`);
}
