// Generated getters and setters for the members of a live view that are plain numbers, records or arrays.
import type { NumberShape } from "../codec/codec.ts";
import { isStorable, loadNumber, storeNumber } from "../codec/generate/numbers.ts";
import { canGenerate, lines, Source } from "../codec/generate/source.ts";
import { Stamp } from "../stamp.ts";
import { type Anchor, lifeOf } from "./anchor.ts";
import type { Content } from "./cell.ts";

export interface GeneratedAccessors {
  /** Adds to a view the private fields that the accessors use. */
  readonly Stamp: new (
    view: object,
    anchor: Anchor,
    at: number,
  ) => object;
  readonly accessors: readonly PropertyDescriptor[];
}

function setterCode(
  shape: NumberShape,
  offset: number,
  fallback: string,
  source: Source,
): { helpers: string; set: string } {
  const test = isStorable(shape, "value");
  const stores = (bytes: string, at: string): string => storeNumber(shape, bytes, `${at} + ${offset}`, "value");
  const careful = (view: string): string => `${fallback}.set.call(${view}, value)`;
  if ("Bun" in globalThis) {
    const set = `if (this.#life.isOver === false && ${test}) { ${stores("this.#bytes", "this.#at")} } else ${careful("this")};`;
    return { helpers: "", set };
  }
  // A branch that has never run stops V8 from hoisting work out of the caller's loop. So on V8 there is one call, whose
  // callee is the fast store or the careful one.
  const [store, defer] = [source.local("store"), source.local("defer")];
  return {
    helpers: lines([
      `const ${store} = (view, value, bytes, at) => { ${stores("bytes", "at")} };`,
      `const ${defer} = (view, value) => ${careful("view")};`,
    ]),
    set: `if (this.#life.isOver === true) ${defer}(this, value); else (${test} ? ${store} : ${defer})(this, value, this.#bytes, this.#at);`,
  };
}

/** `careful` has each member's own accessors, which take over for freed memory and for unusual values. */
export function generateAccessors(
  members: readonly (Content & { readonly offset: number; readonly counted?: unknown })[],
  careful: readonly PropertyDescriptor[],
): GeneratedAccessors | undefined {
  if (!canGenerate()) return undefined;
  const source = new Source();
  const fields: string[] = [];
  const functions: string[] = [];
  const accessors = members.map(({ offset, codec: { shape }, open, isSealed, counted }, index) => {
    const fallback = source.constant(careful[index], "careful");
    const getter = (value: string): string =>
      `get() { return this.#life.isOver === false ? ${value} : ${fallback}.get.call(this); }`;
    if (open) {
      fields.push(`#view${index};`);
      return `{ ...${fallback}, ${getter(`this.#view${index} ??= ${fallback}.get.call(this)`)} },`;
    }
    if (shape?.kind !== "number") return `${fallback},`;
    const get = getter(loadNumber(shape, "this.#bytes", `this.#at + ${offset}`));
    // The anchor writes pointers, since it must let go of what the old pointer kept alive.
    if (isSealed || counted || shape.value === "address") return `{ ...${fallback}, ${get} },`;
    const { helpers, set } = setterCode(shape, offset, fallback, source);
    functions.push(helpers);
    return lines([`{ ...${fallback}, ${get},`, `set(value) { ${set} } },`]);
  });
  const body = lines([
    ...functions,
    // Each field is set once, by its initialiser, which lets the engine treat it as a constant.
    "let anchor, at;",
    "class Life { isOver = false; }",
    `class View extends ${source.constant(Stamp, "Stamp")} {`,
    `#life = ${source.constant(lifeOf, "lifeOf")}(anchor, Life); #bytes = anchor.bytes; #at = at;`,
    ...fields,
    "constructor(view, ...place) { [anchor, at] = place; super(view); anchor = undefined; }",
    "static accessors = [",
    ...accessors,
    "]; }",
    "return { Stamp: View, accessors: View.accessors };",
  ]);
  return source.compile("view", body);
}
