// What was read from a header. Types are real `c` types, so what is compared with libclang is what gets written.
import type { Type } from "@offsetof/layout-core/types/model";

export type ConstantValue = number | bigint | string | null;

export interface Constant {
  readonly name: string;
  readonly value: ConstantValue;
  readonly comment: string;
}

/** A type that has a name of its own in C. */
export interface NamedType {
  readonly name: string;
  /** The keyword before the name, unless a typedef gives it. */
  readonly tag: "struct" | "union" | "enum" | undefined;
  readonly comment: string;
}

export interface ImportedFunction {
  readonly name: string;
  /** From an asm label. */
  readonly symbol: string | undefined;
  readonly parameters: readonly { readonly name: string; readonly type: Type }[];
  readonly variadic: boolean;
  readonly returns: Type;
  readonly comment: string;
}

export interface Skipped {
  readonly kind: "record" | "type" | "function" | "variable" | "macro";
  readonly name: string;
  readonly reason: string;
}

/** What is known of types beside their descriptions. */
export interface Annotations {
  readonly names: Map<Type, NamedType>;
  /** The comments on a record's members. */
  readonly memberComments: Map<Type, ReadonlyMap<string, string>>;
  readonly enumerators: Map<Type, readonly Constant[]>;
}

export interface Bindings extends Annotations {
  readonly constants: readonly Constant[];
  /** Each named type that was chosen or is needed, after those that it holds by value. */
  readonly types: readonly Type[];
  readonly chosenTypes: ReadonlySet<Type>;
  readonly functions: readonly ImportedFunction[];
  readonly skipped: readonly Skipped[];
  /** How many more the included headers have, where the header's own were chosen. */
  readonly leftOutFunctions: number;
}

/** A declaration cannot be imported. The message says why. */
export class Unsupported extends Error {}
