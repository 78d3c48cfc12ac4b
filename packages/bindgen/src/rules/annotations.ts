// The rules that a header states itself, in GCC's attributes and in SAL annotations. They come before a
// configuration's, which may overrule them. One that does not fit its place is passed over.
import { c, sizeOf, type Type } from "@offsetof/layout-core";
import { linkIn, storageOf } from "@offsetof/layout-core/types/resolve";
import * as v from "valibot";
import type { Bindings, ImportedFunction } from "../model/bindings.ts";
import { holdersIn, type Place, placesIn } from "../model/places.ts";
import { countPointerOf, encodingOf, pointeeIn, trailingElementOf } from "../model/pointees.ts";
import { setCount } from "./counts.ts";
import { setDirection } from "./directions.ts";
import { setInput } from "./inputs.ts";
import { ifItFits } from "./pattern.ts";
import type { Rule } from "./rule.ts";

interface Annotation {
  /** "write" is GCC's `write_only`, which headers also use where C reads some members first, as glibc's `poll` does. */
  readonly use?: "in" | "out" | "inout" | "write" | undefined;
  /** As a rule in `counts` would give it. */
  readonly count?: string | undefined;
  readonly isInBytes?: boolean;
  readonly isTerminated?: boolean;
  /** It speaks of the pointer that C writes, as `_Outptr_result_buffer_` does. */
  readonly isBehind?: boolean;
}

/** The name and the arguments in `_Out_writes_to_(size, *count)`. */
function partsOf(attribute: string): string[] {
  const [, name = "", list] = /^(\w+)\s*(?:\((.*)\))?$/s.exec(attribute) ?? [];
  return [name, ...(list?.split(",") ?? []).map((it) => it.replace(/[\s()]/g, ""))];
}

const salUses = { In: "in", Out: "out", Outptr: "out", COM: "out", Inout: "inout" } as const;

function ownAnnotation(attribute: string): Annotation | undefined {
  const [name = "", size] = partsOf(attribute);
  const count = size?.replace(/^\*/, "").replace(/^\d+$/, "[$&]");
  if (/^(?:counted|sized)_by/.test(name)) return { count, isInBytes: name.startsWith("sized") };
  const [, kind, rest = ""] = /^_(In|Out|Outptr|COM|Inout|Field|Ret)_(\w*)$/.exec(name) ?? [];
  const isCounted = /reads|writes|updates|size|buffer/.test(rest);
  // Such as `_In_range_(0, 9)`, or a length that is the distance to another pointer.
  if (!kind || (size !== undefined && !isCounted) || rest.includes("to_ptr")) return undefined;
  const isTerminated = /(?:^|_)z_/.test(rest);
  // Text that C only reads ends at its NUL, whatever the most that it may have.
  const isLimit = kind === "In" && (isTerminated || rest.includes("or_z"));
  const use = salUses[kind as keyof typeof salUses];
  return {
    use,
    count: isLimit ? undefined : count,
    isInBytes: rest.includes("byte"),
    isTerminated,
    isBehind: kind === "Outptr",
  };
}

const gccUses = { read_only: "in", write_only: "write", read_write: "inout" } as const;

/** `access(mode, pointer, size)` stands on the function, and counts its parameters from 1. */
function annotationsOf({ slot, holder, index }: Place): Annotation[] {
  const accesses = ((holder.signature as ImportedFunction | undefined)?.attributes ?? []).flatMap((attribute) => {
    const [name, mode = "", pointer, size] = partsOf(attribute);
    const use = gccUses[mode.replace(/^__|__$/g, "") as keyof typeof gccUses];
    return name === "access" && use && Number(pointer) - 1 === index
      ? { use, count: size && `${Number(size) - 1}` }
      : [];
  });
  return [...accesses, ...(slot.attributes ?? []).flatMap((it) => ownAnnotation(it) ?? [])];
}

/** The records that the library gives pointers to. JavaScript has those pointers, and not the records' values. */
function handedOutIn(places: readonly Place[], { target }: Bindings): Set<Type> {
  const behind = (type: Type): Type => pointeeIn(type, target) ?? c.void;
  return new Set(
    places.map(({ slot, role }) =>
      storageOf(role === "parameter" ? behind(behind(slot.type)) : behind(slot.type), target),
    ),
  );
}

function applyTo(
  place: Place,
  { use, count, isInBytes, isTerminated, isBehind }: Annotation,
  handedOut: () => Set<Type>,
  bindings: Bindings,
): void {
  const [{ slot }, { target }] = [place, bindings];
  const to = trailingElementOf(place, target) ?? pointeeIn(slot.type, target);
  if (!to) return;
  const element = (isBehind && pointeeIn(to, target)) || to;
  if (isTerminated && encodingOf(element, bindings)) slot.isText ??= true;
  if (count !== undefined) {
    setCount(place, count, bindings);
    const link = linkIn(slot.length);
    // For a `T **`, a count that comes through a pointer is of the inner `T *`, and any other is of the pointers.
    const isMeant = !pointeeIn(to, target) || Boolean(isBehind) === (countPointerOf(place, target) !== undefined);
    const isWide =
      isInBytes && !["void", "opaque"].includes(storageOf(element, target).kind) && sizeOf(element, target) > 1;
    if (!isMeant || (isWide && !link)) {
      slot.length = undefined;
      return;
    }
    if (isWide && link) slot.length = { ...link, unit: "bytes" };
  }
  const stored = storageOf(to, target);
  // A lone `_In_ char *` may be one character, or bytes with no end.
  if (use === "in" && !slot.isConst && (count !== undefined || isTerminated || "members" in stored))
    setInput(place, bindings);
  if (use === undefined || use === "in") return;
  const isRecord = "members" in stored;
  if (isRecord && use !== "out" && count === undefined && handedOut().has(stored)) return;
  setDirection(place, use === "out" || (use === "write" && !isRecord) ? "out" : "inout", count !== undefined, bindings);
}

export const annotationsRule: Rule = {
  options: { annotations: v.boolean("true or false") },
  apply(bindings, config) {
    if (config.annotations === false) return;
    const places = placesIn(holdersIn(bindings));
    let known: Set<Type> | undefined;
    const handedOut = (): Set<Type> => {
      known ??= handedOutIn(places, bindings);
      return known;
    };
    for (const place of places)
      for (const annotation of annotationsOf(place)) ifItFits(() => applyTo(place, annotation, handedOut, bindings));
  },
};
