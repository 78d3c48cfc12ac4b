// Generated getters and setters for the members of a live view that are plain numbers.
import type { Field, NumberShape } from "../codec/codec.ts";
import { isStorable, loadNumber, storeNumber } from "../codec/generate/numbers.ts";
import { canGenerate, lines, Source } from "../codec/generate/source.ts";
import type { Anchor } from "./anchor.ts";

/** A base class that lets a derived one put private fields on an object that already exists. */
export const Stamp = function (this: unknown, object: object): object {
  return object;
} as unknown as new (
  object: object,
) => object;

export interface NumberAccessors {
  /** Makes the accessors work on a view. */
  readonly Stamp: new (
    view: object,
    anchor: Anchor,
    at: number,
  ) => object;
  readonly accessors: readonly PropertyDescriptor[];
}

/** `careful` has each field's own accessors, which take over for freed memory and for unusual values. */
export function numberAccessors(
  fields: readonly Field[],
  careful: readonly PropertyDescriptor[],
): NumberAccessors | undefined {
  if (fields.length === 0 || !canGenerate()) return undefined;
  const source = new Source();
  const accessors = fields.map(({ offset, codec }, index) => {
    const shape = codec.shape as NumberShape;
    const fallback = source.constant(careful[index], "careful");
    const at = `this.#at + ${offset}`;
    // A pointer that is overwritten may have kept something alive, which only the anchor knows.
    const quickly =
      shape.value === "address" ? "false" : `this.#anchor.bytes !== null && ${isStorable(shape, "value")}`;
    return lines([
      "{ enumerable: true,",
      `get() { return this.#anchor.bytes === null ? ${fallback}.get.call(this) : ${loadNumber(shape, "this.#bytes", at)}; },`,
      "set(value) {",
      `if (${quickly}) { ${storeNumber(shape, "this.#bytes", at, "value")} } else ${fallback}.set.call(this, value); } },`,
    ]);
  });
  const body = lines([
    // Each field is set once, by its initialiser, which lets the engine treat it as a constant.
    "let anchor, at;",
    `class View extends ${source.constant(Stamp, "Stamp")} {`,
    "#anchor = anchor; #bytes = anchor.bytes; #at = at;",
    "constructor(view, ...place) { [anchor, at] = place; super(view); anchor = undefined; }",
    "static accessors = [",
    ...accessors,
    "]; }",
    "return { Stamp: View, accessors: View.accessors };",
  ]);
  return source.compile("view", body);
}
