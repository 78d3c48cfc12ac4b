// Codecs for this process's memory: layout-core's, with pointers that lead somewhere.
import { codecFactory } from "@offsetof/layout-core/codec/factory";
import type { CodecOf } from "@offsetof/layout-core/codec/slots";
import { cRuntime } from "../system/heap.ts";
import { rawAddressCodec } from "./addresses.ts";
import { dataPointerCodec } from "./data.ts";
import { functionCodec } from "./functions.ts";
import { handleCodec } from "./handles.ts";
import { objectCodec } from "./objects.ts";
import { stringCodec } from "./strings.ts";

export const codecOf: CodecOf = codecFactory((type, target, owner) => {
  const allocator = owner && (owner.allocator ?? cRuntime);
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
