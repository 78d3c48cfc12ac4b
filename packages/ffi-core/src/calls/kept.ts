// `c.kept`: arguments that C goes on using after the call, until a handle, a Block or the library ends.
import type { Holder } from "@offsetof/layout-core/codec/codec";
import { isHolder } from "@offsetof/layout-core/codec/holders";
import type { Type } from "@offsetof/layout-core/types/model";
import { peel, storageOf } from "@offsetof/layout-core/types/resolve";
import { isA, keeper } from "../memory/loan.ts";
import { Thing } from "../memory/owner.ts";
import { Scope } from "../memory/scope.ts";
import { type Keeper, Store } from "../memory/store.ts";
import type { Claim } from "../pointers/claims.ts";
import { NativeHandle } from "../pointers/handles.ts";
import { storedForm } from "../signatures/leavings.ts";
import { isOutput, type Parameter } from "../signatures/parameters.ts";
import type { Prepared } from "../signatures/prepared.ts";
import { libraryOf } from "./library-state.ts";

/** For a function that is bound by its address, and so has no library that could close. */
const forEver: Keeper = { store: new Store() };

/** Gathers the things that one `c.kept` argument needs. They go to the keeper only if C is really called. */
export class KeptScope extends Scope {
  readonly store = new Store();
  readonly #call: Scope;
  readonly #known: Store | undefined;

  /** `known` is the keeper's store, where that is known before the call. */
  constructor(call: Scope, known?: Store) {
    super("kept", call.callee);
    this.#call = call;
    this.#known = known;
    call.keep(new Thing("token", 0, Infinity, undefined, () => this.store.release()));
  }

  override get call(): Scope {
    return this.#call;
  }

  override get things(): readonly Thing[] {
    return this.store.things;
  }

  override keep(thing: Thing): void {
    this.store.keep(thing);
    if (thing.isMemory) this.#call.keep(thing);
  }

  override reuse(maker: object, value: unknown, make: () => number): number {
    const { store } = this;
    return this.#known?.recall(maker, value) ?? store.recall(maker, value) ?? store.remember(maker, value, make());
  }

  override atEnd(duty: () => void): void {
    this.#call.atEnd(duty);
  }

  override atReturn(check: () => void): void {
    this.#call.atReturn(check);
  }

  override unlessDelivered(undo: () => void): void {
    this.#call.unlessDelivered(undo);
  }
}

/**
 * The keeper for an argument. A raw address or a borrowed handle has no known end, so the library keeps in its place.
 */
function keeperOf(value: unknown, call: Scope): Keeper {
  const lasting = libraryOf(call) ?? forEver;
  if (isA("Block", value)) return value[keeper] ?? lasting;
  return (isA("Handle", value) && NativeHandle.claimToEndOf(value as NativeHandle)) || lasting;
}

/** The scope for one `c.kept` argument of a call that has these `args`. */
export function keptScopeFor(
  parameter: Parameter,
  signature: Prepared,
  call: Scope,
  args: readonly unknown[],
): KeptScope {
  const by = parameter.keptBy === -1 ? signature.result : signature.params[parameter.keptBy as number];
  const given = by && by.argument >= 0 ? unconverted(by.type, args[by.argument], signature) : undefined;
  const output = isOutput(by) ? by.pointee.type : by?.argument === -1 ? by.type : undefined;
  const makesHandle = output !== undefined && storageOf(output, signature.linker.target).kind === "handle";
  const isProduced = makesHandle && (given === undefined || isHolder(given));
  // NULL for a handle often means the library as a whole. For a record, it means that C has nowhere to keep anything.
  const isNowhere = by !== undefined && given === null && !takesHandle(by, signature);
  const known = isProduced || isNowhere ? undefined : keeperOf(makesHandle ? undefined : given, call);
  const scope = new KeptScope(call, known?.store);
  call.extras.produced ??= [];
  call.atEnd(() => {
    if (!call.isDelivered || isNowhere) return;
    if (known) return handOver(scope.store, known);
    const made =
      call.extras.produced?.find(({ step }) => step === by?.step)?.handle ?? (given as Holder | undefined)?.value;
    // If C made no handle, it has kept nothing.
    if (made) handOver(scope.store, keeperOf(made, call));
  });
  return scope;
}

/** The handle or Block inside a value that a `c.convert` wraps it in. */
function unconverted(given: Type, value: unknown, signature: Prepared): unknown {
  const type = peel(given, signature.linker.target, ["typedef", "owned"]);
  return type.kind === "converted" && !type.codecFor
    ? unconverted(type.type, storedForm(type, value), signature)
    : value;
}

function takesHandle(parameter: Parameter, { linker }: Prepared): boolean {
  const type = storageOf(parameter.type, linker.target);
  if (type.kind !== "address") return type.kind === "handle";
  return !type.to || !("members" in storageOf(type.to(), linker.target));
}

function handOver(gathered: Store, to: Keeper): void {
  const { store } = to;
  if (!store) return;
  store.absorb(gathered);
  for (const { kind, value } of gathered.things) {
    if (kind === "handle" && value) (value as Claim).keepOpenFor(to);
  }
}
