// A union with no tag: nothing says which member is in use, so none is decoded until it is asked for.
import { Fault, within } from "../fault.ts";
import { extentOf } from "../layout/extent.ts";
import type { Target } from "../targets.ts";
import type { RecordType } from "../types/model.ts";
import { armIn, standingAlone } from "./arms.ts";
import { type Codec, codec, type Holder, type Lifted } from "./codec.ts";
import { printable } from "./holders.ts";
import { type CodecOf, fillSlot, type Slot, slotsOf } from "./slots.ts";
import { copiesIn, UnionCopy, type UnionFacts } from "./union-copy.ts";

/** A union's members. None may depend on anything outside it, since a union has no room for a count. */
export function armsOf(record: RecordType, target: Target, codecOf: CodecOf): Slot[] {
  const arms = slotsOf(record, target, codecOf);
  for (const { codec, step } of arms) {
    if (!codec.dependence) continue;
    throw within(new Fault("a member of a union can have no length or tag outside itself: put both in a struct"), step);
  }
  return arms;
}

/** Arms that follow a pointer are not enumerable, so that printing, comparing or spreading a value follows none. */
function accessorsOf(facts: UnionFacts, copyIn: (holder: Holder) => UnionCopy | undefined): PropertyDescriptorMap {
  const copyOf = (holder: Holder): UnionCopy => {
    const found = copyIn(holder);
    if (found) return found;
    throw new TypeError(`${facts.record.name}: a union's members cannot be moved to another object`);
  };
  const entries = facts.arms.flatMap((arm) =>
    arm.keys.map((key): [string, PropertyDescriptor] => [
      key,
      {
        configurable: true,
        enumerable: !arm.codec.follows,
        get(this: Holder): unknown {
          return copyOf(this).get(arm, key);
        },
        set(this: Holder, value: unknown): void {
          copyOf(this).set(arm, key, value);
        },
      },
    ]),
  );
  return { ...Object.fromEntries(entries), ...printable };
}

export function unionCodec(record: RecordType, target: Target, codecOf: CodecOf): Codec {
  const arms = armsOf(record, target, codecOf);
  const owning = arms.find(({ codec }) => codec.release);
  if (owning) {
    throw within(new Fault("only a union with a tag may hold owned memory: wrap it in c.tagged"), owning.step);
  }
  const facts = { record, target, arms, keys: arms.flatMap(({ keys }) => keys), size: extentOf(record, target).size };
  const copyIn = (holder: Holder): UnionCopy | undefined =>
    copiesIn(holder).find((copy) => copy.facts.record === record && copy.facts.target === target);
  const accessors = accessorsOf(facts, copyIn);

  const lifted: Lifted = {
    keys: facts.keys,
    fill(bytes, at, holder, space) {
      const read = copyIn(holder);
      if (read) {
        read.writeTo(bytes, at, space);
        return true;
      }
      const arm = armIn(arms, holder);
      return arm !== undefined && fillSlot(arm, bytes, at, holder, space, undefined);
    },
    assign(bytes, at, holder, space) {
      new UnionCopy(holder, facts, bytes, at, space);
      Object.defineProperties(holder, accessors);
    },
  };
  return codec({
    ...standingAlone(lifted, facts.size),
    size: facts.size,
    follows: arms.some(({ codec }) => codec.follows),
    pointers: arms.some(({ codec }) => codec.pointers),
    lifted,
  });
}
