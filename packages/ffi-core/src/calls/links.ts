import type { Linked } from "@offsetof/layout-core/codec/codec";
import { nowhere } from "@offsetof/layout-core/codec/siblings";
import { storageOf } from "@offsetof/layout-core/types/resolve";
import { loadPointer, offsetIn, windowAt } from "../memory/windows.ts";
import { codecOf } from "../pointers/codecs.ts";
import type { Operand, Prepared } from "./prepared.ts";

/** What the parameter that holds an operand's count or tag holds now. The operands lie in `bytes` from `frameAt`. */
export function linkedValue({ params, target }: Prepared, operand: Operand, bytes: DataView, frameAt: number): Linked {
  const { linkedArg } = operand.usage;
  if (linkedArg === undefined) return undefined;
  const { usage, at } = params[linkedArg] as Operand;
  const integer = codecOf(storageOf(usage.pointee?.type ?? usage.type, target), target);
  const valueAt = (memory: DataView, where: number): Linked => {
    const value = integer.read(memory, where, nowhere) as number | bigint | boolean;
    return typeof value === "boolean" ? Number(value) : value;
  };
  if (!usage.pointee) return valueAt(bytes, frameAt + at);
  const address = loadPointer(bytes, frameAt + at);
  if (address === 0) return undefined;
  const memory = windowAt(address);
  return valueAt(memory, offsetIn(memory, address));
}
