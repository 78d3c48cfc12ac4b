import { Fault } from "../fault.ts";

/** A handle's bits, for one that is given as a signed bigint. Bytes are refused, since C would get their address. */
export function handleValue<Value>(value: Value, bits: number): Value | bigint {
  if (ArrayBuffer.isView(value)) {
    const cure = "if it holds one, as that of Electron's getNativeWindowHandle() does, pass buffer.readBigInt64LE()";
    throw new Fault(`a buffer is no handle: ${cure}`);
  }
  return typeof value === "bigint" && BigInt.asIntN(bits, value) === value ? BigInt.asUintN(bits, value) : value;
}
