// A function pointer whose checks and allocators call other function pointers of its own table.
import { Fault } from "@offsetof/layout-core/fault";
import { offsetOf } from "@offsetof/layout-core/layout/queries";
import type { FunctionType, Siblings } from "@offsetof/layout-core/types/model";
import { isPointer, storageOf } from "@offsetof/layout-core/types/resolve";
import { bindWhenCalled } from "../calls/function.ts";
import { loadPointer } from "../memory/memory.ts";
import { once } from "../once.ts";
import type { Linker } from "../pointers/linker.ts";
import { type Prepared, prepared } from "../signatures/prepared.ts";

/** Gives the type that a member has in one table, from the member's place in that table's bytes. */
export function siblingReader(
  { types, typeFor }: Siblings,
  { record, member }: NonNullable<FunctionType["place"]>,
  linker: Linker,
): (bytes: DataView, at: number) => FunctionType {
  const { target } = linker;
  const distances = once(() =>
    types.map(([name]) => {
      const sibling = record().members.find((it) => it.name === name);
      if (!sibling || !isPointer(storageOf(sibling.type, target)))
        throw new Fault(`it calls ${name}, which is no function pointer in ${record().name}`);
      return offsetOf(record(), name as never, target) - offsetOf(record(), member as never, target);
    }),
  );
  const tableAt = (addresses: readonly number[]): Record<string, unknown> =>
    Object.fromEntries(
      types.map(([name, type], index) => {
        const callee = { name: `${record().name}.${name}`, address: addresses[index] as number };
        const signature = (): Prepared => {
          if (callee.address === 0) throw new Fault("this member of the table is NULL", Error);
          return prepared(type, linker);
        };
        return [name, bindWhenCalled(signature, callee)];
      }),
    );
  /** By the siblings' addresses, since two tables of one type may hold different functions. */
  const known = new Map<string, FunctionType>();
  return (bytes, at) => {
    const addresses = distances().map((distance) => loadPointer(bytes, at + distance));
    const key = addresses.join();
    const type = known.get(key) ?? typeFor(tableAt(addresses));
    known.set(key, type);
    return type;
  };
}
