import { type Codec, type Linked, nowhere } from "../codec/codec.ts";
import { restoreText } from "../codec/hidden.ts";
import { fitted } from "../codec/sizes.ts";
import { attemptEach, Fault, located, locating } from "../fault.ts";
import type { Anchor, Draft } from "./anchor.ts";

/** How one kind of value in a view is read and written. */
export interface Content {
  readonly codec: Codec;
  readonly isBits: boolean;
  /** A count, tag or union that decides which memory its record frees. Assigning it alone would free the wrong memory. */
  readonly isSealed: boolean;
  /** Makes the view of a record or an array. All else is read as a copy. */
  readonly open: ((cell: Cell) => object) | undefined;
  /** Freezes a copy that was read. */
  freeze(value: unknown): unknown;
}

/** One value in anchored memory. */
export interface Cell {
  readonly content: Content;
  readonly anchor: Anchor;
  readonly at: number;
  readonly path: string;
  /** How many views of elements it may cache, counting those of nested arrays. */
  readonly keeps: number;
  linked(bytes: DataView): Linked;
}

/** Runs `work` on a cell's memory unless that is freed, and gives any error the cell's path. */
export function using<Result>({ anchor, path }: Cell, work: (bytes: DataView) => Result): Result {
  try {
    if (anchor.bytes) return work(anchor.bytes);
    throw new Fault("the memory of this view has been freed", Error);
  } catch (error) {
    throw located(error, path);
  }
}

/** Checks that the cell's value lies within the memory, and returns the `linked` to read it with. */
export function checkedLink({ content: { codec }, anchor, at, linked }: Cell, bytes: DataView): Linked {
  if (anchor.end !== undefined) return fitted(codec, bytes, at, anchor.end - at, linked(bytes));
  return codec.flexible?.open ? undefined : fitted(codec, bytes, at, bytes.byteLength - at, linked(bytes));
}

export function getCell(cell: Cell): unknown {
  const { codec, open, freeze } = cell.content;
  return using(cell, (bytes) =>
    open ? open(cell) : freeze(codec.read(bytes, cell.at, cell.anchor.scope(), checkedLink(cell, bytes))),
  );
}

/** A number or a bit-field is written here first, to check it. */
const trial = new DataView(new ArrayBuffer(32));

/** `linked` replaces the count or tag that is in memory. */
export function draftCell(cell: Cell, value: unknown, linked?: Linked): Draft {
  const { codec, isBits, isSealed } = cell.content;
  return using(cell, (bytes) => {
    if (isSealed) throw new Fault("it tells which memory is owned, so it cannot change alone: write the whole record");
    if (isBits || isPlainNumber(codec)) {
      codec.write(trial, 0, value, nowhere);
      return { commit: () => using(cell, () => codec.write(bytes, cell.at, value, nowhere)) };
    }
    const { commit, discard } = cell.anchor.draft(codec, cell.at, value, linked ?? cell.linked(bytes));
    return { commit: () => locating(cell.path, commit), discard };
  });
}

/** For inline text: the same cell, but it writes the bytes that `source[key]` was read from if the text is unchanged. */
export function keepingBytes(cell: Cell, source: object, key: string): Cell {
  const { codec } = cell.content;
  if (!codec.hides) return cell;
  const write: Codec["write"] = (bytes, at, text, scope) => {
    if (!restoreText(source, key, text, codec, bytes, at)) codec.write(bytes, at, text, scope);
  };
  return { ...cell, content: { ...cell.content, codec: { ...codec, write } } };
}

export const isPlainNumber = ({ shape, pointers }: Codec): boolean => shape?.kind === "number" && !pointers;

/** Encodes every item before it writes any, so that a refused value changes nothing and no value is read too late. */
export function writeTogether<Item>(anchor: Anchor, items: Iterable<Item>, draft: (item: Item) => Draft): void {
  const drafts: Draft[] = [];
  try {
    for (const item of items) drafts.push(draft(item));
  } catch (error) {
    for (const { discard } of drafts) discard?.();
    throw error;
  }
  const commitAll = (): void => attemptEach(drafts, ({ commit }) => commit());
  if (anchor.together) anchor.together(commitAll);
  else commitAll();
}
