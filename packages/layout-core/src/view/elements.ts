// The elements of a live array, in anchored memory.

import { nowhere } from "../codec/codec.ts";
import { type Counts, countsOf } from "../codec/counts.ts";
import { located } from "../fault.ts";
import { limits } from "../limits.ts";
import type { Length } from "../types/model.ts";
import { arrayView, type Elements, indexIn } from "./array-view.ts";
import {
  type Cell,
  type Content,
  checkedLink,
  draftCell,
  getCell,
  isPlainNumber,
  keepingBytes,
  using,
  writeTogether,
} from "./cell.ts";
import { refuseSwap } from "./record-view.ts";

class CellElements implements Elements {
  readonly cell: Cell;
  readonly #content: Content;
  readonly #counts: Counts;
  /** Plain numbers are written directly: they are checked before any byte is stored, and keep no memory alive. */
  readonly #areNumbers: boolean;
  #fixedLength: number | undefined;
  /** A cache of the elements' views, by index modulo the cache's size. A new view costs ten times as much as a hit. */
  #kept: ({ readonly index: number; readonly view: unknown } | undefined)[] | undefined;

  constructor(cell: Cell, content: Content, counts: Counts) {
    this.cell = cell;
    this.#content = content;
    this.#counts = counts;
    this.#areNumbers = isPlainNumber(content.codec) && !content.isSealed;
  }

  length(): number {
    const cell = this.cell;
    if (this.#fixedLength !== undefined && cell.anchor.bytes) return this.#fixedLength;
    const length = using(cell, (bytes) => this.#counts.toRead(bytes, cell.at, checkedLink(cell, bytes)));
    if (!this.#counts.flexible) this.#fixedLength = length;
    return length;
  }

  get(index: number): unknown {
    const { codec, open } = this.#content;
    const { anchor, at } = this.cell;
    if (this.#areNumbers && anchor.bytes) return codec.read(anchor.bytes, at + index * codec.size, nowhere);
    if (!open) return getCell(this.#element(index));
    this.#kept ??= Array(Math.min(this.length(), this.cell.keeps)).fill(undefined);
    const place = index % this.#kept.length;
    if (this.#kept[place]?.index !== index) this.#kept[place] = { index, view: getCell(this.#element(index)) };
    return this.#kept[place]?.view;
  }

  copy(index: number): unknown {
    const cell = this.#element(index);
    return using(cell, (bytes) => this.#content.codec.read(bytes, cell.at, cell.anchor.scope(), cell.linked(bytes)));
  }

  set(index: number, value: unknown): void {
    const { codec } = this.#content;
    const { anchor, at } = this.cell;
    if (!this.#areNumbers || !anchor.bytes) {
      const cell = this.#element(index);
      refuseSwap(cell, value);
      draftCell(cell, value).commit();
      return;
    }
    try {
      codec.write(anchor.bytes, at + index * codec.size, value, nowhere);
    } catch (error) {
      throw located(error, this.#element(index).path);
    }
  }

  assign(source: object): void {
    const length = this.length();
    writeTogether(this.cell.anchor, Object.entries(source), ([key, value]) => {
      const index = indexIn(key);
      if (index < 0 || index >= length) this.refuse(`it has ${length} elements, so ${key} cannot be set`);
      return draftCell(keepingBytes(this.#element(index), source, key), value);
    });
  }

  refuse(reason: string): never {
    throw new RangeError(`${this.cell.path}: ${reason}`);
  }

  #element(index: number): Cell {
    const { anchor, at, path, keeps, linked } = this.cell;
    const content = this.#content;
    const share = Math.floor(keeps / (this.#kept?.length ?? 1));
    return { content, anchor, at: at + index * content.codec.size, path: `${path}[${index}]`, keeps: share, linked };
  }
}

/** Makes views of arrays of one content. */
export function elementsView(content: Content, length: Length): (cell: Cell) => object {
  const counts = countsOf({ length, stride: content.codec.size, limit: limits.typeSize, lengthOf: () => 0 });
  return (cell) => arrayView(new CellElements(cell, content, counts));
}
