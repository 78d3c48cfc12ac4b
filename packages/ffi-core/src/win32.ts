// The public surface of `offsetof/win32` that both adapters share.
export * from "@offsetof/layout-core/win32";
export { type ComInterface, comInterface, IUnknown, type Unknown } from "./objects/com.ts";
export { checkBool, checkHandle, checkHResult, checkNtStatus, Win32Error } from "./public/checks.ts";
export { coTaskMem, sysString } from "./system/com-heap.ts";
