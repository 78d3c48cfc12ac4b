// A union whose member in use is told by a tag, so it is read at once.
import { Fault } from "../fault.ts";
import { extentOf } from "../layout/extent.ts";
import type { Target } from "../targets.ts";
import type { TaggedType } from "../types/model.ts";
import { peel } from "../types/resolve.ts";
import { armIn, standingAlone } from "./arms.ts";
import { type Codec, codec, type Field, type Lifted, type Linked } from "./codec.ts";
import { assignField, type CodecOf, fillField } from "./fields.ts";
import { expectHolder, listKeys } from "./holders.ts";
import { armsOf } from "./unions.ts";

export function taggedCodec({ type, tag, cases }: TaggedType, target: Target, codecOf: CodecOf): Codec {
  const record = peel(type, target, ["typedef"]);
  if (record.kind !== "union") throw new Fault("only a union can have a tag");
  const { size } = extentOf(record, target);
  const arms = armsOf(record, target, codecOf);
  const byTag = new Map<bigint, Field>();
  for (const [name, values] of Object.entries(cases)) {
    const arm = arms.find(({ keys }) => keys.includes(name));
    if (!arm) throw new Fault(`the case ${name} is not a member of ${record.name}`);
    for (const value of values) byTag.set(value, arm);
  }
  const armFor = (linked: Linked): Field => {
    if (linked === undefined) throw new Fault("its tag is kept outside it, and there is none here");
    const arm = byTag.get(BigInt(linked));
    if (arm) return arm;
    throw new Fault(
      `the tag ${linked} selects no member: the cases are ${listKeys([...byTag.keys()].map(String))}. For tags that have no data, leave out c.tagged`,
      RangeError,
    );
  };

  const lifted: Lifted = {
    keys: arms.flatMap(({ keys }) => keys),
    fill(bytes, at, holder, scope, linked) {
      const arm = armIn(arms, holder);
      if (!arm) return false;
      const selected = armFor(linked);
      if (arm !== selected)
        throw new Fault(`the tag ${linked} selects ${listKeys(selected.keys)}, but ${listKeys(arm.keys)} is given`);
      return fillField(arm, bytes, at, holder, scope, undefined);
    },
    assign(bytes, at, holder, scope, linked) {
      const arm = armFor(linked);
      for (const key of lifted.keys) if (!arm.keys.includes(key)) delete holder[key];
      assignField(arm, bytes, at, holder, scope, undefined);
    },
  };
  const release: Codec["release"] = (bytes, at, scope, linked) => {
    const arm = byTag.get(BigInt(linked ?? 0));
    arm?.codec.release?.(bytes, at + arm.offset, scope);
  };
  return codec({
    ...standingAlone(lifted, size),
    size,
    follows: arms.some(({ codec }) => codec.follows),
    pointers: arms.some(({ codec }) => codec.pointers),
    lifted,
    release: arms.some(({ codec }) => codec.release) ? release : undefined,
    dependence: {
      link: tag,
      isTag: true,
      implied(value) {
        const arm = armIn(arms, expectHolder(value));
        return [...byTag].find(([, selected]) => selected === arm)?.[0];
      },
    },
  });
}
