// Objects with a table of functions, for the type checker.
import type { Callee, CallResult, Handle, PassedTypes, ResultOf } from "@offsetof/layout-core/types/infer";
import type { Type } from "@offsetof/layout-core/types/model";
import type { Named } from "@offsetof/layout-core/types/traits";
import type { TargetOption } from "../linkers/native.ts";
import type { BoundFunction, Signature } from "../signatures/signature.ts";

/** A function that takes its object first. The object is left out of `args`, and `{ arg }` does not count it. */
export interface Method extends Omit<Signature, "symbol" | "optional" | "lazy" | "charset" | "macro"> {
  /** Its place in the table, counted from 0. The default is the place after the method before it. */
  readonly slot?: number;
}

/** In the table's order. `null` stands for a method that is not described, and a function gives one later. */
// biome-ignore lint/complexity/noBannedTypes: against a signature, TypeScript would infer the function's result at once
export type Methods = Readonly<Record<string, Method | null | Function>>;

/** The type of a pointer to an object. `Instance` is such an object, and `Body` what can implement it. */
export interface Interface<Instance = Handle, Body = object> extends Type<Instance | null> {
  readonly name: string;
  /** The object at an address, borrowed. */
  at(address: bigint | null, options?: TargetOption): Instance;
  /** For the type checker only. */
  readonly "~body"?: Body;
}

type Described<M, K extends keyof M> = M[K] extends null ? never : K;
type Call<S, Default> = S extends Method ? BoundFunction<"returns" extends keyof S ? S : S & Default> : never;

/** An object of the interface `Name`. A method without `returns` has that of `Default`. */
export type InstanceOf<Name extends string, M, Default = unknown> = Handle & {
  /** For the type checker only: the interfaces that it can be passed for. */
  readonly "~is"?: Readonly<Record<Name, true>>;
} & MethodsOf<M, Default>;

/** The methods of such an object. A declaration file needs this name, since they may lead back to the object. */
export type MethodsOf<M, Default> = { readonly [K in keyof M as Described<M, K>]: Call<Named<M[K]>, Default> };

type Implemented<S, Status> = S extends Method
  ? (
      ...args: Parameters<Callee<{ args: Extract<PassedTypes<S>, Type[]> }>>
    ) => [ResultOf<S>] extends [never] ? ("returns" extends keyof S ? ReturnType<Callee<S>> : Status) : CallResult<S>
  : never;

/** JavaScript's methods for a table. One without `returns` gives a `Status`. */
export type BodyOf<M, Status = unknown> = { [K in keyof M as Described<M, K>]: Implemented<Named<M[K]>, Status> };
