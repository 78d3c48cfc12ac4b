// Windows' ways of reporting failure, as values for a signature's `check`.
import { show } from "@offsetof/layout-core/show";
import { windowsText } from "../libraries/windows-loader.ts";
import type { CheckedCall } from "../signatures/signature.ts";
import { isWindows } from "../system/symbols.ts";

export const E_NOINTERFACE = 0x80004002 | 0;

/** A call that reported failure. */
export class Win32Error extends Error {
  override readonly name = "Win32Error";
  /** The `HRESULT` or `NTSTATUS`, signed as those types read, or what `GetLastError()` gave. */
  readonly code: number;

  constructor(message: string, code: number) {
    super(message);
    this.code = code;
  }
}

/** The system's words for a code, where it has some. */
function meaningOf(code: number): string {
  const text = isWindows ? windowsText(code >>> 0) : "";
  return text && `: ${text}`;
}

function checkSign(kind: "HRESULT" | "NTSTATUS", value: number, { name }: CheckedCall): void {
  if (typeof value !== "number") throw new TypeError(`${name}: its check needs returns: ${kind}, got ${show(value)}`);
  const code = value | 0;
  if (code >= 0) return;
  const meaning = kind === "HRESULT" ? meaningOf(code) : "";
  throw new Win32Error(`${name} failed with ${kind} 0x${(code >>> 0).toString(16).toUpperCase()}${meaning}`, code);
}

/** Throws for a failing `HRESULT`. `S_FALSE` and the other successes pass. */
export function checkHResult(value: number, call: CheckedCall): void {
  checkSign("HRESULT", value, call);
}

/** Throws for an `NTSTATUS` that `NT_SUCCESS` refuses: an error or a warning. */
export function checkNtStatus(value: number, call: CheckedCall): void {
  checkSign("NTSTATUS", value, call);
}

function checkCaptured(hasFailed: boolean, { name, error }: CheckedCall): void {
  // This is checked on success too, so that the mistake shows before the call first fails.
  if (error === undefined) throw new TypeError(`${name}: its check needs win32Error: true in the signature`);
  if (hasFailed) throw new Win32Error(`${name} failed with error ${error}${meaningOf(error)}`, error);
}

/** Throws the captured error for a false `BOOL`, or for a zero. The signature needs `win32Error: true`. */
export function checkBool(value: boolean | number | bigint, call: CheckedCall): void {
  checkCaptured(!value, call);
}

/** Throws the captured error for NULL and `INVALID_HANDLE_VALUE`. The signature needs `win32Error: true`. */
export function checkHandle(value: object | bigint | null, call: CheckedCall): void {
  checkCaptured(!value || (typeof value === "bigint" && BigInt.asIntN(64, value) === -1n), call);
}
