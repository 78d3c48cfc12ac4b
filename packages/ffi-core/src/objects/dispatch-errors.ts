// IDispatch::Invoke fails with one code for every error of the object's own, and leaves the rest in an EXCEPINFO.
import { c } from "@offsetof/layout-core";
import { BSTR, LONG } from "@offsetof/layout-core/win32";
import type { Callable } from "../calls/c-function.ts";
import { isA } from "../memory/loan.ts";
import { checkHResult, Win32Error } from "../public/checks.ts";
import { functionAt } from "../public/dlopen.ts";
import { alloc, read } from "../public/memory.ts";

export const IID_IDISPATCH = "00020400-0000-0000-c000-000000000046";
export const INVOKE_SLOT = 6;
const DISP_E_EXCEPTION = 0x80020009 | 0;

const EXCEPINFO = c.struct("EXCEPINFO", {
  wCode: c.u16,
  wReserved: c.u16,
  bstrSource: c.owned(BSTR),
  bstrDescription: c.owned(BSTR),
  bstrHelpFile: c.owned(BSTR),
  dwHelpContext: c.u32,
  pvReserved: c.address,
  pfnDeferredFillIn: c.address,
  scode: LONG,
});

function throwException(address: bigint, name: string): never {
  const { pfnDeferredFillIn } = read(EXCEPINFO, address);
  if (pfnDeferredFillIn) functionAt(pfnDeferredFillIn, { args: [c.address], returns: LONG })(address);
  const { wCode, scode, bstrSource, bstrDescription } = read(EXCEPINFO, address);
  const code = scode < 0 ? scode : DISP_E_EXCEPTION;
  // Without a description, the system may have words for the code.
  if (!bstrDescription && !wCode) checkHResult(code, { name, error: undefined });
  const status = `HRESULT 0x${(code >>> 0).toString(16).toUpperCase()}`;
  const text = `${bstrDescription?.trim() || `error ${wCode}`}${bstrSource ? ` (${bstrSource})` : ""}`;
  throw new Win32Error(`${name} failed with ${status}: ${text}`, code);
}

/** `Invoke`, with the object's own code and text in its error. The EXCEPINFO is its last argument but one. */
export function explainingInvoke(invoke: () => Callable, name: string): Callable {
  return function (this: unknown, ...args: unknown[]): unknown {
    const given = args.at(-2);
    const inPlace = isA("Block", given) ? (given as unknown as { address: bigint }).address : given;
    if (ArrayBuffer.isView(given) || args.length < 2) return invoke().apply(this, args);
    // A call that throws updates no plain object, so a Block stands in for one.
    using own = typeof inPlace === "bigint" ? undefined : alloc(EXCEPINFO);
    if (own) args[args.length - 2] = own;
    try {
      return invoke().apply(this, args);
    } catch (error) {
      if (!(error instanceof Win32Error && error.code === DISP_E_EXCEPTION)) throw error;
      return throwException(own?.address ?? (inPlace as bigint), name);
    }
  };
}
