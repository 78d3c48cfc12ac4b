// A union with no tag: nothing says which member is in use, so none is decoded until it is asked for.
import { Fault, within } from "../fault.ts";
import { extentOf } from "../layout/extent.ts";
import type { Target } from "../targets.ts";
import type { RecordType } from "../types/model.ts";
import { armIn, standingAlone } from "./arms.ts";
import { zero } from "./bytes.ts";
import { type Codec, codec, type Field, type Holder, type Lifted } from "./codec.ts";
import { type CodecOf, codedFieldsOf, fillField } from "./fields.ts";
import { frozen } from "./frozen.ts";
import { hiddenIn } from "./hidden.ts";
import { isHolder, printable, storedIn } from "./holders.ts";
import { UnionCopy, type UnionFacts } from "./union-copy.ts";

/** A union's arms. None may have its count or tag in another arm, since they overlap. */
export function armsOf(record: RecordType, target: Target, codecOf: CodecOf): Field[] {
  const arms = codedFieldsOf(record, target, codecOf);
  for (const { codec, step } of arms) {
    if (!codec.dependence) continue;
    throw within(new Fault("a member of a union can have no length or tag outside itself: put both in a struct"), step);
  }
  return arms;
}

const isFrozen = (holder: Holder): boolean => !Object.isExtensible(holder) && Object.isFrozen(holder);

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
          const value = copyOf(this).get(arm, key);
          return typeof value === "object" && isFrozen(this) ? frozen(value, arm.member.type, facts.target) : value;
        },
        set(this: Holder, value: unknown): void {
          if (isFrozen(this)) throw new TypeError(`${facts.record.name}.${key}: the union is frozen`);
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
  const listed = arms.filter(({ codec }) => !codec.follows);
  const copiedSize = listed.length > 1 || listed.length === arms.length ? size : (listed[0]?.codec.size ?? 0);
  const facts = { record, target, arms, keys, size, copiedSize, hasPointers: arms.some(({ codec }) => codec.pointers) };
  const copyIn = (holder: Holder): UnionCopy | undefined =>
    hiddenIn(holder).find(
      (it): it is UnionCopy => it instanceof UnionCopy && it.facts.record === record && it.facts.target === target,
    );
  const accessors = accessorsOf(facts, copyIn);
  const accessorKeys = Reflect.ownKeys(accessors);

  const lifted: Lifted = {
    keys: facts.keys,
    fill(bytes, at, holder, scope) {
      const read = copyIn(holder);
      // A copy such as `{ ...event }` has the bytes that were read, and plain members that may have been changed since.
      const isChanged = (arm: Field): boolean =>
        arm.keys.some((key) => {
          const value = storedIn(holder, key);
          return value !== undefined && (arm.codec.follows || !Object.is(value, read?.get(arm, key)));
        });
      const arm = armIn(read ? arms.filter(isChanged) : arms, holder);
      if (arm) return fillField(arm, bytes, at, holder, scope, undefined);
      read?.writeTo(bytes, at, scope);
      return read !== undefined;
    },
    assign(bytes, at, holder, scope) {
      new UnionCopy(holder, facts, bytes, at, scope);
      for (const key of accessorKeys) Object.defineProperty(holder, key, accessors[key] as PropertyDescriptor);
    },
  };
  const whole = standingAlone(lifted, size);
  const plainArms = new Map(arms.filter((arm) => !arm.lifted).map((arm) => [arm.name, arm]));
  /** A shortcut for the usual value, a literal with one member. */
  const write: Codec["write"] = (bytes, at, value, scope) => {
    const isLiteral =
      isHolder(value) && Object.getPrototypeOf(value) === Object.prototype && hiddenIn(value).length === 0;
    const given = isLiteral ? Object.getOwnPropertyNames(value) : [];
    const arm = given.length === 1 ? plainArms.get(given[0] as string) : undefined;
    if (arm) zero(bytes, at, size);
    if (!arm || !fillField(arm, bytes, at, value as Holder, scope, undefined)) whole.write(bytes, at, value, scope);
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
