// A union that was read: a copy of its bytes, from which a member is decoded when it is asked for. Changing a member
// changes the others, as in C.
import { Fault, located } from "../fault.ts";
import type { Target } from "../targets.ts";
import type { RecordType } from "../types/model.ts";
import { blankBytes, copy, sizeBeforeZeros } from "./bytes.ts";
import { type Field, type Holder, nowhere, type PointerScope } from "./codec.ts";
import { assignField, fillField } from "./fields.ts";
import { type HiddenBytes, hiddenIn, setHidden } from "./hidden.ts";
import { listKeys } from "./holders.ts";
import { Snapshot } from "./snapshot.ts";

export const copiesIn = (holder: object): readonly UnionCopy[] =>
  hiddenIn(holder).filter((each) => each instanceof UnionCopy);

export interface UnionFacts {
  readonly record: RecordType;
  readonly target: Target;
  readonly arms: readonly Field[];
  readonly keys: readonly string[];
  readonly size: number;
  readonly hasPointers: boolean;
  /**
   * The bytes that a copy such as `{ ...value }` covers. It lacks the members that follow pointers, since they are not
   * enumerable. With two other members it is refused, so it loses nothing.
   */
  readonly copiedSize: number;
}

interface Arms {
  /** The arms that the user has read. Snapshots show a change inside one, such as `event.key.repeat = 1`. */
  readonly decoded: Map<Field, { readonly holder: Holder; readonly snapshot: Snapshot }>;
  /**
   * Changed arms that are not encoded yet, in the order of their changes. An arm with pointers stays here until a call
   * gives it memory. `isOurs`: we made the object, so we may update it.
   */
  readonly pending: Map<Field, { readonly holder: Holder; readonly isOurs: boolean }>;
}

export class UnionCopy implements HiddenBytes {
  readonly facts: UnionFacts;
  readonly bytes: DataView;
  readonly isCopied: boolean;
  readonly #scope: PointerScope;
  /** Made when first needed: most unions are read for one number. */
  #arms: Arms | undefined;
  /** A change has been encoded into the bytes, so `pending` no longer shows it. */
  #wasChanged = false;

  constructor(holder: Holder, facts: UnionFacts, bytes: DataView, at: number, scope: PointerScope) {
    this.facts = facts;
    this.bytes = blankBytes(facts.size);
    this.#scope = facts.hasPointers ? scope.later() : nowhere;
    copy(this.bytes, 0, bytes, at, facts.size);
    const rest = facts.size - facts.copiedSize;
    this.isCopied = sizeBeforeZeros(this.bytes, facts.copiedSize, rest) > 0 || (rest > 0 && rest === facts.size);
    setHidden(holder, facts.keys[0] as string, this);
  }

  get keys(): readonly string[] {
    return this.facts.keys;
  }

  hasChanged(): boolean {
    return this.#wasChanged || this.#pending.size > 0 || this.#changedInside().length > 0;
  }

  get(arm: Field, key: string): unknown {
    const { codec, offset } = arm;
    if (!this.#arms && codec.shape?.kind === "number") return codec.read(this.bytes, offset, this.#scope);
    return this.#locating(() => this.#decode(arm)[key]);
  }

  set(arm: Field, key: string, value: unknown): void {
    this.#locating(() => {
      this.#noteChanges();
      const trial = new DataView(new ArrayBuffer(this.facts.size));
      // Tried first, so that a value which is refused leaves the union as it was.
      if (!arm.codec.pointers) fillField(arm, trial, 0, { [key]: value }, nowhere, undefined);
      // An anonymous struct keeps its other members, unless decoding them would follow a pointer.
      const known = this.#pending.get(arm) ?? this.#decoded.get(arm);
      const holder = (arm.lifted && (arm.codec.follows ? known?.holder : this.#decode(arm))) || {};
      holder[key] = value;
      this.#decoded.delete(arm);
      this.#pending.delete(arm);
      this.#pending.set(arm, { holder, isOurs: false });
      if ([...this.#pending.keys()].every(({ codec }) => !codec.pointers)) this.#settle();
    });
  }

  /** Writes the bytes that were read, and then each changed arm over them, as assignments in C would. */
  writeTo(bytes: DataView, at: number, scope: PointerScope): void {
    this.#noteChanges();
    copy(bytes, at, this.bytes, 0, this.facts.size);
    for (const [arm, { holder }] of this.#pending) fillField(arm, bytes, at, holder, scope, undefined);
    const overwritten = Math.max(0, ...[...this.#pending.keys()].map(({ codec }) => codec.size));
    this.#scope.share?.(this.bytes, scope, overwritten);
  }

  get #decoded(): Arms["decoded"] {
    this.#arms ??= { decoded: new Map(), pending: new Map() };
    return this.#arms.decoded;
  }

  get #pending(): Arms["pending"] {
    this.#arms ??= { decoded: new Map(), pending: new Map() };
    return this.#arms.pending;
  }

  #locating<Result>(work: () => Result): Result {
    try {
      return work();
    } catch (error) {
      throw located(error, this.facts.record.name);
    }
  }

  #changedInside(): Field[] {
    return [...this.#decoded].filter(([, { holder, snapshot }]) => snapshot.hasChanged(holder)).map(([arm]) => arm);
  }

  /** Moves an arm that was changed inside to `pending`. Two are refused, since we cannot know which came last. */
  #noteChanges(): void {
    const changed = this.#changedInside();
    if (changed.length > 1) {
      throw new Fault(
        `a union holds one member, and ${listKeys(changed.flatMap(({ keys }) => keys))} were all changed`,
      );
    }
    for (const arm of changed) {
      this.#pending.set(arm, { holder: this.#decoded.get(arm)?.holder as Holder, isOurs: true });
      this.#decoded.delete(arm);
    }
  }

  /** Encodes the pending arms, and updates the arms that the user has read so that they show the new bytes. */
  #settle(): void {
    if ([...this.#pending.keys()].some(({ codec }) => codec.follows)) {
      throw new Fault("a member with pointers was changed, so the others have no bytes until C is called");
    }
    const bytes = new DataView(new ArrayBuffer(this.facts.size));
    this.writeTo(bytes, 0, this.#scope);
    copy(this.bytes, 0, bytes, 0, this.facts.size);
    this.#wasChanged = true;
    // What was assigned is the user's own object, and is left alone.
    const shown = [...this.#decoded, ...[...this.#pending].filter(([, { isOurs }]) => isOurs)];
    this.#pending.clear();
    this.#decoded.clear();
    for (const [arm, { holder }] of shown) if (!arm.codec.follows) this.#load(arm, holder);
  }

  #load(arm: Field, holder: Holder): Holder {
    assignField(arm, this.bytes, 0, holder, this.#scope, undefined);
    this.#decoded.set(arm, { holder, snapshot: new Snapshot(holder) });
    return holder;
  }

  #decode(arm: Field): Holder {
    const isAlone = this.#pending.size === 0 && this.#decoded.size === Number(this.#decoded.has(arm));
    if (!isAlone) this.#noteChanges();
    const last = [...this.#pending].at(-1);
    if (last?.[0] === arm) return last[1].holder;
    if (last) this.#settle();
    return this.#decoded.get(arm)?.holder ?? this.#load(arm, {});
  }
}
