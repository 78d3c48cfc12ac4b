// `c.object`: any JavaScript value as a `void *`. C gets a number that is never used twice, not an address.
import { type Codec, codec } from "@offsetof/layout-core/codec/codec";
import { Fault } from "@offsetof/layout-core/fault";
import type { Target } from "@offsetof/layout-core/targets";
import { isA, type Lendable, Loan, LoanKind, lend } from "../memory/loan.ts";
import { loadPointer, storePointer } from "../memory/memory.ts";
import { Thing } from "../memory/owner.ts";
import type { Scope } from "../memory/scope.ts";

const carried = new Map<number, unknown>();
/**
 * Each copy of the library and each thread counts from a place of its own, so that another's token is refused and not
 * taken for one of ours. Tokens stay below 2^47, as LuaJIT needs of a pointer.
 */
let lastToken = 2 ** 40 + 16 * Math.floor(Math.random() * 2 ** 42);

function carry(value: unknown): number {
  // Aligned, for libraries that keep flags in a pointer's low bits.
  lastToken += 16;
  carried.set(lastToken, value);
  return lastToken;
}

/**
 * Defined apart from the codec, so that its closure does not hold the call's scope. That would keep the token's keeper
 * from being collected.
 */
const thingFor = (token: number): Thing => new Thing("token", token, Infinity, undefined, () => carried.delete(token));

/** A value that C may keep as a `void *` until `close()`. */
export interface Pin<Value> extends Disposable {
  readonly value: Value;
  /** What C sees. Nothing lies there. */
  readonly address: bigint;
  close(): void;
}

class NativePin<Value> implements Pin<Value>, Lendable {
  readonly value: Value;
  readonly address: bigint;

  constructor(value: Value) {
    this.value = value;
    this.address = BigInt(carry(value));
  }

  get [Symbol.toStringTag](): "Pin" {
    return "Pin";
  }

  close(): void {
    carried.delete(Number(this.address));
  }

  [Symbol.dispose](): void {
    this.close();
  }

  isAt(address: bigint): boolean {
    return address === this.address;
  }

  [lend](): Loan {
    if (carried.has(Number(this.address))) return new Loan(LoanKind.untyped, this.address, Infinity);
    throw new Fault("use after close: this Pin is closed", Error);
  }
}

/** Lets C keep a value that is passed as a `c.object` for longer than one call. */
export function pin<Value>(value: Value): Pin<Value> {
  return new NativePin(value);
}

export function objectCodec({ pointerSize: size }: Target): Codec {
  function tokenFor(value: unknown, scope: Scope): number {
    if (value === null) return 0;
    if (isA("Pin", value)) return value[lend](scope).address;
    scope.expectOwner();
    return scope.reuse(carried, value, () => {
      const token = carry(value);
      scope.keep(thingFor(token));
      return token;
    });
  }
  const read: Codec["read"] = (bytes, at) => {
    const token = loadPointer(bytes, at);
    if (token === 0) return null;
    if (carried.has(token)) return carried.get(token);
    throw new Fault("it stands for no live object: one that C keeps after a call must be passed as pin(value)", Error);
  };
  return codec({
    size,
    follows: true,
    pointers: true,
    write: (bytes, at, value, scope: Scope) => storePointer(bytes, at, tokenFor(value, scope)),
    read,
    update: (bytes, at, old, scope) =>
      isA("Pin", old) && old.isAt(BigInt(loadPointer(bytes, at))) ? old : read(bytes, at, scope),
  });
}
