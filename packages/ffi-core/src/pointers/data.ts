// `c.ptr(T)`.
import { type Codec, codec, type Dependence, type Linked } from "@offsetof/layout-core/codec/codec";
import { isHolder } from "@offsetof/layout-core/codec/holders";
import { sizeFor } from "@offsetof/layout-core/codec/sizes";
import { Fault } from "@offsetof/layout-core/fault";
import type { Target } from "@offsetof/layout-core/targets";
import type { Allocator, PointerType, Type } from "@offsetof/layout-core/types/model";
import { linkIn, resolve } from "@offsetof/layout-core/types/resolve";
import { isA, isLendable } from "../memory/loan.ts";
import { loadPointer, storePointer } from "../memory/memory.ts";
import { Thing } from "../memory/owner.ts";
import { pointerMapOf } from "../memory/pointer-maps.ts";
import type { Scope } from "../memory/scope.ts";
import { once } from "../once.ts";
import { isStillAt } from "./addresses.ts";
import type { Linker } from "./linker.ts";
import { allocateForC, freeAtEnd, isFirstSight, mayOwn, releaseInTurn } from "./ownership.ts";
import { Pointee } from "./pointee.ts";
import { sharedCopy, sharesCopies } from "./shared-copy.ts";
import { spanReader } from "./spans.ts";

/**
 * The count or tag that a type needs from outside itself. This does not use the type's codec, which may be half built.
 */
function linkOf(root: Type, target: Target): Omit<Dependence, "implied"> | undefined {
  const seen = new Set([root]);
  for (const given of seen) {
    const type = resolve(given, target);
    const link = type.kind === "tagged" ? type.tag : "length" in type ? linkIn(type.length) : undefined;
    if (link) return { link, isTag: type.kind === "tagged", isCapacity: type.kind === "chars" && type.terminated };
    if (type.kind === "pointer") seen.add(type.to());
    else if (type.kind === "array") seen.add(type.element);
    else if ("type" in type) seen.add(type.type);
  }
  return undefined;
}

export function dataPointerCodec(type: PointerType, linker: Linker, allocator: Allocator | undefined): Codec {
  const { target, space } = linker;
  const pointee = once(() => new Pointee(type.to(), linker));
  const pointers = once(() => pointerMapOf(type.to(), target));
  const leadsToOwned = mayOwn(type.to(), target);
  const link = linkOf(type.to(), target);
  if (!type.deferred) pointee();
  if (type.isSpan && allocator)
    throw new Fault("a c.span cannot be c.owned, since it would outlive its memory: use c.ptr");
  const spanAt = type.isSpan && spanReader(pointee());

  function sharedCopyOf(value: unknown, size: number, scope: Scope, linked: Linked): number {
    const { codec, align } = pointee();
    return sharedCopy(space, scope, codec, size, align, (bytes, at) =>
      scope.extras.chain.follow(value, () => codec.write(bytes, at, value, scope, linked)),
    );
  }

  function copyOf(value: unknown, scope: Scope, linked: Linked): number {
    const { codec, align } = pointee();
    const size = sizeFor(codec, value, linked);
    if (!allocator && sharesCopies(scope)) return sharedCopyOf(value, size, scope, linked);
    const address = allocator ? allocateForC(allocator, size, align, scope) : scope.take(size, align, pointers());
    if (!allocator && codec.flexible) scope.noteSize(address, size);
    // A Block must keep what its owned copies point to.
    if (allocator && scope.kind === "held" && pointers())
      scope.keep(Object.assign(new Thing("owned", address, size), { pointers: pointers() }));
    const fill = (): void => space.fill(address, size, (bytes, at) => codec.write(bytes, at, value, scope, linked));
    if (type.deferred && codec.follows) scope.extras.chain.follow(value, fill);
    else fill();
    return address;
  }

  function addressFor(value: unknown, scope: Scope, linked: Linked): number {
    if (value === null) return 0;
    const to = pointee();
    if (!allocator) return to.isInPlace(value) ? to.lend(value, scope, linked, true) : copyOf(value, scope, linked);
    if (isA("Block", value)) throw new Fault("a Block cannot change hands: pass its value, and C gets a copy to keep");
    return copyOf(value, scope, linked);
  }

  const update: Codec["update"] = (bytes, at, given, scope: Scope, linked) => {
    const address = loadPointer(bytes, at);
    if (address === 0) return null;
    if (spanAt) return spanAt(address, given, scope, linked);
    const to = pointee();
    const wasLent = !allocator && to.isInPlace(given);
    if (wasLent && isStillAt(given, BigInt(address))) return given;
    const old = wasLent || isLendable(given) ? undefined : given;
    const load = (into: unknown): unknown => {
      const found = to.find(address, scope, linked);
      if (into === undefined) return to.codec.read(found.bytes, found.at, scope, found.linked);
      return to.codec.update(found.bytes, found.at, into, scope, found.linked);
    };
    if (!type.deferred || !to.codec.follows) return load(old);

    // The object is handed out first and may be filled later, so that a long list needs no deep stack.
    let value = to.holder === "record" ? (isHolder(old) ? old : {}) : to.holder && (Array.isArray(old) ? old : []);
    const { chain } = scope.extras;
    if (value) chain.follow(address, () => load(value));
    else {
      chain.settled(() =>
        chain.follow(address, () => {
          value = load(old) as typeof value;
        }),
      );
    }
    return value;
  };

  const release: Codec["release"] = (bytes, at, lifetime, linked) => {
    const scope = lifetime as Scope;
    const address = loadPointer(bytes, at);
    // What a Block points to is the Block's to release.
    if (!isFirstSight(address, scope) || scope.thingAt(address)?.isLent) return;
    if (allocator) freeAtEnd(allocator, address, scope);
    if (!leadsToOwned) return;
    releaseInTurn(scope, () => {
      const found = pointee().find(address, scope, linked);
      pointee().codec.release?.(found.bytes, found.at, scope, found.linked);
    });
  };

  return codec({
    size: 8,
    follows: true,
    pointers: true,
    dependence: link && { ...link, implied: (value) => pointee().implied(value) },
    write: (bytes, at, value, scope: Scope, linked) => storePointer(bytes, at, addressFor(value, scope, linked)),
    read: (bytes, at, scope, linked) => update(bytes, at, undefined, scope, linked),
    update,
    release: allocator || leadsToOwned ? release : undefined,
  });
}
