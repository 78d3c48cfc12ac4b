// The pointer type that a macro's cast gives its result, as in `((GtkWindow *)check(object))`.
import { c, type Type } from "@offsetof/layout-core";
import { storageOf } from "@offsetof/layout-core/types/resolve";
import { Unsupported } from "../../model/bindings.ts";
import { orReason } from "../../model/unsupported.ts";
import type { Entry } from "../catalog.ts";
import type { Context } from "../context.ts";
import { declaredType } from "../declarations.ts";
import type { Expansion } from "./definitions.ts";
import { closingOf, unwrapped } from "./words.ts";

/** `types` are the typedefs and tags. Undefined if the macro starts with no cast to a record's or a function's pointer. */
export function pointerCastOf({ words }: Expansion, types: readonly Entry[], at: Context): Type | undefined {
  const inner = unwrapped(words);
  const cast = inner[0] === "(" ? inner.slice(1, closingOf(inner, 0)).filter((it) => it !== "const") : [];
  const [, keyword, name, star] = /^(?:(struct|union) )?([\w$]+)( \*)?$/.exec(cast.join(" ")) ?? [];
  const entry = name && types.find((it) => it.name === name && (it.kind === "tag") === Boolean(keyword));
  const named = entry && orReason(() => declaredType(entry.cursor, entry.name, at));
  if (!named || named instanceof Unsupported) return undefined;
  const { kind } = storageOf(named, at.target);
  if (star) return ["struct", "union", "opaque"].includes(kind) ? c.pointer(named) : undefined;
  // A `c.fn` would read as a function of that type, and the cast is there since the function has another.
  return kind === "fn" ? c.address : kind === "address" ? named : undefined;
}
