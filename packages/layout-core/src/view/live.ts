// Live views: objects whose properties are the memory itself. Records and arrays nest as views; all else, what a
// pointer leads to included, is read and written as a whole value.

import { cachedPerTarget } from "../cache.ts";
import type { Codec, Linked } from "../codec/codec.ts";
import { countsOf } from "../codec/counts.ts";
import { enclosed } from "../codec/enclosed.ts";
import { printable } from "../codec/holders.ts";
import { plainCodecOf } from "../codec/plain-codecs.ts";
import { linkedAt, type TiedSlot, tie } from "../codec/siblings.ts";
import { fitted } from "../codec/sizes.ts";
import { type CodecOf, slotsOf } from "../codec/slots.ts";
import { Fault, located } from "../fault.ts";
import { limits } from "../limits.ts";
import type { Target } from "../targets.ts";
import type { ArrayType, BytesType, RecordType, Type } from "../types/model.ts";
import { peel } from "../types/resolve.ts";
import { u8 } from "../types/scalars.ts";
import type { Anchor } from "./anchor.ts";
import { arrayView } from "./array-view.ts";
import { numberAccessors, Stamp } from "./number-accessors.ts";

/** One value in anchored memory. */
interface Cell {
  readonly type: Type;
  readonly codec: Codec;
  readonly anchor: Anchor;
  readonly at: number;
  readonly path: string;
  readonly isBits: boolean;
  /** It helps to tell which memory its record owns. Assigned alone, it would have the wrong pointer freed. */
  readonly isSealed: boolean;
  linked(bytes: DataView): Linked;
}

/** A member of a record view. `siblingsAt` is where the struct that holds its link starts. */
interface ViewMember extends TiedSlot {
  readonly siblingsAt: number;
  readonly isListed: boolean;
  readonly isSealed: boolean;
}

/** What the records around an anonymous one say of its members. */
interface Surroundings extends Pick<ViewMember, "siblingsAt" | "isSealed"> {
  readonly inUnion: boolean;
}

function hasTag(given: Type, target: Target): boolean {
  const type = peel(given, target, ["typedef"]);
  return type.kind === "array" ? hasTag(type.element, target) : type.kind === "tagged";
}

function using<Result>({ anchor, path }: Pick<Cell, "anchor" | "path">, work: (bytes: DataView) => Result): Result {
  try {
    if (anchor.bytes) return work(anchor.bytes);
    throw new Fault("the memory of this view has been freed", Error);
  } catch (error) {
    throw located(error, path);
  }
}

/** What a cell's codec is told, once it is sure that the value lies within the memory. */
function checkedLink({ codec, anchor, at, linked }: Cell, bytes: DataView): Linked {
  if (anchor.end !== undefined) return fitted(codec, bytes, at, anchor.end - at, linked(bytes));
  return codec.flexible?.open ? undefined : fitted(codec, bytes, at, bytes.byteLength - at, linked(bytes));
}

function setCell(cell: Cell, value: unknown): void {
  using(cell, (bytes) => {
    if (cell.isSealed)
      throw new Fault("it tells which memory is owned, so it cannot change alone: write the whole record");
    if (cell.isBits) cell.codec.write(bytes, cell.at, value, cell.anchor.space());
    else cell.anchor.assign(cell.codec, cell.at, value, cell.linked(bytes));
  });
}

class RecordState extends Stamp {
  readonly #cell: Cell;
  readonly #nested = new Map<ViewMember, unknown>();

  constructor(view: object, cell: Cell) {
    super(view);
    this.#cell = cell;
  }

  static accessors(member: ViewMember, getCell: (cell: Cell) => unknown, isNested: boolean): PropertyDescriptor {
    const cellIn = (view: RecordState): Cell => {
      const { anchor, at, path } = view.#cell;
      const { codec, isBits, isSealed, offset, siblingsAt, step } = member;
      const linked = (bytes: DataView): Linked => linkedAt(member, bytes, at + siblingsAt, undefined);
      return {
        type: member.member.type,
        codec,
        anchor,
        at: at + siblingsAt + offset,
        path: path + step,
        isBits,
        isSealed,
        linked,
      };
    };
    return {
      enumerable: member.isListed,
      get(this: RecordState): unknown {
        const known = this.#cell.anchor.bytes && this.#nested.get(member);
        if (known) return known;
        const value = getCell(cellIn(this));
        if (isNested) this.#nested.set(member, value);
        return value;
      },
      set(this: RecordState, value: unknown): void {
        setCell(cellIn(this), value);
      },
    };
  }
}

