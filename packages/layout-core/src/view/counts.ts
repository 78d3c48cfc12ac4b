// The count that goes with members which are assigned through a view.
import { type Field, type Linked, nowhere } from "../codec/codec.ts";
import { type CountMember, impliedCount, storeCount, storedCount } from "../codec/count-members.ts";
import { stepping } from "../fault.ts";

const isNull = ({ codec, offset }: Field, bytes: DataView, at: number): boolean =>
  codec.follows && !codec.flexible && codec.size === 8 && bytes.getBigUint64(at + offset) === 0n;

/**
 * What a count or a tag of the struct at `at` will be once `values` are assigned. A count that is not among them follows
 * its array, unless another array still uses it.
 */
export function countAfter(
  count: CountMember,
  bytes: DataView,
  at: number,
  values: ReadonlyMap<string, unknown>,
): Linked {
  const { field, counted, isTag } = count;
  // Written to spare bytes first, which checks that it fits.
  const spare = new DataView(new ArrayBuffer(32));
  const given = values.get(field.name);
  if (given !== undefined) {
    stepping(field.step, () => field.codec.write(spare, 0, given, nowhere));
    return storedCount(count, spare, -field.offset);
  }
  const stored = storedCount(count, bytes, at);
  if (isTag || counted.some((other) => !values.has(other.name) && !isNull(other, bytes, at))) return stored;
  const parts = counted.map(({ name }) => values.get(name));
  const needed = impliedCount(count, parts);
  if (needed === undefined) return 0;
  if (counted.every(({ codec }) => codec.dependence?.isCapacity) && needed <= Number(stored)) return stored;
  storeCount(count, spare, -field.offset, needed);
  return needed;
}
