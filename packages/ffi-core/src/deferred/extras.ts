// What many programs never need: callbacks, Blocks, views, unions, objects, macros and async calls. It is a file of its
// own, under the rules in data.ts.

// These two stay in the first file, since `offsetof/win32` needs them as well.
import "@offsetof/layout-core/win32/hresult";
import "../public/checks.ts";

export { float16Codec } from "@offsetof/layout-core/codec/float16";
export { shared } from "@offsetof/layout-core/codec/inline";
export { longDoubleCodec } from "@offsetof/layout-core/codec/long-double";
export { complexCodec, vectorCodec } from "@offsetof/layout-core/codec/numeric";
export { decode, encode } from "@offsetof/layout-core/codec/plain";
export { carryRests } from "@offsetof/layout-core/codec/replaced";
export { taggedCodec } from "@offsetof/layout-core/codec/tagged";
export { unionCodec } from "@offsetof/layout-core/codec/unions";
export { elementOf, measureVector } from "@offsetof/layout-core/layout/numeric";
export { forwardingMacro } from "@offsetof/layout-core/macros/forward";
export { macro } from "@offsetof/layout-core/macros/macro";
export { isBlittable } from "@offsetof/layout-core/types/blittable";
export { bigEndian, complex, littleEndian, vector } from "@offsetof/layout-core/types/numeric";
export { generateAccessors } from "@offsetof/layout-core/view/generated-accessors";
export { view } from "@offsetof/layout-core/view/view";
export { foreignArchitecture } from "../libraries/architecture.ts";
export { bindAddress } from "../libraries/function-at.ts";
export { loadError } from "../libraries/load-error.ts";
export { functionCodec, functionLender } from "../linkers/function-pointers.ts";
export { implement } from "../objects/implement.ts";
export { defineInterface, isInterface, vtable } from "../objects/interfaces.ts";
export { callsOf, libraryBehind } from "../objects/method-calls.ts";
export { entriesOf, layOut } from "../objects/table.ts";
export { objectCodec, pin } from "../pointers/objects.ts";
export { callback, tailCall } from "../public/callback.ts";
export { alloc, blockAt, read, write } from "../public/memory.ts";
export { addressOf, arrayAt, cast, stringAt, viewAt } from "../public/pointers.ts";
export { bindVariables, declareVariables } from "../public/variables.ts";
export { runOnThread } from "../threads/async-calls.ts";
