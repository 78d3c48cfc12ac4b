// What both a reader and the passes need of a declaration's attributes.
import type { ImportedFunction } from "./bindings.ts";

/** The functions that `malloc(f)` or `malloc(f, 1)` names. */
export const deallocatorsOf = ({ attributes = [] }: ImportedFunction): string[] =>
  attributes.flatMap((it) => /^malloc\(\s*(?:__builtin_)?(\w+)\s*(?:,\s*1\s*)?\)$/.exec(it)?.[1] ?? []);
