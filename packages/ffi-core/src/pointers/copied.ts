// The plain values that a `const T *` takes, of which C gets a copy.
import { isHolder } from "@offsetof/layout-core/codec/holders";
import { sizeFor } from "@offsetof/layout-core/codec/sizes";
import { Fault } from "@offsetof/layout-core/fault";
import { alignUp, extentOf } from "@offsetof/layout-core/layout/extent";
import type { Type } from "@offsetof/layout-core/types/model";
import { nameOf, storageOf } from "@offsetof/layout-core/types/resolve";
import { array } from "@offsetof/layout-core/types/sequences";
import { elementsOf } from "@offsetof/layout-core/view/array-view";
import { recordCellOf } from "@offsetof/layout-core/view/record-view";
import { borrow, type Lendable } from "../memory/loan.ts";
import { Memory } from "../memory/memory.ts";
import { Thing } from "../memory/owner.ts";
import { pointerMapOf } from "../memory/pointer-maps.ts";
import type { Scope } from "../memory/scope.ts";
import { once } from "../once.ts";
import type { Linker } from "./linker.ts";
import { sharedCopy, sharesCopies } from "./shared-copy.ts";

/** The Block or the Handle that a view was made from. */
function lenderOf(anchor: { readonly lender?: Lendable; readonly lifetime?: object }): Lendable | undefined {
  return anchor.lender ?? (anchor.lifetime && lenderOf(anchor.lifetime));
}

/** The address of a live view of native memory. A `scope` borrows that memory, as it would the view's Block or Handle. */
export function addressOfView(value: unknown, scope?: Scope): number | undefined {
  const cell = isHolder(value) ? recordCellOf(value) : Array.isArray(value) ? elementsOf(value)?.cell : undefined;
  const bytes = cell?.anchor.bytes;
  if (bytes === null) throw new Fault("the memory of this view has been freed", Error);
  if (!cell || !(bytes instanceof Memory)) return undefined;
  const lender = lenderOf(cell.anchor as object);
  if (scope && lender) borrow(lender, scope, false);
  return bytes.base + cell.at;
}

/** Memory for a copy that can outlast the call, since C may leave an address inside it in the caller's record. */
function lastingCopy(size: number, align: number, scope: Scope): number {
  const buffer = new Uint8Array(new ArrayBuffer(size + align));
  const { address } = borrow(buffer, scope);
  // The copy starts past the buffer's own address, so that a look-up by address tells the copy from the buffer.
  const start = alignUp(address + 1, align);
  if (scope.kind !== "call") scope.keep(new Thing("copy", start, size));
  return start;
}

/** Gives the address of a copy of a record, or of an array of `to`. */
export function copierOf(to: () => Type, linker: Linker): (value: object, scope: Scope) => number {
  const { target, space, codecOf } = linker;
  const many = once(() => array(to()));
  return (value, scope) => {
    const { kind } = storageOf(to(), target);
    if (kind === "void" || kind === "opaque")
      throw new Fault(`${nameOf(to(), target)} has no value to copy: pass a pointer, a Block or a typed array`);
    const type = Array.isArray(value) ? many() : to();
    const codec = codecOf(type);
    const size = sizeFor(codec, value);
    const { align } = extentOf(type, target);
    if (sharesCopies(scope)) {
      return sharedCopy(space, scope, codec, size, align, (bytes, at) =>
        scope.extras.chain.follow(value, () => codec.write(bytes, at, value, scope)),
      );
    }
    const address =
      scope.leavesAddresses && size > 0
        ? lastingCopy(size, align, scope)
        : scope.take(size, align, pointerMapOf(type, target));
    scope.noteSize(address, size);
    // A type may point to itself, and the chain finds a cycle and keeps a long list off the stack.
    scope.extras.chain.follow(value, () =>
      space.fill(address, size, (bytes, at) => codec.write(bytes, at, value, scope)),
    );
    return address;
  };
}
