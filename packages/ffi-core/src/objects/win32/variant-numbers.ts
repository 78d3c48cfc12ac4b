// The VARIANT types whose value lies in their own bytes.
import { Win32Error } from "../../public/checks.ts";
import { dateFromDays } from "./ole-date.ts";

export const VT = {
  EMPTY: 0,
  NULL: 1,
  I2: 2,
  I4: 3,
  R4: 4,
  R8: 5,
  CY: 6,
  DATE: 7,
  BSTR: 8,
  DISPATCH: 9,
  ERROR: 10,
  BOOL: 11,
  VARIANT: 12,
  UNKNOWN: 13,
  DECIMAL: 14,
  I1: 16,
  UI1: 17,
  UI2: 18,
  UI4: 19,
  I8: 20,
  UI8: 21,
  INT: 22,
  UINT: 23,
  ARRAY: 0x2000,
  BYREF: 0x4000,
} as const;

/** As a `VT_ERROR`, it stands for an optional argument that was left out. */
export const DISP_E_PARAMNOTFOUND = 0x80020004 | 0;

/** `digits / 10 ** scale` as a number, or as text where a number would lose a digit. */
function decimal(digits: bigint, scale: number): number | string {
  const all = (digits < 0n ? -digits : digits).toString().padStart(scale + 1, "0");
  const point = all.length - scale;
  const text = `${digits < 0n ? "-" : ""}${all.slice(0, point)}.${all.slice(point)}`.replace(/\.?0*$/, "");
  return all.replace(/^0+|0+$/g, "").length <= 15 ? Number(text) : text;
}

function errorValue(code: number): Win32Error | undefined {
  return code === DISP_E_PARAMNOTFOUND ? undefined : new Win32Error(`error 0x${(code >>> 0).toString(16)}`, code);
}

type Reader = (bytes: DataView, at: number) => unknown;

export const numberReaders: Readonly<Record<number, Reader | undefined>> = {
  [VT.EMPTY]: () => undefined,
  [VT.NULL]: () => null,
  [VT.BOOL]: (bytes, at) => bytes.getInt16(at, true) !== 0,
  [VT.I1]: (bytes, at) => bytes.getInt8(at),
  [VT.UI1]: (bytes, at) => bytes.getUint8(at),
  [VT.I2]: (bytes, at) => bytes.getInt16(at, true),
  [VT.UI2]: (bytes, at) => bytes.getUint16(at, true),
  [VT.I4]: (bytes, at) => bytes.getInt32(at, true),
  [VT.INT]: (bytes, at) => bytes.getInt32(at, true),
  [VT.UI4]: (bytes, at) => bytes.getUint32(at, true),
  [VT.UINT]: (bytes, at) => bytes.getUint32(at, true),
  [VT.I8]: (bytes, at) => bytes.getBigInt64(at, true),
  [VT.UI8]: (bytes, at) => bytes.getBigUint64(at, true),
  [VT.R4]: (bytes, at) => bytes.getFloat32(at, true),
  [VT.R8]: (bytes, at) => bytes.getFloat64(at, true),
  [VT.DATE]: (bytes, at) => dateFromDays(bytes.getFloat64(at, true)),
  [VT.ERROR]: (bytes, at) => errorValue(bytes.getInt32(at, true)),
  [VT.CY]: (bytes, at) => decimal(bytes.getBigInt64(at, true), 4),
  [VT.DECIMAL](bytes, at) {
    const digits = (BigInt(bytes.getUint32(at + 4, true)) << 64n) | bytes.getBigUint64(at + 8, true);
    return decimal(bytes.getUint8(at + 3) ? -digits : digits, bytes.getUint8(at + 2));
  },
};

/** The element type of the SAFEARRAY that a typed array becomes. */
export const elementTypes: Readonly<Record<string, number | undefined>> = {
  Int8Array: VT.I1,
  Uint8Array: VT.UI1,
  Uint8ClampedArray: VT.UI1,
  Int16Array: VT.I2,
  Uint16Array: VT.UI2,
  Int32Array: VT.I4,
  Uint32Array: VT.UI4,
  BigInt64Array: VT.I8,
  BigUint64Array: VT.UI8,
  Float32Array: VT.R4,
  Float64Array: VT.R8,
};
