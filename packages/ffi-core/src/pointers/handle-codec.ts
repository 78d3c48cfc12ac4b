// `c.handle`: making a Handle of what C gives, and finding which other handles it came from.
import { addressCodec } from "@offsetof/layout-core/codec/addresses";
import { type Codec, codec, mismatch } from "@offsetof/layout-core/codec/codec";
import { Fault } from "@offsetof/layout-core/fault";
import type { Target } from "@offsetof/layout-core/targets";
import type { HandleType, OwnedType, Type } from "@offsetof/layout-core/types/model";
import { storageOf } from "@offsetof/layout-core/types/resolve";
import { borrow, isA } from "../memory/loan.ts";
import type { Scope } from "../memory/scope.ts";
import { once } from "../once.ts";
import { Claim } from "./claims.ts";
import { closing, type HandleClass, isOfKind, kinds, NativeHandle, surrender } from "./handles.ts";
import { isCollectable, thingsBehind } from "./needs.ts";
import { isFirstSight } from "./ownership.ts";
import type { Resource } from "./resources.ts";

/** Windows' handle types also accept other kinds of handle and plain numbers, and let C close a borrowed handle. */
export interface WideHandleType {
  takes(kind: string): boolean;
  rawValueOf(value: unknown): unknown;
}

/** The claims and buffers that a handle may need, when C made it from these values. */
export function needsOf(lent: readonly unknown[]): object[] {
  const needs: object[] = [];
  for (const value of lent) {
    const claim = NativeHandle.claimOf(value);
    if (claim) needs.push(claim);
    else if (typeof value === "object")
      for (const thing of thingsBehind([value])) {
        // Many views of one buffer count once, so that a walk which passes a new `subarray` at each step stays small.
        if (isCollectable(thing))
          needs.push(ArrayBuffer.isView(thing.value) ? thing.value.buffer : (thing.value as object));
      }
  }
  return needs;
}

/** The search for a parent stops after this many ancestors. */
const MOST_ANCESTORS = 64;

/** The parents for `within`: the call's arguments of that kind, or else their nearest ancestor of that kind. */
function parentsOf(kind: string, lent: readonly unknown[], needs: readonly object[]): Resource[] {
  const given = lent.filter(
    (value): value is NativeHandle => isA("Handle", value) && isOfKind(value as NativeHandle, kind),
  );
  if (given.length > 0)
    return [...new Set(given.flatMap((handle) => NativeHandle.claimToEndOf(handle)?.resource ?? []))];
  const ancestors = new Set<unknown>(needs);
  for (const ancestor of ancestors) {
    if (!(ancestor instanceof Claim)) continue;
    const { resource } = ancestor;
    const line = resource ? [resource, ...resource.parents] : [];
    const found = line.filter((each) => each.loan.name === kind && (each.isInCall || resource?.isInCall));
    if (found.length > 0) return found;
    if (ancestors.size < MOST_ANCESTORS) for (const need of ancestor.needs) ancestors.add(need);
  }
  return [];
}

function parentKindOf({ name, within }: HandleType, target: Target): string | undefined {
  const parent = within && storageOf(within(), target);
  if (!parent || parent.kind === "handle") return parent?.name;
  throw new Fault(`a ${name} can be within a c.handle, and not within a ${parent.kind}`);
}

/** The names of a struct's bases: the struct that is its first member, that struct's first member, and so on. */
function basesOf(type: Type, target: Target): string[] {
  const stored = storageOf(type, target);
  const [first] = stored.kind === "struct" ? stored.members : [];
  const base = first && !first.offset ? storageOf(first.type, target) : undefined;
  return base?.kind === "struct" ? [base.name, ...basesOf(base, target)] : [];
}

/** The first owned handle that each other parameter of the call has given. The elements of one array are independent. */
const earlierOutputs = ({ extras: { outputs }, step }: Scope): NativeHandle[] =>
  outputs?.flatMap((output) => (output.step === step ? [] : (output.handle as NativeHandle))) ?? [];

/** Either of two outputs may need the other, so each keeps the other from being collected. The later one closes first. */
function noteOutput(handle: NativeHandle, earlier: readonly NativeHandle[], { extras, step }: Scope): void {
  if (extras.outputs?.some((output) => output.step === step)) return;
  extras.outputs = [...(extras.outputs ?? []), { handle, step }];
  for (const other of earlier) NativeHandle.claimOf(other)?.keepReachable(NativeHandle.claimOf(handle));
}

/** An interface brings a class of its own, which has its methods. */
function classOf(type: HandleType & { classFor?(target: Target): HandleClass }, target: Target): HandleClass {
  const { name, close } = type;
  const bases = once(() => (type.to ? basesOf(type.to(), target) : []));
  const make: HandleClass["make"] = (address, origin) => {
    const handle = new NativeHandle(name, address, origin);
    return bases().length > 0 ? Object.defineProperty(handle, kinds, { value: bases() }) : handle;
  };
  return type.classFor?.(target) ?? { make, close: close && ((address) => close(address)) };
}

