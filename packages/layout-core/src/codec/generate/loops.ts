import { within } from "../../fault.ts";
import type { Codec, Linked, Space } from "../codec.ts";
import { Emitter } from "./emitter.ts";
import { canGenerate, lines, Source } from "./source.ts";

type Loop = (bytes: DataView, at: number, values: unknown[], count: number, space: Space, linked: Linked) => void;

/** The first `count` elements of an array, to and from bytes. */
export interface Loops {
  readonly write: Loop;
  readonly update: Loop;
}

/** Loops of their own for one type of element, which no other type's values slow down. */
export function generateLoops(element: Codec): Loops | undefined {
  if (!canGenerate() || element.dependence) return undefined;
  const source = new Source();
  const emit = new Emitter(source, "bytes", "space");
  const spot = { base: "at", offset: 0, path: "" };
  const loop = (name: keyof Loops, body: string): string =>
    lines([
      `${name}(bytes, start, values, count, space) {`,
      "let index = 0;",
      "try {",
      `for (let at = start | 0; index < count; index++, at = (at + ${element.size}) | 0) {`,
      body,
      "}",
      `} catch (error) { throw ${source.constant(within, "within")}(error, "[" + index + "]"); }`,
      "},",
    ]);
  const write = loop("write", lines(["const value = values[index];", emit.write(element, "value", spot)]));
  const update = loop("update", emit.update(element, "values[index]", spot));
  return source.compile("array loops", lines(["return {", write, update, "};"]));
}