/** Makes live views with one family of codecs. */
export function viewFactory(
  codecOf: CodecOf,
): (type: Type, target: Target, anchor: Anchor, at: number, path: string) => unknown {
  const containerIn = (type: Type, target: Target): RecordType | ArrayType | BytesType | undefined => {
    const it = peel(type, target, ["typedef", "tagged"]);
    return it.kind === "struct" || it.kind === "union" || it.kind === "array" || it.kind === "bytes" ? it : undefined;
  };

  function membersOf(record: RecordType, target: Target, outer: Surroundings): ViewMember[] {
    const inUnion = outer.inUnion || record.kind === "union";
    const slots = tie(slotsOf(record, target, codecOf), target);
    const deciding = new Set(slots.map(({ codec, sibling }) => codec.release && sibling?.slot.name));
    return slots.flatMap((slot) => {
      const { type } = slot.member;
      const isSealed = outer.isSealed || deciding.has(slot.name) || Boolean(slot.codec.release && hasTag(type, target));
      const { siblingsAt } = outer;
      if (!slot.lifted) return [{ ...slot, siblingsAt, isListed: !(inUnion && slot.codec.follows), isSealed }];
      const lifted = containerIn(type, target) as RecordType;
      return membersOf(lifted, target, { siblingsAt: siblingsAt + slot.offset, inUnion, isSealed });
    });
  }

  function recordView(record: RecordType, target: Target, isSealed: boolean): (cell: Cell) => object {
    const members = membersOf(record, target, { siblingsAt: 0, inUnion: false, isSealed });
    const accessorsOf = (member: ViewMember): PropertyDescriptor =>
      RecordState.accessors(member, (cell) => getCell(cell, target), Boolean(containerIn(member.member.type, target)));
    const numbers = members.filter((member) => member.codec.shape?.kind === "number" && !member.isSealed);
    const fields = numbers.map((member) => ({ ...member, offset: member.siblingsAt + member.offset }));
    const quick = numberAccessors(fields, numbers.map(accessorsOf));
    const quickly = new Map(numbers.map((member, index) => [member, quick?.accessors[index]]));
    const accessors = Object.fromEntries(
      members.map((member) => [member.name, quickly.get(member) ?? accessorsOf(member)]),
    );
    return (cell) => {
      const view = new RecordState({}, cell);
      if (quick) new quick.Stamp(view, cell.anchor, cell.at);
      // Not extensible, so that a misspelt member is an error rather than a new property.
      return Object.preventExtensions(Object.defineProperties(view, { ...accessors, ...printable }));
    };
  }
  const openViews = cachedPerTarget((record: RecordType, target) => recordView(record, target, false));
  const sealedViews = cachedPerTarget((record: RecordType, target) => recordView(record, target, true));

  function elementsOf(cell: Cell, array: ArrayType | BytesType, target: Target): unknown[] {
    const type = array.kind === "array" ? array.element : u8;
    const codec = enclosed(codecOf(type, target));
    const counts = countsOf({ length: array.length, stride: codec.size, limit: limits.typeSize, lengthOf: () => 0 });
    const element = (index: number): Cell => ({
      ...cell,
      type,
      codec,
      at: cell.at + index * codec.size,
      path: `${cell.path}[${index}]`,
    });
    return arrayView({
      length: () => using(cell, (bytes) => counts.toRead(bytes, cell.at, checkedLink(cell, bytes))),
      get: (index) => getCell(element(index), target),
      copy: (index) =>
        using(element(index), (bytes) => codec.read(bytes, element(index).at, cell.anchor.space(), cell.linked(bytes))),
      set: (index, value) => setCell(element(index), value),
      refuse(reason) {
        throw new RangeError(`${cell.path}: ${reason}`);
      },
    });
  }

  function getCell(cell: Cell, target: Target): unknown {
    return using(cell, (bytes) => {
      const container = containerIn(cell.type, target);
      if (!container) return cell.codec.read(bytes, cell.at, cell.anchor.space(), checkedLink(cell, bytes));
      return container.kind === "array" || container.kind === "bytes"
        ? elementsOf(cell, container, target)
        : (cell.isSealed ? sealedViews : openViews)(container, target)(cell);
    });
  }

  return (type, target, anchor, at, path) => {
    const codec = codecOf(type, target);
    const cell: Cell = { type, codec, anchor, at, path, isBits: false, isSealed: false, linked: () => undefined };
    if (containerIn(type, target)) return getCell(cell, target);
    const value = { enumerable: true, get: () => getCell(cell, target), set: (given: unknown) => setCell(cell, given) };
    return Object.preventExtensions(Object.defineProperties({}, { value, ...printable }));
  };
}

/** Views of bytes that belong to no process. */
export const plainView: ReturnType<typeof viewFactory> = viewFactory(plainCodecOf);
