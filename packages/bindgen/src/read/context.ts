// What the functions that translate types share.
import type { Type } from "@offsetof/layout-core/types/model";
import type { Cursor } from "../clang/api.ts";
import type { Annotations, Skipped, Unsupported } from "../model/bindings.ts";
import type { Attributes } from "./attributes.ts";
import type { Session } from "./session.ts";

export interface Context extends Session, Annotations {
  /** Each typedef and tag that has been met, by the address of its first declaration. */
  readonly declared: Map<bigint | null | undefined, Type | Unsupported | "open">;
  /** The typedefs at file scope. */
  readonly typedefs: ReadonlyMap<string, Cursor>;
  readonly skipped: Skipped[];
  attributesOf(cursor: Cursor): Attributes;
  /** The SAL annotations that stand before a declaration. */
  salOf(cursor: Cursor): string[];
  packOf(record: Cursor): number | undefined;
}
