// A union with no tag: nothing says which member is in use, so none is decoded until it is asked for.
import { Fault, within } from "../fault.ts";
import { extentOf } from "../layout/extent.ts";
import type { Target } from "../targets.ts";
import type { RecordType } from "../types/model.ts";
import { armIn, standingAlone } from "./arms.ts";
import { zero } from "./bytes.ts";
import { type Codec, codec, type Holder, type Lifted } from "./codec.ts";
import { isHolder, printable } from "./holders.ts";
import { type CodecOf, fillSlot, type Slot, slotsOf } from "./slots.ts";
import { tracked } from "./snapshot.ts";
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
  const [keys, { size }] = [arms.flatMap(({ keys }) => keys), extentOf(record, target)];
  const facts = { record, target, arms, keys, size, hasPointers: arms.some(({ codec }) => codec.pointers) };
  const copyIn = (holder: Holder): UnionCopy | undefined =>
    copiesIn(holder).find((copy) => copy.facts.record === record && copy.facts.target === target);
  const accessors = accessorsOf(facts, copyIn);
  const accessorKeys = Reflect.ownKeys(accessors);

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
      for (const key of accessorKeys) Object.defineProperty(holder, key, accessors[key] as PropertyDescriptor);
    },
  };
  const whole = standingAlone(lifted, size);
  const plainArms = new Map(arms.filter((arm) => !arm.lifted).map((arm) => [arm.name, arm]));
  /** The usual value is a literal with one member. */
  const write: Codec["write"] = (bytes, at, value, space) => {
    const isLiteral = isHolder(value) && Object.getPrototypeOf(value) === Object.prototype && !tracked.has(value);
    const given = isLiteral ? Object.getOwnPropertyNames(value) : [];
    const arm = given.length === 1 ? plainArms.get(given[0] as string) : undefined;
    if (arm) zero(bytes, at, size);
    if (!arm || !fillSlot(arm, bytes, at, value as Holder, space, undefined)) whole.write(bytes, at, value, space);
  };
  return codec({
    ...whole,
    write,
    size,
    follows: arms.some(({ codec }) => codec.follows),
    pointers: facts.hasPointers,
    lifted,
  });
}
