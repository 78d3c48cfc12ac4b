// The JavaScript values of C types, for the type checker.
import type { Outcome } from "./call-options.ts";
import type { MemberOptions, Prototype, Type } from "./model.ts";
import type { CountArgOf, TraitsOf } from "./traits.ts";
import type { Brief, PassedFor } from "./typed-pointers.ts";

/** What reading a type gives. */
export type Infer<T> = T extends { readonly "~value"?: { readonly out: infer Out } } ? Out : never;
/** The `In` of a type as it was declared. Unlike `Input`, it never looks at what a `c.pointer` points to. */
export type DeclaredInput<T> = T extends { readonly "~value"?: { accept(value: infer In): void } } ? In : never;
/** What writing a type takes. */
export type Input<T> = T extends { readonly "~value"?: { accept(value: infer In): void } }
  ? Brief<In> | PassedFor<TraitsOf<T>>
  : never;

/**
 * Carries an out or in/out value that cannot be updated in place. TypeScript narrows it by what it starts as, so the
 * `value` of a box that starts with one is never `undefined`.
 */
export type Box<Value> = { value: Value } | ({ value?: Value | undefined } & Record<string, undefined>);

/** Anything with a native address, such as a `Block` or a `Callback`. */
export interface Addressed {
  readonly address: bigint;
}
/** A `Block` that holds a `Value`. */
export interface BlockOf<Value> extends Addressed {
  read(): Value;
}
/** As the function `F`, but it may give a promise of its result. */
export type Promising<F> = F extends (...args: infer Args) => infer Result
  ? (...args: Args) => Result | PromiseLike<Result>
  : never;
/** A `Callback` that runs `F`. */
export interface CallbackOf<F> extends Addressed {
  readonly function: F | Promising<F>;
}

/** A C resource of one kind. */
export interface Handle<Name extends string = string> extends Addressed, Disposable {
  readonly kind: Name;
  readonly closed: boolean;
  /** Closes it, once no call is using it. Closing again does nothing. */
  close(): void;
}

export type NumberArray =
  | Int8Array
  | Uint8Array
  | Uint8ClampedArray
  | Int16Array
  | Uint16Array
  | Int32Array
  | Uint32Array
  | Float32Array
  | Float64Array;
/** A `Float16Array`, which older libraries of TypeScript lack. */
export type HalfArray = ArrayBufferView & { readonly [Symbol.toStringTag]: "Float16Array" };
/** The alternating parts of complex numbers. */
type PartsOf<Value> = Value extends readonly (infer Element)[]
  ? PartsOf<Element>
  : Value extends { re: infer Part; im: unknown }
    ? TypedArrayOf<Part>
    : never;
type TypedArrayOf<Element> = Element extends number
  ? NumberArray | HalfArray
  : Element extends bigint
    ? BigInt64Array | BigUint64Array
    : never;

export type ArrayInput<T> = readonly DeclaredInput<T>[] | TypedArrayOf<Infer<T>>;
export type RawMemory = ArrayBufferView | ArrayBuffer;
export type AddressInput = bigint | Addressed | RawMemory | null;

/** What a pointer to `T` passes uncopied. */
export type InPlace<T> =
  | BlockOf<Infer<T>>
  | BlockOf<Infer<T>[]>
  | (Infer<T> extends readonly (infer Element)[] ? BlockOf<Element> | TypedArrayOf<Element> : TypedArrayOf<Infer<T>>)
  | PartsOf<Infer<T>>
  | (T extends { readonly kind: "chars" } ? NumberArray | BlockOf<Uint8Array> : never);

/** A record or an array is updated in place; all else travels in a box. */
export type IsBoxed<T> = T extends { readonly kind: "converted" | "chars" }
  ? true
  : [Infer<T>] extends [object]
    ? false
    : true;
export type Updated<T> =
  IsBoxed<T> extends true
    ? { value?: Input<T> | undefined }
    : Input<T> | (Infer<T> extends Uint8Array ? { value?: Input<T> | undefined } : never);

/** A member with options, as `c.member` gives it. */
export interface MemberOf<T extends Type = Type, Options extends MemberOptions = MemberOptions> {
  readonly kind: "member";
  readonly type: T;
  readonly options: Options;
}
export type Members = Readonly<Record<string, Type | MemberOf>>;

type Flat<T> = T extends unknown ? { [K in keyof T]: T[K] } : never;
export type TypeOfMember<M> = M extends MemberOf<infer T> ? T : M;
type Unnamed = { readonly options: { readonly anonymous: true } | { readonly bits: 0 } };
type NamedKeys<M> = { [K in keyof M]: M[K] extends Unnamed ? never : K }[keyof M];
type LiftedKeys<M> = {
  [K in keyof M]: M[K] extends { readonly options: { readonly bits: number } }
    ? never
    : M[K] extends Unnamed
      ? K
      : never;
}[keyof M];
/** The intersection of a table's values, each kept whole even where it is a union. */
type AllOf<Table> = { [K in keyof Table]: (value: Table[K]) => void }[keyof Table] extends (value: infer All) => void
  ? All
  : unknown;
type KeysOfEach<T> = T extends unknown ? keyof T : never;
/** A union of objects in which each forbids the keys of the others. */
type Exclusive<Each, All = Each> = Each extends unknown
  ? Flat<Each & { [K in Exclude<KeysOfEach<All>, keyof Each>]?: never }>
  : never;

