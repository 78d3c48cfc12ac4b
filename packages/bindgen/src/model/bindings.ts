// What a reader gives and the passes work on. Types are real `c` types, so what was checked is what gets written.
import type { Target } from "@offsetof/layout-core";
import type { Allocator, Length, Type } from "@offsetof/layout-core/types/model";
import type { Keeper } from "./kept.ts";

export type ConstantValue = number | bigint | string | null;

export interface Constant {
  readonly name: string;
  /** An object is the key of a property on Windows. */
  readonly value: ConstantValue | { readonly fmtid: string; readonly pid: number };
  readonly comment: string;
  /** A macro hides an enumerator of its name, as it does in C. */
  readonly isMacro?: boolean;
  /** Its value is an address, such as `((HANDLE)-1)`. */
  readonly isPointer?: boolean;
  /** The named headers declare it, and not their sub-headers. Where two names meet, it keeps its own. */
  readonly isMain?: boolean;
}

/** A type that has a name of its own in C. */
export interface NamedType {
  readonly name: string;
  /** The keyword before the name, unless a typedef gives it. */
  readonly tag: "struct" | "union" | "enum" | undefined;
  comment: string;
}

export type Direction = "out" | "inout" | "result";

/** A parameter, a result or a member. A reader gives what C says, and later passes state what C cannot say. */
export interface Slot {
  /** A result is named `return`, and a parameter with no name has "". */
  readonly name: string;
  type: Type;
  /** Its type as the header spells it. */
  readonly spelling?: string;
  /** It points to something `const`, or a rule says that C only reads there. */
  isConst?: boolean;
  /** What stands in each `__attribute__((…))`, such as `counted_by(n)`, and each SAL annotation, such as `_Out_`. */
  readonly attributes?: readonly string[];
  comment?: string;

  /** Whether its characters are text. Without it, `char` is and other bytes are not. */
  isText?: boolean;
  /** How many elements it points to. A link names a slot beside it. */
  length?: Length;
  /** Its counted elements are read in place. */
  isView?: boolean;
  direction?: Direction | undefined;
  /** C keeps this argument until its keeper ends. */
  keptBy?: Keeper;
  /** Its value goes to the check: it is a parameter that brings the status, or a result that points to an error. */
  isStatus?: boolean;
  /** Who releases the pointer: its receiver, with that entry of `ownFunctions` or else with `free`, or the library. */
  owner?: { readonly releaser: string | undefined } | "library" | undefined;
}

/** The slots of a function or of a function pointer. */
export interface Signature {
  parameters: readonly Slot[];
  result: Slot;
  /** Its other names, such as the function that it renames and the macros that rename it. A rule for one holds for all. */
  readonly aliases?: readonly string[];
  check?: ErrorCheck | undefined;
  async?: boolean;
  /** It is a member of a record whose function pointers rules name, so programs call it with no test for NULL. */
  readonly isInTable?: boolean;
}

/** How a function's status tells of failure, and where the words for it are. */
export interface ErrorCheck {
  readonly when: "negative" | "positive" | "nonzero" | "zero" | "null" | "nonnull";
  readonly allowed: readonly number[];
  readonly message: "errno" | MessageSource | undefined;
  /** For a status that points to an error. */
  readonly members?: ErrorMembers;
  /** Which of the call's arguments is the handle that the message's function takes. */
  readonly handleAt?: number;
}

/** The offsets in an error of its text, or of a pointer to that, and of its code. */
export interface ErrorMembers {
  readonly textAt?: number;
  readonly pointerAt?: number;
  readonly codeAt?: number;
}

/** What a lowered `c.fn` has as its `calling`. */
export interface Calling extends Pick<Signature, "check"> {
  readonly async: boolean | undefined;
  readonly isInTable: boolean | undefined;
  /** Of its parameters. */
  readonly names: readonly string[];
  /** The members of its own table that its check and its allocators call, each by `record.member`. */
  readonly siblings: readonly { readonly name: string; readonly args: readonly Type[]; readonly returns: Type }[];
}

export interface MessageSource {
  /** An entry of `ownFunctions`. */
  readonly callee: string;
  /** What it takes: nothing, the status, the status with a buffer and its size, or a handle of the failed call. */
  readonly takes: "nothing" | "status" | "buffer" | "handle";
  /** The names of that handle's type. */
  readonly handleNames: readonly string[];
  /** The member of its result that holds the text. */
  readonly member: string | undefined;
}

