// A record with some of its description changed.
import { c, type Type } from "@offsetof/layout-core";
import type { Member, RecordOptions, RecordType } from "@offsetof/layout-core/types/model";

export function rebuilt(record: RecordType, changes: RecordOptions & { readonly members?: readonly Member[] }): Type {
  const { kind, name, members, pack, packed, align, size } = { ...record, ...changes };
  const table = members.map(({ name: key, type, ...options }) => [key, c.member(type, options)]);
  return c[kind](name, Object.fromEntries(table), { pack, packed, align, size });
}
