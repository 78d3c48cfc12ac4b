import { bytesAt, viewOf } from "../codec/bytes.ts";
import type { Codec, Field, Linked } from "../codec/codec.ts";
import { type CountMember, storeCount } from "../codec/count-members.ts";
import { HIDDEN, type HiddenBytes, hiddenIn } from "../codec/hidden.ts";
import { expectHolder, printable, refuseUnknownKeys, storedIn } from "../codec/holders.ts";
import { Fault, locating } from "../fault.ts";
import { Stamp } from "../stamp.ts";
import { elementsOf } from "./array-view.ts";
import { type Cell, type Content, draftCell, getCell, keepingBytes, using, writeTogether } from "./cell.ts";
import { countAfter } from "./counts.ts";
import type { Follower } from "./followers.ts";
import { generateAccessors } from "./generated-accessors.ts";

export interface ViewMember extends Content {
  readonly name: string;
  readonly step: string;
  readonly offset: number;
  readonly isListed: boolean;
  readonly follow?: Follower | undefined;
  /** The member that holds its count or tag. */
  readonly count?: CountMember | undefined;
  /** For a count: the members that it counts. */
  readonly counted?: readonly Field[] | undefined;
  /** Where its own struct starts in the view, which is not 0 inside an anonymous union. */
  readonly start: number;
  /** `at` is where the view starts. */
  linked(bytes: DataView, at: number): Linked;
}

function cellIn({ anchor, at, path, keeps }: Cell, member: ViewMember): Cell {
  const linked = (bytes: DataView): Linked => member.linked(bytes, at);
  return { content: member, anchor, at: at + member.offset, path: path + member.step, keeps, linked };
}

class RecordState extends Stamp {
  readonly #cell: Cell;
  readonly #members: ReadonlyMap<string, ViewMember>;
  #nested: Map<ViewMember, unknown> | undefined;

  constructor(view: object, cell: Cell, members: ReadonlyMap<string, ViewMember>) {
    super(view);
    this.#cell = cell;
    this.#members = members;
  }

  static assign(view: object, source: object): void {
    const values = new Map(Object.entries(source));
    const cell = (view as RecordState).#cell;
    const all = (view as RecordState).#members;
    const members = [...values.keys()].map((name) => all.get(name) as ViewMember);
    const counts = new Map<CountMember, { readonly at: number; readonly value: Linked }>();
    for (const { count, start } of members) {
      const at = cell.at + start;
      if (count) counts.set(count, { at, value: using(cell, (bytes) => countAfter(count, bytes, at, values)) });
    }
    const filledIn = [...counts].filter(([{ field }]) => values.get(field.name) === undefined);
    writeTogether(
      cell.anchor,
      members.filter(({ name }) => !filledIn.some(([{ field }]) => field.name === name)),
      (member) => {
        const target = keepingBytes(cellIn(cell, member), source, member.name);
        return draftCell(target, values.get(member.name), member.count && counts.get(member.count)?.value);
      },
    );
    for (const [count, { at, value }] of filledIn)
      using(cell, (bytes) => storeCount(count, bytes, at, value as number));
    for (const { name, member } of members.flatMap(({ counted }) => counted ?? []))
      if (!values.has(name) && all.has(name))
        cell.anchor.noteCount?.(cellIn(cell, all.get(name) as ViewMember), member.type);
  }

  static cellOf(view: object): Cell | undefined {
    return #cell in view ? view.#cell : undefined;
  }

