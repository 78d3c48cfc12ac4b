// What a call of plain numbers does not need: text, pointers, records, and the careful call. The build puts these modules,
// and all that only they import, in a file that is loaded when one of these functions is first called. Only functions can
// be listed, and an earlier file can import nothing else from their modules.
export { arrayCodec, bytesCodec } from "@offsetof/layout-core/codec/arrays";
export { convertedCodec } from "@offsetof/layout-core/codec/converted";
export { enclosed } from "@offsetof/layout-core/codec/enclosed";
export { loadBits, lowBits, storeBits } from "@offsetof/layout-core/codec/generate/bit-fields";
export { structCodec } from "@offsetof/layout-core/codec/structs";
export { charsCodec } from "@offsetof/layout-core/codec/text/chars";
export { textEncoding } from "@offsetof/layout-core/codec/text/encoding";
export { offsetAlong } from "@offsetof/layout-core/layout/path";
export { callAsync, callSync } from "../calls/careful.ts";
export { finishCall, openCall, settleLoans } from "../calls/generate/careful-parts.ts";
export { kindInTable } from "../calls/kinds/table.ts";
export { sendByCodec } from "../calls/kinds/value.ts";
export { addressSpace, memoryAt } from "../memory/address-space.ts";
export { crossingFor } from "../memory/crossings.ts";
export { rawAddressCodec } from "../pointers/addresses.ts";
export { dataPointerCodec } from "../pointers/data.ts";
export { closing, handleCodec } from "../pointers/handles.ts";
export { pointeeOf } from "../pointers/pointee.ts";
export { stringCodec, unicodeTextOf } from "../pointers/strings.ts";
export { errnoSource } from "../system/errno.ts";
