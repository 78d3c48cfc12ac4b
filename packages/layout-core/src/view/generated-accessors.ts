// Generated getters and setters for the members of a live view that are plain numbers, records or arrays.
import { isStorable, loadNumber, storeNumber } from "../codec/generate/numbers.ts";
import { canGenerate, lines, Source } from "../codec/generate/source.ts";
import { type Anchor, lifeOf } from "./anchor.ts";
import type { Content } from "./cell.ts";

/** A base class that lets a derived one put private fields on an object that already exists. */
export const Stamp = function (this: unknown, object: object): object {
  return object;
} as unknown as new (
  object: object,
) => object;

export interface GeneratedAccessors {
  /** Makes the accessors work on a view. */
  readonly Stamp: new (
    view: object,
    anchor: Anchor,
    at: number,
  ) => object;
  readonly accessors: readonly PropertyDescriptor[];
}

/** `careful` has each member's own accessors, which take over for freed memory and for unusual values. */
export function generateAccessors(
  members: readonly (Content & { readonly offset: number })[],
  careful: readonly PropertyDescriptor[],
): GeneratedAccessors | undefined {
  if (!canGenerate()) return undefined;
  const source = new Source();
  const nested: string[] = [];
  const accessors = members.map(({ offset, codec: { shape }, open, isSealed }, index) => {
    const fallback = source.constant(careful[index], "careful");
    const getter = (value: string): string =>
      `get() { return this.#life.isOver === true ? ${fallback}.get.call(this) : ${value}; }`;
    if (open) {
      nested.push(`#view${index};`);
      return `{ ...${fallback}, ${getter(`this.#view${index} ??= ${fallback}.get.call(this)`)} },`;
    }
    if (shape?.kind !== "number") return `${fallback},`;
    const at = `this.#at + ${offset}`;
    // A pointer that is overwritten may have kept something alive, which only the anchor knows.
    const setter =
      !isSealed &&
      shape.value !== "address" &&
      lines([
        `set(value) { if (this.#life.isOver === false && ${isStorable(shape, "value")}) {`,
        `${storeNumber(shape, "this.#bytes", at, "value")} } else ${fallback}.set.call(this, value); }`,
      ]);
    return lines([`{ ...${fallback}, ${getter(loadNumber(shape, "this.#bytes", at))},`, setter, "},"]);
  });
  const body = lines([
    // Each field is set once, by its initialiser, which lets the engine treat it as a constant.
    "let anchor, at;",
    "class Life { isOver = false; }",
    `class View extends ${source.constant(Stamp, "Stamp")} {`,
    `#life = ${source.constant(lifeOf, "lifeOf")}(anchor, Life); #bytes = anchor.bytes; #at = at;`,
    ...nested,
    "constructor(view, ...place) { [anchor, at] = place; super(view); anchor = undefined; }",
    "static accessors = [",
    ...accessors,
    "]; }",
    "return { Stamp: View, accessors: View.accessors };",
  ]);
  return source.compile("view", body);
}