/** Ties a sibling tag to the arm that it selects, so that testing the tag narrows the union. */
type Tagging<M> = AllOf<{
  [K in NamedKeys<M> as TypeOfMember<M[K]> extends { readonly "~cases"?: object; readonly kind: "tagged" }
    ? K
    : never]: TypeOfMember<M[K]> extends { readonly "~cases"?: infer Case }
    ? Case extends { tag: infer Tag extends string; is: infer Is; arm: infer Arm }
      ? { [P in Tag]: Is } & { [P in K]: Arm }
      : unknown
    : unknown;
}>;

export type RecordValue<M> = Flat<
  { -readonly [K in NamedKeys<M>]: Infer<TypeOfMember<M[K]>> } & AllOf<{
    [K in LiftedKeys<M>]: Infer<TypeOfMember<M[K]>>;
  }> &
    Tagging<M>
>;

export type StructInput<M> = Flat<
  { -readonly [K in NamedKeys<M>]?: Input<TypeOfMember<M[K]>> } & AllOf<{
    [K in LiftedKeys<M>]: Partial<Input<TypeOfMember<M[K]>>>;
  }>
>;

type ArmInput<M> =
  | { [K in NamedKeys<M>]: { -readonly [P in K]: Input<TypeOfMember<M[K]>> } }[NamedKeys<M>]
  | { [K in LiftedKeys<M>]: Input<TypeOfMember<M[K]>> }[LiftedKeys<M>];

/** Exactly one member. */
export type OneMember<M> = Exclusive<ArmInput<M>>;
/** Exactly one member, or a union as it was read. */
export type UnionInput<M> = OneMember<M> | RecordValue<M>;
/** One of the arms `Names` of the union value `U`. */
export type OneArm<U, Names extends keyof U> = Exclusive<{ [K in Names]: Pick<U, K> }[Names]>;

export type ArgumentTypes<P extends Prototype> = [
  ...(P extends { readonly args: infer Args extends readonly Type[] } ? Args : []),
  ...(P extends { readonly variadic: infer Rest extends readonly Type[] } ? Rest : []),
];
type Inputs<Types> = { -readonly [I in keyof Types]: Input<Types[I]> };
type Outputs<Types> = {
  -readonly [I in keyof Types]: Types[I] extends { readonly "~received"?: infer R }
    ? unknown extends R
      ? Infer<Types[I]>
      : R
    : Infer<Types[I]>;
};
type ResultParameter = { readonly direction: "result" };

/** Parameters without their `c.result` and `c.status`. A list that was written without `as const` has no places, only a union. */
type Passed<Types, Before extends unknown[] = []> = Types extends [infer First, ...infer Rest]
  ? First extends ResultParameter
    ? Passed<Rest, Before>
    : Passed<Rest, [...Before, ...(Types extends [...infer Labelled, ...Rest] ? Labelled : [First])]>
  : Types extends []
    ? Before
    : Types extends (infer Each)[]
      ? [...Before, ...Exclude<Each, ResultParameter>[]]
      : never;
type Unpassed<P extends Prototype> = Extract<ArgumentTypes<P>[number], ResultParameter>;
export type ResultOf<P extends Prototype> = Exclude<Unpassed<P>, { readonly isStatus: true }>;

/** The parameters that have an argument in JavaScript. */
export type PassedTypes<P extends Prototype> = [Unpassed<P>] extends [never]
  ? ArgumentTypes<P>
  : Passed<ArgumentTypes<P>>;

/** A count parameter that is tied to an argument, so that the caller may leave it out. */
type TiedCount<T> = { readonly tiedCount: T };
type WithTies<Types, Tied extends number> = {
  [I in keyof Types]: I extends `${Tied}`
    ? Types[I] extends ResultParameter
      ? Types[I]
      : TiedCount<Types[I]>
    : Types[I];
};
type TiedInputs<Types, Optional extends unknown[] = []> = Types extends [...infer Before, TiedCount<infer Last>]
  ? Types extends [...Before, ...infer Labelled]
    ? TiedInputs<Before, [...{ [I in keyof Labelled]?: Input<Last> | undefined }, ...Optional]>
    : never
  : [
      ...Extract<
        { [I in keyof Types]: Types[I] extends TiedCount<infer T> ? Input<T> | undefined : Input<Types[I]> },
        unknown[]
      >,
      ...Optional,
    ];
type CountArgs<Each> = Each extends unknown ? CountArgOf<Each> : never;

/** What JavaScript passes to a C function. */
export type CallArguments<P extends Prototype> = [CountArgs<ArgumentTypes<P>[number]>] extends [never]
  ? Inputs<PassedTypes<P>>
  : TiedInputs<Passed<WithTies<ArgumentTypes<P>, CountArgs<ArgumentTypes<P>[number]>>>>;
/** What JavaScript gets from a C function. */
export type CallResult<P extends Prototype> = [ResultOf<P>] extends [never]
  ? P extends { readonly returns: infer R }
    ? Brief<Infer<R>>
    : "returns" extends keyof P
      ? Infer<P["returns"]> | undefined
      : undefined
  : Brief<Infer<ResultOf<P>>>;

/** A C function, as JavaScript calls it. */
export type Caller<P extends Prototype> = (...args: Extract<CallArguments<P>, unknown[]>) => Outcome<P>;
/** A JavaScript function, as C calls it. */
export type Callee<P extends Prototype> = (
  ...args: Extract<Outputs<ArgumentTypes<P>>, unknown[]>
) => P extends { readonly returns: infer R } ? (R extends { readonly kind: "void" } ? unknown : Input<R>) : unknown;
