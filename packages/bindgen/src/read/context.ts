// What the functions that translate types share.
import type { Type } from "@offsetof/layout-core/types/model";
import type { Cursor } from "../clang/api.ts";
import type { Annotations, Skipped, Unsupported } from "../model.ts";
import type { Rules } from "../rules/rules.ts";
import type { Attributes } from "./attributes.ts";
import type { Session } from "./session.ts";

export interface Context extends Session, Annotations {
  /** Each typedef and tag that has been met, by the address of its first declaration. */
  readonly declared: Map<bigint | null | undefined, Type | Unsupported | "open">;
  /** The typedefs at file scope. */
  readonly typedefs: ReadonlyMap<string, Cursor>;
  readonly skipped: Skipped[];
  /** By the name of the function or the function pointer that each is about. */
  readonly warnings: Map<string, string>;
  /** Pointers have types. */
  readonly typed: boolean;
  readonly rules: Rules | undefined;
  attributesOf(cursor: Cursor): Attributes;
  packOf(record: Cursor): number | undefined;
}
