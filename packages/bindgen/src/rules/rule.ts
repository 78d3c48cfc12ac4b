// What a kind of rule is, and what the kinds share.
import type { ImportConfig } from "@offsetof/ffi-core/public/import-config";
import type { Target, Type } from "@offsetof/layout-core";
import * as v from "valibot";
import type { Bindings, Needs, Slot } from "../model/bindings.ts";
import { pointeeIn } from "../model/pointees.ts";
import { Misfit, type Patterns } from "./pattern.ts";

export type RuleSet = Partial<ImportConfig>;

export interface Rule {
  /** The shape of each of its options. A schema's message says what is expected, such as "a string". */
  readonly options: { readonly [Option in keyof ImportConfig]?: v.GenericSchema };
  /** What it will look up in `bindings.lookups`. */
  needs?(config: RuleSet): Needs;
  /** States its facts. Within `Pattern.apply`, it throws a `Misfit` where the header says otherwise. */
  apply(bindings: Bindings, config: RuleSet, patterns: Patterns): void;
}

export const text: v.GenericSchema = v.pipe(v.string("a string"), v.nonEmpty("a string that is not empty"));
export const list: v.GenericSchema = v.union([text, v.array(text)], "a string or an array of strings");

/** Whole numbers, and expressions of C. */
export const constants: v.GenericSchema = v.array(
  v.union([text, v.pipe(v.number(), v.safeInteger("a whole number"))], "a whole number or a name"),
  "an array of whole numbers and names",
);

/** An object of patterns, each with such a value. */
export const table = (value: v.GenericSchema): v.GenericSchema =>
  v.pipe(
    v.custom<object>((it) => Object.prototype.toString.call(it) === "[object Object]", "an object of patterns"),
    v.record(v.string(), value),
  );

export function expectPointee({ type, spelling }: Slot, target: Target): Type {
  const to = pointeeIn(type, target);
  if (!to) throw new Misfit(`${spelling} is no pointer to data`);
  return to;
}
