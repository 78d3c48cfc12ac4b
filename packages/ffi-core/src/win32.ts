// The public surface of `offsetof/win32` that both adapters share.
export * from "@offsetof/layout-core/win32";
export { type ComInterface, comInterface, IUnknown, type Unknown } from "./objects/com.ts";
export { type Automation, createObject } from "./objects/win32/automation.ts";
export { declareHandle } from "./objects/win32/declare-handle.ts";
export { type MessageLoop, messageLoop } from "./objects/win32/message-loop.ts";
export { COM_OUTPTR, REFIID } from "./objects/win32/queried-object.ts";
export { sizedBuffer } from "./objects/win32/sized-buffer.ts";
export { SAFEARRAY, VARIANT, type Variant } from "./objects/win32/variant-types.ts";
export { checkBool, checkHandle, checkHResult, checkNtStatus, Win32Error } from "./public/checks.ts";
export { coTaskMem, sysString } from "./system/com-heap.ts";
