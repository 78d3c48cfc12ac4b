// Codecs for this process's memory: layout-core's, with pointers that lead somewhere.
import { codecFactory } from "@offsetof/layout-core/codec/factory";
import type { CodecOf } from "@offsetof/layout-core/codec/slots";
import { sysString } from "../system/com-heap.ts";
import { cRuntime } from "../system/heap.ts";
import { rawAddressCodec } from "./addresses.ts";
import { dataPointerCodec } from "./data.ts";
import { functionCodec } from "./functions.ts";
import { handleCodec } from "./handles.ts";
import { objectCodec } from "./objects.ts";
import { stringCodec } from "./strings.ts";

export const codecOf: CodecOf = codecFactory((type, target, owner) => {
  // A BSTR that `free` was given would corrupt Windows' heap.
  const allocator = owner && (owner.allocator ?? (type.kind === "string" && type.prefixed ? sysString : cRuntime));
  switch (type.kind) {
    case "address":
      return rawAddressCodec(type, target);
    case "string":
      return stringCodec(type, target, allocator);
    case "pointer":
      return dataPointerCodec(type, target, allocator);
    case "fn":
      return functionCodec(type, target);
    case "handle":
      return handleCodec(type, target, owner);
    case "object":
      return objectCodec(target);
  }
});
