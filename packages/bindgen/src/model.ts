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

/** A parameter, a result or a member. */
export interface Slot {
  readonly name: string;
  readonly type: Type;
  /** Its type as the header spells it. */
  readonly spelling?: string;
  /** It points to something `const`. */
  readonly isConst?: boolean;
}

/** How a function's result tells of failure, and where the words for it are. */
export interface ErrorCheck {
  readonly when: "negative" | "nonzero" | "zero" | "null";
  readonly allowed: readonly number[];
  readonly message: "errno" | MessageSource | undefined;
  /** Which of the call's arguments is the handle that the message's function takes. */
  readonly handleAt?: number;
}

export interface MessageSource {
  readonly callee: string;
  /** What it takes: nothing, the status, the status with a buffer and its size, or a handle of the failed call. */
  readonly takes: "nothing" | "status" | "buffer" | "handle";
  /** The names of that handle's type. */
  readonly handleNames: readonly string[];
  /** The member of its result that holds the text. */
  readonly member: string | undefined;
}

export interface ImportedFunction {
  readonly name: string;
  /** From an asm label, a macro that renames it, or the shim. */
  readonly symbol: string | undefined;
  readonly parameters: readonly Slot[];
  readonly variadic: boolean;
  readonly result: Slot;
  readonly comment: string;
  /** The definition of a macro that calls other entries. */
  readonly macro?: string;
  readonly check?: ErrorCheck | undefined;
  readonly async?: boolean;
  /** The library exports a variable that points to it. */
  readonly isVariable?: boolean;
}

/** A macro that computes with its arguments alone. */
export interface ComputingMacro {
  readonly name: string;
  readonly definition: string;
  readonly parameters: readonly string[];
  /** The result's TypeScript type, for numbers and for a bigint in each place. */
  readonly results: { readonly usual: string; readonly withBigint: readonly string[] };
  readonly comment: string;
}

export interface Initializer {
  readonly name: string;
  readonly type: Type;
  readonly value: unknown;
  readonly comment: string;
}

export interface ImportedVariable {
  readonly name: string;
  readonly symbol: string | undefined;
  readonly type: Type;
  readonly readonly: boolean;
  readonly comment: string;
}

/** What the headers declare and was not chosen. */
export interface LeftOut {
  readonly excluded: number;
  readonly unchosen: Readonly<Record<"function" | "type" | "variable" | "enumerator" | "macro", number>>;
  /** The files that have unchosen functions, those with the most first. */
  readonly largestFiles: readonly string[];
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
  /** Those that the shim exports. Undefined if none was asked for. */
  readonly inlines: readonly ImportedFunction[] | undefined;
  /** The shim's C functions. */
  readonly wrappers: readonly string[];
  /** Those that the rules call: to close, to free, and to word an error. Undefined without rules. */
  readonly ownFunctions: readonly ImportedFunction[] | undefined;
  readonly variables: readonly ImportedVariable[];
  readonly macros: readonly ComputingMacro[];
  readonly initializers: readonly Initializer[];
  /** The types and constants that only the library's sub-headers bring. */
  readonly fromParts: ReadonlySet<Type | Constant>;
  readonly skipped: readonly Skipped[];
  readonly leftOut: LeftOut;
  readonly warnings: ReadonlyMap<string, string>;
}

/** A declaration cannot be imported. The message says why. */
export class Unsupported extends Error {}
