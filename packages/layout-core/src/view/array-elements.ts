import type { Cell } from "./cell.ts";

/** The elements of a live array. */
export interface Elements {
  readonly cell: Cell;
  length(): number;
  get(index: number): unknown;
  /** An element's value, which is no view. */
  copy(index: number): unknown;
  set(index: number, value: unknown): void;
  refuse(reason: string): never;
}

export const ELEMENTS: unique symbol = Symbol("elements");
export type ArrayView = unknown[] & { readonly [ELEMENTS]: Elements };

/** The elements behind a live array, or undefined for any other object. */
export const elementsOf = (view: object): Elements | undefined => (view as Partial<ArrayView>)[ELEMENTS];
