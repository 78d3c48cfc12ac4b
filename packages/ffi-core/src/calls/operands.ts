// One parameter or result of a signature: its codec, and where its bytes travel.

import { cachedPerTarget } from "@offsetof/layout-core/cache";
import type { Codec } from "@offsetof/layout-core/codec/codec";
import { Fault } from "@offsetof/layout-core/fault";
import { extentOf } from "@offsetof/layout-core/layout/extent";
import { type Scalar, scalarOf } from "@offsetof/layout-core/layout/scalars";
import type { Target } from "@offsetof/layout-core/targets";
import type { PointerType, Type } from "@offsetof/layout-core/types/model";
import { address } from "@offsetof/layout-core/types/pointers";
import { isPointer, nameOf, peel, storageOf } from "@offsetof/layout-core/types/resolve";
import { codecOf } from "../pointers/codecs.ts";
import { Pointee } from "../pointers/pointee.ts";

/** What is known of a type wherever in a signature it stands. */
export interface Usage {
  readonly type: Type;
  /** For the value that C gets: a plain address for a parameter that C writes through. */
  readonly codec: Codec;
  readonly align: number;
  readonly scalar: Scalar | undefined;
  readonly direction: PointerType["direction"];
  /** For a `c.ptr` that is not owned, and for `c.out`, `c.inout` and `c.result`. */
  readonly pointee: Pointee | undefined;
  /** The parameter that holds its count or tag. */
  readonly linkedArg: number | undefined;
  /** What an error's path starts with. */
  readonly root: string;
  /** What it is to a calling convention, and how it reads in a message. */
  readonly outline: string;
}

function rootOf(type: Type, target: Target): string {
  const stored = storageOf(type, target);
  if (stored.kind === "pointer" && !stored.deferred) return rootOf(stored.to(), target);
  const inner = stored.kind === "pointer" ? storageOf(stored.to(), target) : stored;
  if (inner.kind === "array") return stored === inner ? rootOf(inner.element, target) : "";
  return inner.kind === "struct" || inner.kind === "union" ? `: ${inner.name}` : "";
}

function outlineOf(type: Type, scalar: Scalar | undefined, target: Target): string {
  if (scalar) return `${scalar.class === "float" ? "f" : scalar.signed ? "i" : "u"}${scalar.size * 8}`;
  return isPointer(storageOf(type, target)) ? "pointer" : `${nameOf(storageOf(type, target))}`;
}

export const usageOf: (type: Type, target: Target) => Usage = cachedPerTarget((type: Type, target): Usage => {
  const bare = peel(type, target, ["typedef"]);
  const direction = bare.kind === "pointer" ? bare.direction : "in";
  const pointee = bare.kind === "pointer" ? new Pointee(bare.to(), target) : undefined;
  const codec = codecOf(direction === "in" ? type : address, target);
  const link = (pointee?.codec ?? codec).dependence?.link;
  if (link && "member" in link) throw new Fault(`a parameter has no member ${link.member} beside it: use { arg }`);
  const scalar = scalarOf(type, target);
  const { align } = extentOf(type, target);
  return {
    type,
    codec,
    align,
    scalar,
    direction,
    pointee,
    linkedArg: link?.arg,
    root: rootOf(type, target),
    outline: outlineOf(type, scalar, target),
  };
});
