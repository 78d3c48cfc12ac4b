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
    const quickly = shape.value === "address" ? "false" : `bytes !== null && ${isStorable(shape, "value")}`;
    return lines([
      "{ enumerable: true,",
      `get() { const { bytes } = this.#anchor; return bytes === null ? ${fallback}.get.call(this) : ${loadNumber(shape, "bytes", at)}; },`,
      "set(value) { const { bytes } = this.#anchor;",
      `if (${quickly}) { ${storeNumber(shape, "bytes", at, "value")} } else ${fallback}.set.call(this, value); } },`,
    ]);
  });
  const body = lines([
    `class View extends ${source.constant(Stamp, "Stamp")} {`,
    "#anchor; #at = 0;",
    "constructor(view, anchor, at) { super(view); this.#anchor = anchor; this.#at = at; }",
    "static accessors = [",
    ...accessors,
    "]; }",
    "return { Stamp: View, accessors: View.accessors };",
  ]);
  return source.compile("view", body);
}
