// Counts and tags that are kept in another parameter.
import { type Linked, nowhere } from "@offsetof/layout-core/codec/codec";
import { storageOf } from "@offsetof/layout-core/types/resolve";
import { loadPointer, offsetIn } from "../memory/memory.ts";
import type { Parameter } from "./parameters.ts";
import type { Prepared } from "./prepared.ts";

/** Gives what a count or a tag holds now. The parameters' whole values lie in `bytes` from `frameAt`. */
type LinkReader = (bytes: DataView, frameAt: number) => Linked;

function readerOf(holder: Parameter, { linker }: Prepared): LinkReader {
  const isBehindPointer = "pointee" in holder;
  const integer = linker.codecOf(storageOf(isBehindPointer ? holder.pointee.type : holder.type, linker.target));
  const valueAt = (bytes: DataView, at: number): Linked => {
    const value = integer.read(bytes, at, nowhere) as number | bigint | boolean;
    return typeof value === "boolean" ? Number(value) : value;
  };
  if (!isBehindPointer) return (bytes, frameAt) => valueAt(bytes, frameAt + holder.at);
  return (bytes, frameAt) => {
    const address = loadPointer(bytes, frameAt + holder.at);
    if (address === 0) return undefined;
    const memory = linker.space.snapshotAt(address, integer.size);
    return valueAt(memory, offsetIn(memory, address));
  };
}

const readers = new WeakMap<Parameter, LinkReader>();

/** The present value of the parameter that holds this parameter's count or tag. */
export function linkedValue(signature: Prepared, { linkedArg }: Parameter, bytes: DataView, frameAt: number): Linked {
  if (linkedArg === undefined) return undefined;
  const holder = signature.params[linkedArg] as Parameter;
  let read = readers.get(holder);
  if (!read) {
    read = readerOf(holder, signature);
    readers.set(holder, read);
  }
  return read(bytes, frameAt);
}
