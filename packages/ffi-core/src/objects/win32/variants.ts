// JavaScript values to and from the bytes of a VARIANT or a SAFEARRAY.
import { c } from "@offsetof/layout-core";
import { formOf, type TypedArray, viewOf, zero } from "@offsetof/layout-core/codec/bytes";
import { mismatch } from "@offsetof/layout-core/codec/codec";
import { Fault, stepping } from "@offsetof/layout-core/fault";
import { BSTR } from "@offsetof/layout-core/win32";
import { nativeCodecOf } from "../../linkers/native.ts";
import { addressSpace } from "../../memory/address-space.ts";
import { offsetIn } from "../../memory/memory.ts";
import { Scope } from "../../memory/scope.ts";
import { Win32Error } from "../../public/checks.ts";
import { read } from "../../public/memory.ts";
import { outOfMemory } from "../../system/heap.ts";
import { hostTarget } from "../../system/symbols.ts";
import { IUnknown, type Unknown } from "../com.ts";
import { daysFromDate } from "./ole-date.ts";
import { type Dispatch, IDispatch, oleaut32 } from "./oleaut.ts";
import { elementTypes, numberReaders, VT } from "./variant-numbers.ts";

export const VARIANT_SIZE = 24;
/** Where a VARIANT has its value. A DECIMAL alone fills the bytes before that too. */
const VALUE = 8;
/** An array that holds itself would otherwise overflow the stack. */
const DEEPEST = 64;

const ArrayHead = c.struct("SAFEARRAY", {
  cDims: c.u16,
  fFeatures: c.u16,
  cbElements: c.u32,
  cLocks: c.u32,
  pvData: c.address,
  rgsabound: c.array(c.struct("SAFEARRAYBOUND", { cElements: c.u32, lLbound: c.i32 }), "cDims"),
});

/** Makes the JavaScript object for a reference that is now its own. */
export type Automate = (dispatch: Dispatch) => object;

export function copyAt(address: bigint | number, size: number): Uint8Array {
  const memory = addressSpace().snapshotAt(Number(address), size);
  return new Uint8Array(memory.buffer, offsetIn(memory, Number(address)), size).slice();
}

export const variantIn = (bytes: DataView, at: number): Uint8Array =>
  new Uint8Array(bytes.buffer, bytes.byteOffset + at, VARIANT_SIZE).slice();

/** Frees what a VARIANT holds. */
export function clearVariant(variant: Uint8Array): void {
  if (!numberReaders[viewOf(variant).getUint16(0, true)]) oleaut32().VariantClear(variant);
}

/** The value of a variant type at `at`. An object gets a reference of its own. */
function readElement(type: number, bytes: DataView, at: number, automate: Automate): unknown {
  const readNumber = numberReaders[type];
  if (readNumber) return readNumber(bytes, at);
  if (type === VT.VARIANT) return readVariant(bytes, at, automate);
  if (type === VT.BSTR) return nativeCodecOf(BSTR, hostTarget()).read(bytes, at, new Scope("foreign")) ?? "";
  if (type & VT.ARRAY) return readArray(bytes.getBigUint64(at, true), automate, type & ~VT.ARRAY);
  if (type !== VT.UNKNOWN && type !== VT.DISPATCH) throw new Fault(`the variant type ${type} has no JavaScript value`);
  const address = bytes.getBigUint64(at, true);
  if (address === 0n) return null;
  const dispatch = type === VT.DISPATCH && IUnknown.at(address).QueryInterface(IDispatch);
  return dispatch ? automate(dispatch) : IUnknown.at(address).QueryInterface(IUnknown);
}

export function readVariant(bytes: DataView, at: number, automate: Automate): unknown {
  const type = bytes.getUint16(at, true);
  if (type === VT.VARIANT) throw new Fault("a VARIANT cannot hold a VARIANT by value");
  if (!(type & VT.BYREF)) return readElement(type, bytes, type === VT.DECIMAL ? at : at + VALUE, automate);
  const direct = new Uint8Array(VARIANT_SIZE);
  oleaut32().VariantCopyInd(direct, variantIn(bytes, at));
  return takeVariant(direct, automate);
}

/** Reads a VARIANT that was handed over, and frees it. */
export function takeVariant(variant: Uint8Array, automate: Automate): unknown {
  try {
    return readVariant(viewOf(variant), 0, automate);
  } finally {
    clearVariant(variant);
  }
}

/** Several dimensions give nested arrays, indexed in Visual Basic's order, and each starts at 0. */
export function readArray(address: bigint, automate: Automate, knownType?: number): unknown {
  if (address === 0n) return null;
  const type = knownType ?? oleaut32().SafeArrayGetVartype(address);
  const { cbElements, pvData, rgsabound } = read(ArrayHead, address);
  // The bounds are stored last first, and the first index varies fastest.
  const counts = rgsabound.map(({ cElements }) => cElements).reverse();
  const size = counts.reduce((product, count) => product * count, cbElements);
  if (!pvData && size > 0) return [];
  const data = pvData ? copyAt(pvData, size) : new Uint8Array(0);
  if (type === VT.UI1 && counts.length === 1) return data;
  const bytes = viewOf(data);
  const from = (level: number, at: number, stride: number): unknown => {
    const length = counts[level];
    if (length === undefined) return readElement(type, bytes, at, automate);
    return Array.from({ length }, (_, index) => from(level + 1, at + index * stride, stride * length));
  };
  return from(0, 0, cbElements);
}

