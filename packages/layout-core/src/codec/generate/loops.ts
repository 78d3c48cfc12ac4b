import { within } from "../../fault.ts";
import type { Codec, Linked, PointerScope } from "../codec.ts";
import { Emitter } from "./emitter.ts";
import { canGenerate, lines, Source } from "./source.ts";

type Loop = (
  bytes: DataView,
  at: number,
  values: unknown[],
  count: number,
  scope: PointerScope,
  linked: Linked,
) => void;

/** The first `count` elements of an array, to and from bytes. */
export interface Loops {
  readonly write: Loop;
  readonly update: Loop;
}

/**
 * From this many elements, a float that has not changed is not stored again. V8 may allocate for each store, and with so
 * many objects that costs more than the comparison.
 */
const MANY = 2 ** 14;

/** Loops of their own for one type of element, which no other type's values slow down. */
export function generateLoops(element: Codec): Loops | undefined {
  if (!canGenerate() || element.dependence || element.hides) return undefined;
  const source = new Source();
  const emit = new Emitter(source, "bytes", "scope");
  const spot = { base: "at", offset: 0, path: "" };
  const loop = (name: string, body: string): string =>
    lines([
      `${name}(bytes, start, values, count, scope) {`,
      "let index = 0;",
      "try {",
      `for (let at = start | 0; index < count; index++, at = (at + ${element.size}) | 0) {`,
      body,
      "}",
      `} catch (error) { throw ${source.constant(within, "within")}(error, "[" + index + "]"); }`,
      "},",
    ]);
  const write = loop("write", lines(["const value = values[index];", emit.write(element, "value", spot)]));
  const update = (name: string, by: Emitter): string => loop(name, by.update(element, "values[index]", spot));
  const sparing = new Emitter(source, "bytes", "scope", { sparesFloats: true });
  const body = lines(["return {", write, update("update", emit), update("updateMany", sparing), "};"]);
  const loops = source.compile<Loops & { readonly updateMany: Loop }>("array loops", body);
  return {
    write: loops.write,
    update: (bytes, at, values, count, scope, linked) =>
      (count < MANY ? loops.update : loops.updateMany)(bytes, at, values, count, scope, linked),
  };
}
