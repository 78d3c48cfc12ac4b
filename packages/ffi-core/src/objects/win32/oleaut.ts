// The functions and interfaces of the system that automation is built on.
import { c } from "@offsetof/layout-core";
import { BSTR, DWORD, GUID, HRESULT, LONG, LPCWSTR } from "@offsetof/layout-core/win32";
import { once } from "../../once.ts";
import { checkHResult } from "../../public/checks.ts";
import { dlopen } from "../../public/dlopen.ts";
import { isWindows } from "../../system/symbols.ts";
import { comInterface, IUnknown } from "../com.ts";
import { IID_IDISPATCH } from "../dispatch-errors.ts";

const status = { returns: HRESULT, check: checkHResult } as const;

const ITypeComp = comInterface("ITypeComp", "00020403-0000-0000-c000-000000000046", IUnknown, {
  Bind: () =>
    ({
      args: [LPCWSTR, DWORD, c.u16, c.out(c.owned(ITypeInfo)), c.out(c.int), c.out(c.address)],
      returns: LONG,
    }) as const,
});

const ITypeInfo = comInterface("ITypeInfo", "00020401-0000-0000-c000-000000000046", IUnknown, {
  GetTypeComp: () => ({ slot: 4, args: [c.out(c.owned(ITypeComp))], returns: LONG }) as const,
  ReleaseFuncDesc: { slot: 20, args: [c.address], returns: c.void },
  ReleaseVarDesc: { args: [c.address], returns: c.void },
});
export type TypeInfo = c.Infer<typeof ITypeInfo>;
export type TypeComp = c.Infer<typeof ITypeComp>;

const DISPPARAMS = c.struct("DISPPARAMS", {
  rgvarg: c.address,
  rgdispidNamedArgs: c.ptr(LONG),
  cArgs: c.uint,
  cNamedArgs: c.uint,
});

export const IDispatch = comInterface("IDispatch", IID_IDISPATCH, IUnknown, {
  GetTypeInfo: { slot: 4, args: [c.uint, DWORD, c.out(c.owned(ITypeInfo))], returns: LONG },
  GetIDsOfNames: { args: [c.address, c.ptr(LPCWSTR), c.uint, DWORD, c.out(LONG)], returns: LONG },
  Invoke: { args: [LONG, c.address, DWORD, c.u16, c.ptr(DISPPARAMS), c.address, c.address, c.address] },
});
export type Dispatch = NonNullable<c.Infer<typeof IDispatch>>;

export const IEnumVARIANT = comInterface("IEnumVARIANT", "00020404-0000-0000-c000-000000000046", IUnknown, {
  Next: { args: [DWORD, c.address, c.result(DWORD)] },
});

function systemLibrary(name: string): string {
  if (isWindows) return name;
  throw new Error(`COM automation needs Windows' ${name}`);
}

export const oleaut32 = once(
  () =>
    dlopen(systemLibrary("oleaut32.dll"), {
      VariantClear: { args: [c.ptr(c.bytes(24))] },
      VariantCopyInd: { args: [c.address, c.ptr(c.bytes(24))], ...status },
      SysAllocStringLen: { args: [BSTR, c.uint], returns: c.address },
      SafeArrayCreateVector: { args: [c.u16, LONG, DWORD], returns: c.address },
      SafeArrayGetVartype: { args: [c.address, c.result(c.u16)], ...status },
      SafeArrayDestroy: { args: [c.address] },
    }).symbols,
);

export const ole32 = once(
  () =>
    dlopen(systemLibrary("ole32.dll"), {
      CoInitializeEx: { args: [c.address, DWORD] },
      CLSIDFromProgID: { args: [LPCWSTR, c.result(GUID)], ...status },
      CoCreateInstance: { args: [c.ptr(GUID), c.address, DWORD, c.ptr(GUID), c.result(c.owned(IDispatch))], ...status },
    }).symbols,
);