export interface ImportedFunction extends Signature {
  readonly name: string;
  /** From an asm label, a macro that renames it, or the shim. */
  readonly symbol: string | undefined;
  /** The library that has it, where that is not the module's. */
  readonly library?: string;
  /** It captures `GetLastError()`. */
  win32Error?: boolean;
  readonly variadic: boolean;
  comment: string;
  /** As for a {@link Slot}. */
  readonly attributes?: readonly string[];
  /** As for a {@link Constant}. */
  readonly isMain?: boolean;
  /** It was not chosen, and stays only if a macro that calls it does. */
  readonly isOnlyCalled?: boolean;
  /** The definition of a macro that calls other entries. It has no parameters until it is lowered. */
  readonly macro?: string;
  /** The shim's C function for it. */
  readonly wrapper?: string;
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

/** A macro that initialises a record. Until it is lowered, each array in `value` is an Array. */
export interface Initializer {
  readonly name: string;
  type: Type;
  /** The type as the header spells it. */
  readonly spelling: string;
  value: unknown;
  readonly comment: string;
}

export interface ImportedVariable {
  readonly name: string;
  readonly symbol: string | undefined;
  type: Type;
  readonly readonly: boolean;
  readonly comment: string;
}

/** A type whose pointers are handles. */
export interface Handle {
  /** The names that C has for it. */
  readonly names: readonly string[];
  type: Type;
  /** It is a `void *`, so that only the handle tells it from others. */
  readonly isUntyped: boolean;
  /** A value besides NULL stands for no handle, so even one that is borrowed must be read as a handle. */
  readonly hasInvalid?: boolean;
  /** The entry of `ownFunctions` that closes it. */
  readonly closer: string;
}

/** An allocator as the module will have it: `free` there calls the entry of `ownFunctions` with this name. */
export interface NamedAllocator extends Allocator {
  readonly name: string;
}

/** A declaration that was not chosen. */
export interface Unchosen {
  readonly kind: "function" | "type" | "variable" | "enumerator" | "macro";
  readonly name: string;
  readonly file: string;
  readonly isExcluded: boolean;
}

export interface Skipped {
  readonly kind: "record" | "type" | "function" | "variable" | "macro";
  readonly name: string;
  readonly reason: string;
}

/** A declaration cannot be imported. The message says why. */
export class Unsupported extends Error {}

/** What the passes will look up, whether or not it is chosen. Names are patterns. */
export interface Needs {
  readonly types?: readonly string[];
  readonly functions?: readonly string[];
  /** Macros that may be other names for functions. */
  readonly aliases?: readonly string[];
  /** Constant expressions of C. */
  readonly expressions?: readonly string[];
}

/** The answers to {@link Needs}. */
export interface Lookups {
  /** Every typedef and tag. Only one that is needed has its type, or the reason why it has none. */
  readonly types: readonly { readonly name: string; readonly type?: Type | Unsupported }[];
  /** Every function and variable, likewise, and the needed macros that rename them. */
  readonly functions: ReadonlyMap<string, ImportedFunction | Unsupported | undefined>;
  readonly values: ReadonlyMap<string, ConstantValue | undefined>;
}

/** What is known of types beside their descriptions. */
export interface Annotations {
  names: Map<Type, NamedType>;
  /** For each record, a slot for each member. */
  members: Map<Type, readonly Slot[]>;
  /** For each `c.fn`. */
  signatures: Map<Type, Signature>;
  enumerators: Map<Type, readonly Constant[]>;
}

export interface Bindings extends Annotations {
  readonly target: Target;
  /** They come from a header for Windows, whose typedefs have meanings that C does not know. */
  readonly hasWindowsTypedefs?: boolean;
  /** The types that were asked for. Those that they and the other declarations need come along. */
  chosen: { readonly type: Type; readonly isMain: boolean }[];
  constants: Constant[];
  functions: ImportedFunction[];
  /** Those that the shim exports. Undefined if none was asked for. */
  inlines: ImportedFunction[] | undefined;
  variables: ImportedVariable[];
  macros: ComputingMacro[];
  initializers: Initializer[];
  skipped: Skipped[];
  /** The names of the chosen macros, in the order of their definitions. */
  readonly macroOrder: readonly string[];
  readonly unchosen: readonly Unchosen[];
  /** Only for rules: its types are not lowered. */
  readonly lookups: Lookups;

  /** The names of the character types, beside `char`, that hold text. */
  readonly textTypes: Set<string>;
  /** By each of their names. */
  readonly handles: Map<string, Handle>;
  /** What the rules call, to close, to free and to word an error, each with the signature that they need. */
  readonly ownFunctions: Map<string, ImportedFunction>;
  /** By the name of the function or the function pointer that each is about. */
  readonly warnings: Map<string, string>;
  /** The slots that may hold text and were left as pointers, each with the rule that would decide it. */
  readonly undecided: Map<Slot, string>;
  /** What plain `char` is, where a compiler's flag gives it another sign than the target does. */
  readonly plainChar?: Type | undefined;
}

/** Changes the bindings in place. */
export type Pass = (bindings: Bindings) => void;

/** What a reader starts with. */
export const emptyBindings = (target: Target): Bindings => ({
  target,
  ...{ names: new Map(), members: new Map(), signatures: new Map(), enumerators: new Map() },
  ...{ chosen: [], constants: [], functions: [], inlines: undefined, variables: [], macros: [], initializers: [] },
  ...{ skipped: [], macroOrder: [], unchosen: [], lookups: { types: [], functions: new Map(), values: new Map() } },
  ...{ textTypes: new Set(), handles: new Map(), ownFunctions: new Map(), warnings: new Map(), undecided: new Map() },
});
