import type { Linked } from "../codec/codec.ts";
import { printable } from "../codec/holders.ts";
import { Stamp } from "../stamp.ts";
import { type Cell, type Content, getCell, setCell, using } from "./cell.ts";
import type { Assigning } from "./counts.ts";
import type { Follower } from "./followers.ts";
import { generateAccessors } from "./generated-accessors.ts";

export interface ViewMember extends Content {
  readonly name: string;
  readonly step: string;
  readonly offset: number;
  readonly isListed: boolean;
  readonly follow?: Follower | undefined;
  /** For a count, and for a member that has one. Its offsets are from where the view starts. */
  readonly assigning?: Assigning | undefined;
  /** `at` is where the view starts. */
  linked(bytes: DataView, at: number): Linked;
}

class RecordState extends Stamp {
  readonly #cell: Cell;
  #nested: Map<ViewMember, unknown> | undefined;

  constructor(view: object, cell: Cell) {
    super(view);
    this.#cell = cell;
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
    const cellIn = (view: RecordState): Cell => {
      const { anchor, at, path, keeps } = view.#cell;
      const linked = (bytes: DataView): Linked => member.linked(bytes, at);
      return { content: member, anchor, at: at + member.offset, path: path + member.step, keeps, linked };
    };
    return {
      enumerable: member.isListed,
      get(this: RecordState): unknown {
        if (!member.open || !this.#cell.anchor.bytes) return getCell(cellIn(this));
        this.#nested ??= new Map();
        if (!this.#nested.has(member)) this.#nested.set(member, getCell(cellIn(this)));
        return this.#nested.get(member);
      },
      set(this: RecordState, value: unknown): void {
        const [cell, { assigning }] = [cellIn(this), member];
        if (!assigning) setCell(cell, value);
        else using(cell, () => assigning(cell.anchor, this.#cell.at, value, (count) => setCell(cell, value, count)));
      },
    };
  }
}

/** The value that a record's view or a box stands for, or undefined for any other object. */
export const recordCellOf: (view: object) => Cell | undefined = RecordState.cellOf;

/** The members' accessors, and a maker of the empty objects that they work on. */
function accessorsFor(members: readonly ViewMember[]): {
  accessors: readonly PropertyDescriptor[];
  stamp(cell: Cell): object;
} {
  const careful = members.map(RecordState.accessors);
  const generated = generateAccessors(members, careful);
  return {
    accessors: generated?.accessors ?? careful,
    stamp(cell) {
      const view = new RecordState({}, cell);
      return generated ? new generated.Stamp(view, cell.anchor, cell.at) : view;
    },
  };
}

/** Not extensible, so that a misspelt member is an error rather than a new property. */
const finished = (view: object): object => Object.preventExtensions(Object.defineProperties(view, printable));

/** Makes views with these members. They are the view's own properties, so that it spreads and compares as a value does. */
export function recordView(members: readonly ViewMember[]): (cell: Cell) => object {
  const { accessors, stamp } = accessorsFor(members);
  const properties = new Map(members.map(({ name }, index) => [name, accessors[index] as PropertyDescriptor]));
  for (const member of members) {
    const name = `$${member.name}`;
    if (member.follow && !properties.has(name)) properties.set(name, RecordState.follower(member, member.follow));
  }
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
  const member = { ...content, name: "value", step: "", offset: 0, isListed: true, linked: () => undefined };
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