/** Makes the handle that a call has returned, where the call has needed no scope. `lent` are its arguments. */
export type HandleMaker = (
  address: bigint,
  library: object | undefined,
  lent: readonly unknown[],
) => NativeHandle | null;

const makers = new WeakMap<Codec, HandleMaker>();

export const handleMakerOf = (codec: Codec): HandleMaker | undefined => makers.get(codec);

/** `addressOf` tells which C function a JavaScript function is bound to. */
export function handleCodec(
  type: HandleType & Partial<WideHandleType>,
  target: Target,
  owner: OwnedType | undefined,
  addressOf: (run: unknown) => number | undefined,
): Codec {
  const { name, takes, rawValueOf } = type;
  const raw = addressCodec(target);
  const invalid = [type.invalid ?? []].flat().map((value) => BigInt.asUintN(64, value));
  const allocator = owner?.allocator;
  const { make, close: ownClose } = classOf(type, target);
  const close = allocator ? (address: bigint): unknown => allocator.free(address) : ownClose;
  if (owner && !close)
    throw new Fault(`an owned ${name} handle needs a way to be closed: give its type a close function`);
  const closer = once(() => addressOf(allocator?.free ?? type.close) ?? 0);
  const parentKind = type.within && once(() => parentKindOf(type, target) as string);
  const addressAt: Codec["read"] = (bytes, at, scope) => {
    const address = raw.read(bytes, at, scope) as bigint;
    return isInvalid(address) ? null : address;
  };
  const isInvalid = (address: bigint): boolean => address === 0n || (invalid.length > 0 && invalid.includes(address));
  const made = (
    address: bigint,
    isOurs: boolean,
    library: object | undefined,
    lent: readonly unknown[],
    needs = needsOf(lent),
  ): NativeHandle => {
    const parents = parentKind && parentsOf(parentKind(), lent, needs);
    const closeIt = isOurs ? closing(close, address, library) : undefined;
    return make(address, { close: closeIt, closer: isOurs ? closer() : 0, needs, parents }, library);
  };
  const read: Codec["read"] = (bytes, at, given) => {
    const scope = given as Scope;
    const address = addressAt(bytes, at, scope) as bigint | null;
    if (address === null) return null;
    const isOurs = owner !== undefined && scope.kind !== "foreign" && isFirstSight(address, scope);
    const stored = scope.kind === "foreign" ? scope.thingAt(Number(address)) : undefined;
    const needs = stored?.kind === "handle" ? [stored.value as object] : undefined;
    const earlier = isOurs && scope.isCall ? earlierOutputs(scope) : [];
    const lent = earlier.length > 0 ? [...(scope.lent ?? []), ...earlier] : (scope.lent ?? []);
    const handle = made(address, isOurs, scope.callee?.library, lent, needs);
    if (isOurs && scope.isCall) noteOutput(handle, earlier, scope);
    scope.noteProduced(handle);
    // A call that throws hands nothing over, and the collector may never come.
    if (isOurs && scope.isCall) scope.atEnd(() => scope.hasFailed && handle.close());
    return handle;
  };
  const whole = codec({
    size: raw.size,
    pointers: true,
    read,
    update: (bytes, at, old, scope) =>
      isA("Handle", old) && old.isAt((addressAt(bytes, at, scope) ?? 0n) as bigint) ? old : read(bytes, at, scope),
    write(bytes, at, value, scope: Scope) {
      if (value === null) return raw.write(bytes, at, null, scope);
      if (rawValueOf && !isA("Handle", value)) return raw.write(bytes, at, rawValueOf(value), scope);
      if (!isA("Handle", value)) throw mismatch(`a ${name} handle or null`, value);
      const handle = value as NativeHandle;
      if (!isOfKind(handle, name) && !takes?.(handle.kind))
        throw new Fault(`expected a ${name} handle, got a ${handle.kind} handle`);
      const address = owner ? handle[surrender](scope.call, takes !== undefined) : borrow(handle, scope).exactAddress;
      raw.write(bytes, at, address, scope);
    },
    // Closes a C object that never got a Handle, because the call failed first or a Block held it.
    release:
      owner &&
      ((bytes, at, given) => {
        const scope = given as Scope;
        const address = addressAt(bytes, at, scope) as bigint | null;
        if (address && isFirstSight(address, scope)) scope.atEnd(closing(close, address, scope.callee?.library));
      }),
  });
  makers.set(whole, (address, library, lent) =>
    isInvalid(address) ? null : made(address, owner !== undefined, library, lent),
  );
  return whole;
}
