// Windows writes to an `OVERLAPPED` when its operation ends, which may be long after a call's copy of it has gone.
import { type Codec, codec } from "@offsetof/layout-core/codec/codec";
import { Fault } from "@offsetof/layout-core/fault";
import type { Type } from "@offsetof/layout-core/types/model";
import type { Scope } from "../memory/scope.ts";

const STATUS_PENDING = 0x103;

export const isOverlapped = ({ name = "" }: Type & { name?: string }): boolean => /^_?(WSA)?OVERLAPPED$/.test(name);

export const overlappedFault = (): Fault =>
  new Fault("Windows keeps an OVERLAPPED after the call, so it must be a Block: pass alloc(OVERLAPPED, value)");

/** Has a call throw if it leaves its copy marked as pending, with no bytes moved yet. */
export function expectToEnd(bytes: DataView, at: number, scope: Scope): void {
  if (!scope.isCall) return;
  scope.atReturn(() => {
    if (bytes.getUint32(at, true) === STATUS_PENDING && bytes.getUint32(at + 8, true) === 0) throw overlappedFault();
  });
}

/** A copy serves an operation that ends within the call, such as a read at an offset. */
export function overlappedCodec(inner: Codec): Codec {
  const write: Codec["write"] = (bytes, at, value, scope: Scope) => {
    inner.write(bytes, at, value, scope);
    expectToEnd(bytes, at, scope);
  };
  return codec({ ...inner, shape: undefined, write });
}
