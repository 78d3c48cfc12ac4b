// What kind of thing a parameter or a result is. It is decided here, once; `calls/kinds/` has each kind's code.
import { cachedPerTarget } from "@offsetof/layout-core/cache";
import type { Codec, NumberShape } from "@offsetof/layout-core/codec/codec";
import { Fault } from "@offsetof/layout-core/fault";
import { extentOf } from "@offsetof/layout-core/layout/extent";
import { type Scalar, scalarOf } from "@offsetof/layout-core/layout/scalars";
import type { Target } from "@offsetof/layout-core/targets";
import type { AddressType, FunctionType, HandleType, Type } from "@offsetof/layout-core/types/model";
import { address } from "@offsetof/layout-core/types/pointers";
import { isPointer, nameOf, peel, storageOf } from "@offsetof/layout-core/types/resolve";
import type { Linker } from "../pointers/linker.ts";
import { Pointee } from "../pointers/pointee.ts";
import { type UnicodeText, unicodeTextOf } from "../pointers/strings.ts";
import type { Location, Move } from "./moves.ts";

/** Code outside `calls/kinds/` asks for these facts and never for the kind, so a new kind gets the careful code there. */
export type KindFacts =
  /** An integer, a float or a boolean that one register holds. */
  | { readonly kind: "number"; readonly shape: NumberShape }
  /** A pointer to text in a Unicode encoding. */
  | ({ readonly kind: "text" } & UnicodeText)
  /** A pointer that is never followed: an address, a handle or a function. */
  | { readonly kind: "reference"; readonly to: AddressType | HandleType | FunctionType }
  /** `c.ptr`: C reads a copy. */
  | { readonly kind: "pointer"; readonly pointee: Pointee }
  /** `c.out`, `c.inout` and `c.result`: C writes through it. */
  | {
      readonly kind: "output";
      readonly pointee: Pointee;
      readonly direction: "out" | "inout" | "result";
      readonly isStatus?: true | undefined;
    }
  /** Anything else: its codec makes the bytes that travel. */
  | { readonly kind: "value" };

/** What is known of a type wherever in a signature it stands. */
export type Usage = KindFacts & {
  readonly type: Type;
  /** For the value that C gets: a plain address for an output. */
  readonly codec: Codec;
  readonly align: number;
  readonly scalar: Scalar | undefined;
  /** The parameter that holds its count or tag. */
  readonly linkedArg: number | undefined;
  /** The first part of the path in an error message. */
  readonly root: string;
  /** A short name for the type as the calling convention sees it, such as `i32`. Messages use it too. */
  readonly outline: string;
};

/** Where in a signature and in a frame it stands. */
export interface Position {
  /** Among C's parameters. It is -1 for the result. */
  readonly index: number;
  /** Among JavaScript's arguments. It is -1 for a `c.result`, and for the result. */
  readonly argument: number;
  /** Where its whole value lies, from the start of the frame. There are at least 16 bytes. */
  readonly at: number;
  readonly moves: readonly Move[];
  /** For a value that travels by reference: where its address goes. */
  readonly byReference: Location | undefined;
  /** Another parameter's count or tag is in it, or behind it. */
  readonly isLinkedTo: boolean;
  /** For a `c.kept`: the index of its keeper among the parameters, which is -1 for the result. */
  readonly keptBy: number | "library" | undefined;
  /** The parameter's name in error messages, such as `args[0]`. */
  readonly step: string;
}

/** A parameter of one signature, or its result. */
export type Parameter<Kind extends KindFacts["kind"] = KindFacts["kind"]> = Extract<Usage, { kind: Kind }> & Position;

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

function factsOf(type: Type, linker: Linker): KindFacts {
  const bare = peel(type, linker.target, ["typedef"]);
  if (bare.kind === "pointer") {
    const [pointee, direction] = [new Pointee(bare.to(), linker), bare.direction];
    return direction === "in"
      ? { kind: "pointer", pointee }
      : { kind: "output", pointee, direction, isStatus: bare.isStatus };
  }
  if (bare.kind === "address" || bare.kind === "handle" || bare.kind === "fn") return { kind: "reference", to: bare };
  const codec = linker.codecOf(type);
  const { shape } = codec;
  if (shape?.kind === "number" && shape.littleEndian) return { kind: "number", shape };
  const text = unicodeTextOf(codec);
  return text ? { kind: "text", ...text } : { kind: "value" };
}

export const usageOf: (type: Type, linker: Linker) => Usage = cachedPerTarget((type: Type, linker: Linker): Usage => {
  const { target } = linker;
  const facts = factsOf(type, linker);
  const codec = linker.codecOf(isOutput(facts) ? address : type);
  const link = ("pointee" in facts ? facts.pointee.codec : codec).dependence?.link;
  if (link && "member" in link) throw new Fault(`a parameter has no member ${link.member} beside it: use { arg }`);
  const scalar = scalarOf(type, target);
  return {
    ...facts,
    type,
    codec,
    align: extentOf(type, target).align,
    scalar,
    linkedArg: link?.arg,
    root: rootOf(type, target),
    outline: outlineOf(type, scalar, target),
  };
});

/** Whether C writes through it. */
export const isOutput = <Given extends KindFacts>(
  given: Given | undefined,
): given is Extract<Given, { direction: string }> => given !== undefined && "direction" in given;

/** Whether it is a `c.result` or a `c.status`, which the caller does not pass. */
export const isResultParameter = (usage: Usage): boolean => isOutput(usage) && usage.direction === "result";

/** Whether it is a `c.status`, whose value goes to the signature's `check`. */
export const isStatusParameter = (usage: Usage): boolean => isOutput(usage) && usage.isStatus === true;
