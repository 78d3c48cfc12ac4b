// `c.fn`: function pointers, in both directions.
import { addressCodec } from "@offsetof/layout-core/codec/addresses";
import { type Codec, codec, mismatch } from "@offsetof/layout-core/codec/codec";
import { Fault } from "@offsetof/layout-core/fault";
import type { Target } from "@offsetof/layout-core/targets";
import type { FunctionType } from "@offsetof/layout-core/types/model";
import { lendFunction, type NativeCallback } from "../callbacks/callback.ts";
import { slotAt } from "../callbacks/slots.ts";
import { bindFunction, type Callable, nativeOrigin } from "../calls/function.ts";
import { type Prepared, prepared } from "../calls/prepared.ts";
import { isA, lend } from "../memory/lending.ts";
import type { Scope } from "../memory/scope.ts";
import { notAnAddress } from "../memory/windows.ts";

export function functionCodec(type: FunctionType, target: Target): Codec {
  // Only when it is needed: a function may take a pointer to the record that holds it.
  const signature = (): Prepared => prepared(type, target);

  function expectAlike(other: Prepared, what: string): void {
    if (other.outline === signature().outline) return;
    throw new Fault(`expected a function ${signature().outline}, got a ${what} ${other.outline}`);
  }

  const raw = addressCodec(target, (value, space) => {
    const scope = space as Scope;
    if (isA("Callback", value)) {
      expectAlike((value as NativeCallback<Callable>).signature, "Callback");
      return value[lend](scope).address;
    }
    if (typeof value !== "function") throw mismatch("a function, a Callback, an address or null", value);
    const origin = nativeOrigin(value);
    if (origin?.signature.outline !== signature().outline)
      return BigInt(lendFunction(signature(), value as Callable, scope));
    origin.library?.expectOpen();
    return BigInt(origin.address);
  });

  const read: Codec["read"] = (bytes, at, space) => {
    const address = raw.read(bytes, at, space) as bigint | null;
    if (address === null) return null;
    const slot = slotAt(Number(address));
    // A plain function's thunk is gone when its call ends, and the function itself is not.
    if (slot?.isTemporary && slot.run) return slot.run;
    if (address >= 2n ** 53n) throw notAnAddress(address);
    const { library } = space as Scope;
    return bindFunction(signature, { name: "function pointer", address: Number(address), library }, false);
  };
  return codec({
    size: raw.size,
    pointers: true,
    write: raw.write,
    read,
    update(bytes, at, old, space) {
      const address = raw.read(bytes, at, space) as bigint | null;
      const isSame = isA("Callback", old)
        ? old.isAt(address ?? 0n)
        : old === address || nativeOrigin(old)?.address === Number(address);
      return isSame ? old : read(bytes, at, space);
    },
  });
}