export const isList = (value: unknown): value is readonly unknown[] | TypedArray =>
  Array.isArray(value) || elementTypes[formOf(value) ?? ""] !== undefined;

const elementTypeOf = (list: unknown): number => elementTypes[formOf(list) ?? ""] ?? VT.VARIANT;

/** A new SAFEARRAY: of a typed array's numbers, or else of VARIANTs. */
export function makeArray(list: readonly unknown[] | TypedArray, depth = 0): bigint {
  if (depth > DEEPEST) throw new Fault(`arrays nest deeper than the limit of ${DEEPEST}`, RangeError);
  const { length } = list;
  const data = ArrayBuffer.isView(list) ? viewOf(list) : new DataView(new ArrayBuffer(length * VARIANT_SIZE));
  const address = oleaut32().SafeArrayCreateVector(elementTypeOf(list), 0, length);
  if (!address) throw outOfMemory(data.byteLength);
  let isWhole = false;
  try {
    for (let index = 0; Array.isArray(list) && index < length; index++)
      stepping(`[${index}]`, () => writeVariant(data, index * VARIANT_SIZE, list[index], depth + 1));
    isWhole = true;
  } finally {
    // Also after an error, since destroying the array frees the elements that were made.
    const { buffer, byteOffset, byteLength } = data;
    if (byteLength > 0) {
      addressSpace().fill(Number(read(ArrayHead, address).pvData), byteLength, (bytes, at) =>
        new Uint8Array(bytes.buffer, bytes.byteOffset + at).set(new Uint8Array(buffer, byteOffset, byteLength)),
      );
    }
    if (!isWhole) oleaut32().SafeArrayDestroy(address);
  }
  return address;
}

export const isObject = (value: unknown): value is Unknown =>
  typeof (value as Unknown | null)?.QueryInterface === "function";

/** Stores a value, and gives its variant type. */
function store(bytes: DataView, at: number, value: unknown, depth: number): number {
  const as = (type: number, _stored: unknown): number => type;
  if (value === undefined || value === null) return value === null ? VT.NULL : VT.EMPTY;
  if (typeof value === "boolean") return as(VT.BOOL, bytes.setInt16(at, value ? -1 : 0, true));
  if (typeof value === "number") {
    if (Object.is(value | 0, value)) return as(VT.I4, bytes.setInt32(at, value, true));
    return as(VT.R8, bytes.setFloat64(at, value, true));
  }
  if (typeof value === "bigint") {
    if (value < -(2n ** 63n) || value >= 2n ** 64n) throw new Fault(`${value} does not fit in 64 bits`, RangeError);
    return as(value < 2n ** 63n ? VT.I8 : VT.UI8, bytes.setBigUint64(at, value, true));
  }
  if (typeof value === "string") {
    const text = oleaut32().SysAllocStringLen(value, value.length);
    if (!text) throw outOfMemory(value.length * 2);
    return as(VT.BSTR, bytes.setBigUint64(at, text, true));
  }
  if (value instanceof Date) return as(VT.DATE, bytes.setFloat64(at, daysFromDate(value), true));
  if (value instanceof Win32Error) return as(VT.ERROR, bytes.setInt32(at, value.code, true));
  if (isList(value)) return as(VT.ARRAY | elementTypeOf(value), bytes.setBigUint64(at, makeArray(value, depth), true));
  if (!isObject(value)) throw mismatch("a number, string, boolean, Date, null, array or COM object", value);
  const dispatch = value.QueryInterface(IDispatch);
  const scope = new Scope("foreign");
  nativeCodecOf(givenAway, hostTarget()).write(bytes, at, dispatch ?? value.QueryInterface(IUnknown), scope);
  return dispatch ? VT.DISPATCH : VT.UNKNOWN;
}

const givenAway = c.owned(IUnknown);

/** Writes a VARIANT that owns what it points to, so someone must clear it. */
export function writeVariant(bytes: DataView, at: number, value: unknown, depth = 0): void {
  zero(bytes, at, VARIANT_SIZE);
  bytes.setUint16(at, store(bytes, at + VALUE, value, depth), true);
}

const isBox = (value: unknown): value is { value: unknown } =>
  typeof value === "object" && value !== null && !isObject(value) && "value" in value;

/** Writes a VARIANT that lasts as long as the scope. In a call, a `{ value }` box passes by reference. */
export function lendVariant(bytes: DataView, at: number, value: unknown, scope: Scope, automate: Automate): void {
  scope.expectOwner();
  if (!scope.isCall || !isBox(value)) {
    writeVariant(bytes, at, value);
    const lent = variantIn(bytes, at);
    scope.atEnd(() => clearVariant(lent));
    return;
  }
  const { address, memory, free } = addressSpace().allocate(VARIANT_SIZE, 8);
  const start = offsetIn(memory, address);
  scope.atEnd(() => clearVariant(variantIn(memory, start)));
  scope.atEnd(free);
  stepping(".value", () => writeVariant(memory, start, value.value));
  scope.atReturn(() => {
    value.value = readVariant(memory, start, automate);
  });
  zero(bytes, at, VARIANT_SIZE);
  bytes.setUint16(at, VT.BYREF | VT.VARIANT, true);
  bytes.setBigUint64(at + VALUE, BigInt(address), true);
}
