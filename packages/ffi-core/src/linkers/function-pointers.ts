// `c.fn`: function pointers, in both directions.
import { addressCodec } from "@offsetof/layout-core/codec/addresses";
import { type Codec, codec, mismatch } from "@offsetof/layout-core/codec/codec";
import { Fault } from "@offsetof/layout-core/fault";
import type { FunctionType } from "@offsetof/layout-core/types/model";
import { functionLoans, lendFunction, NativeCallback } from "../callbacks/callback.ts";
import { plainFunctionAt } from "../callbacks/trampolines.ts";
import type { Callable } from "../calls/c-function.ts";
import { bindWhenCalled, nativeOrigin } from "../calls/function.ts";
import { libraryOf, noteCallFromThread } from "../calls/library-state.ts";
import { isA, lend } from "../memory/loan.ts";
import { notAnAddress } from "../memory/memory.ts";
import type { Scope } from "../memory/scope.ts";
import { once } from "../once.ts";
import type { Linker } from "../pointers/linker.ts";
import { type Prepared, prepared } from "../signatures/prepared.ts";
import { siblingReader } from "./siblings.ts";

export function functionLender(type: FunctionType, linker: Linker): ReturnType<Linker["lenderOf"]> {
  const signature = prepared(type, linker);
  // A callback cannot have a `c.result`. Giving no loan sends the call to the codec, which throws that error.
  if (signature.arity < signature.params.length) return () => undefined;
  const loanOf = functionLoans(signature);
  return (run, callee, step) => (nativeOrigin(run) ? undefined : loanOf(run, callee, step));
}

export function functionCodec(type: FunctionType, linker: Linker): Codec {
  // Prepared on first use, since a function may take a pointer to the very record that holds it.
  const signature = once(() => prepared(type, linker));

  const { place, siblings } = type;
  const name = place ? `${place.record().name}.${place.member}` : "function pointer";
  const typeInTable = siblings && place && siblingReader(siblings, place, linker);

  function expectAlike(other: Prepared, what: string): void {
    if (other.outline === signature().outline) return;
    throw new Fault(
      `expected a function ${signature().outline}, got a ${what} ${other.outline}: if that is meant, use cast`,
    );
  }

  const raw = addressCodec(linker.target, (value, given) => {
    const scope = given as Scope;
    if (isA("Callback", value)) {
      expectAlike((value as NativeCallback<Callable>).signature, "Callback");
      // Another copy of the library does not tell this one of the threads that call its callbacks.
      if (!(value instanceof NativeCallback)) noteCallFromThread();
      return value[lend](scope.call).exactAddress;
    }
    if (typeof value !== "function") throw mismatch("a function, a Callback, an address or null", value);
    const origin = nativeOrigin(value);
    if (origin?.signature().outline !== signature().outline)
      return BigInt(lendFunction(signature(), value as Callable, scope));
    origin.callee.library?.expectOpen();
    return BigInt(origin.callee.address);
  });

  const read: Codec["read"] = (bytes, at, scope) => {
    const address = raw.read(bytes, at, scope) as bigint | null;
    if (address === null) return null;
    // Gives back the JavaScript function itself, since its trampoline closes when its call ends.
    const plain = plainFunctionAt(Number(address));
    if (plain) return plain;
    if (address >= 2n ** 53n) throw notAnAddress(address);
    const library = libraryOf(scope as Scope);
    const own = typeInTable?.(bytes, at) ?? type;
    const { check, async, errno, win32Error } = own;
    const callee = { name, address: Number(address), library, check, async, errno, win32Error };
    return bindWhenCalled(own === type ? signature : () => prepared(own, linker), callee);
  };
  return codec({
    size: raw.size,
    pointers: true,
    write: raw.write,
    read,
    update(bytes, at, old, scope) {
      const address = raw.read(bytes, at, scope) as bigint | null;
      const isSame = isA("Callback", old)
        ? old.isAt(address ?? 0n)
        : old === address || nativeOrigin(old)?.callee.address === Number(address);
      return isSame ? old : read(bytes, at, scope);
    },
  });
}