  static follower({ name, step }: ViewMember, follow: Follower): PropertyDescriptor {
    return {
      value(this: RecordState & Record<string, unknown>, index = 0): unknown {
        return follow(this[name], index, this.#cell.anchor, this.#cell.path + step);
      },
    };
  }

  static accessors(member: ViewMember): PropertyDescriptor {
    return {
      enumerable: member.isListed,
      get(this: RecordState): unknown {
        if (!member.open || !this.#cell.anchor.bytes) return getCell(cellIn(this.#cell, member));
        this.#nested ??= new Map();
        if (!this.#nested.has(member)) this.#nested.set(member, getCell(cellIn(this.#cell, member)));
        return this.#nested.get(member);
      },
      set(this: RecordState, value: unknown): void {
        const cell = cellIn(this.#cell, member);
        refuseSwap(cell, value);
        if (member.count || member.counted) RecordState.assign(this, { [member.name]: value });
        else draftCell(cell, value).commit();
      },
    };
  }
}

/** The value that a record's view or a box stands for, or undefined for any other object. */
export const recordCellOf: (view: object) => Cell | undefined = RecordState.cellOf;

/**
 * `[a, b] = [b, a]` would overwrite one live record before it is read, and its first half cannot be told from any other
 * assignment. So `=` takes no live record or array from elsewhere in the same memory, not even inside a shallow copy.
 */
export function refuseSwap(cell: Cell, value: unknown, { shape }: Codec = cell.content.codec): void {
  const { content, anchor, at, path } = cell;
  if (!content.open || typeof value !== "object" || value === null) return;
  const source = Array.isArray(value) ? elementsOf(value)?.cell : recordCellOf(value);
  if (source) {
    if (source.anchor !== anchor || (source.at >= at && source.at < at + (content.codec.size || 1))) return;
    const cure = "use a Block's assign(), which reads all before it writes, or a copy from read()";
    throw new TypeError(`${path}: ${source.path} is the same memory, so a swap would lose one of them: ${cure}`);
  }
  if (shape?.kind === "struct") {
    for (const { name, codec } of shape.fields) if (isNested(codec)) refuseSwap(cell, storedIn(value, name), codec);
  } else if (shape?.kind === "array" && isNested(shape.element) && Array.isArray(value)) {
    for (const element of value) refuseSwap(cell, element, shape.element);
  }
}

/** A pointer member is not: there a view stands for its address. */
const isNested = ({ shape, lifted }: Codec): boolean => shape?.kind === "array" || lifted !== undefined;

/** Assigns some members or elements of a live view: all of them, or none. */
export function assignMembers(view: object, members: unknown): void {
  const elements = elementsOf(view);
  const known = new Set(elements ? [] : Object.getOwnPropertyNames(view));
  locating((elements?.cell ?? (recordCellOf(view) as Cell)).path, () => {
    if (!elements) refuseUnknownKeys(expectHolder(members), known);
    if (hiddenIn(members as object).some(({ isCopied, hasChanged }) => isCopied && hasChanged))
      throw new Fault("the value has a union whose pointer is not among its enumerable members: use write()");
  });
  if (elements) elements.assign(members as object);
  else RecordState.assign(view, members as object);
}

/** The members' accessors, and a maker of the empty objects that they work on. */
function accessorsFor(members: readonly ViewMember[]): {
  accessors: readonly PropertyDescriptor[];
  stamp(cell: Cell): object;
} {
  const careful = members.map(RecordState.accessors);
  const byName = new Map(members.map((member) => [member.name, member]));
  const generated = generateAccessors(members, careful);
  return {
    accessors: generated?.accessors ?? careful,
    stamp(cell) {
      const view = new RecordState({}, cell, byName);
      return generated ? new generated.Stamp(view, cell.anchor, cell.at) : view;
    },
  };
}

/** Not extensible, so that a misspelt member is an error rather than a new property. */
const finished = (view: object): object => Object.preventExtensions(Object.defineProperties(view, printable));

/** Lets a view that is passed as a value give C every byte of its inline text. */
const textBytesOf = (texts: readonly ViewMember[]) =>
  function (this: object): HiddenBytes[] {
    const cell = recordCellOf(this) as Cell;
    return texts.map(({ name, offset, codec }) => {
      const bytes = using(cell, (memory) => viewOf(bytesAt(memory, cell.at + offset, codec.size)));
      return { keys: [name], bytes, isCopied: false };
    });
  };

/** Makes views with these members. They are the view's own properties, so that it spreads and compares as a value does. */
export function recordView(members: readonly ViewMember[]): (cell: Cell) => object {
  const { accessors, stamp } = accessorsFor(members);
  const properties = new Map<string | symbol, PropertyDescriptor>(
    members.map(({ name }, index) => [name, accessors[index] as PropertyDescriptor]),
  );
  for (const member of members) {
    const name = `$${member.name}`;
    if (member.follow && !properties.has(name)) properties.set(name, RecordState.follower(member, member.follow));
  }
  const texts = members.filter(({ codec }) => codec.hides);
  if (texts.length > 0) properties.set(HIDDEN, { get: textBytesOf(texts) });
  return (cell) => {
    const view = stamp(cell);
    for (const [name, property] of properties) Object.defineProperty(view, name, property);
    return finished(view);
  };
}

const self = Symbol("view");
type Box = { readonly [self]: object };

/** Makes `{ value }` boxes. Unlike a record's accessors, theirs work through a Proxy or from a prototype too. */
export function boxView(content: Content): (cell: Cell) => object {
  const member = { ...content, name: "value", step: "", offset: 0, start: 0, isListed: true, linked: () => undefined };
  const { accessors, stamp } = accessorsFor([member]);
  const { get, set } = accessors[0] as Required<PropertyDescriptor>;
  const value = {
    enumerable: true,
    get(this: Box): unknown {
      return get.call(this[self]);
    },
    set(this: Box, given: unknown): void {
      set.call(this[self], given);
    },
  };
  return (cell) => {
    const view = stamp(cell);
    return finished(Object.defineProperty(Object.defineProperty(view, self, { value: view }), "value", value));
  };
}
