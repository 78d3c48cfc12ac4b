// The code for an Array whose length the type leaves open, or keeps in another parameter.
import { loopsOf } from "@offsetof/layout-core/codec/arrays";
import { type Codec, nowhere } from "@offsetof/layout-core/codec/codec";
import { lines } from "@offsetof/layout-core/codec/generate/source";
import { stepping } from "@offsetof/layout-core/codec/generate/stepping";
import { limits } from "@offsetof/layout-core/limits";
import { linkIn, peel } from "@offsetof/layout-core/types/resolve";
import { scratchAddress, takeScratch, takeZeroed } from "../../memory/scratch.ts";
import { unicodeTextOf } from "../../pointers/strings.ts";
import { isOutput, type Parameter } from "../../signatures/parameters.ts";
import { isToBeFilled } from "../output-copy.ts";
import { type CallContext, INVOCATION, type PointerTarget } from "./context.ts";
import { countOf, followsPointers } from "./emit-loan.ts";
import { Probes } from "./emit-probes.ts";
import { emitText } from "./emit-text.ts";
import type { Way } from "./emit-ways.ts";

type ArrayParameter = Parameter<"pointer" | "output">;

/** The codec of an element that needs nothing but its own bytes written. */
function plainElementOf({ pointee: { type, linker, align } }: ArrayParameter): Codec | undefined {
  const array = peel(type, linker.target, ["typedef"]);
  if (array.kind !== "array" || align > 16 || !(array.length === undefined || linkIn(array.length))) return undefined;
  const element = linker.codecOf(array.element);
  const { size, flexible, dependence, release, seed } = element;
  return size === 0 || flexible || dependence || release || seed ? undefined : element;
}

/** The statements that write `length` elements of the array from `offset`. */
function writing(
  context: CallContext,
  parameter: ArrayParameter,
  element: Codec,
  offset: string,
  length: string,
): string {
  const { source, bytes } = context;
  const name = context.nameOf(parameter);
  const known = unicodeTextOf(element);
  const scope = element.pointers ? `${INVOCATION}.scope` : source.constant(nowhere, "nowhere");
  const all = `${source.constant(loopsOf(element).write, "writeAll")}(${bytes}, ${offset}, ${name}, ${length}, ${scope});`;
  if (!known) return stepping(source, parameter.step, all);
  const where = `${offset} + index * 8`;
  const careful = `${source.constant(element)}.write(${bytes}, ${where}, text, ${scope});`;
  return lines([
    `for (let index = 0; index < ${length}; index++) { const text = ${name}[index];`,
    emitText(
      context,
      known.text,
      "text",
      context.pointerAt(where),
      stepping(source, parameter.step, careful, "index"),
      true,
    ),
    "}",
  ]);
}

/** For an array that C writes to, the count must be its length, so that no element is cut or kept. */
export function emitArray(context: CallContext, parameter: ArrayParameter, target: PointerTarget): Way | undefined {
  const { source, bytes, signature } = context;
  const { run, isCounted } = parameter.pointee;
  const element = plainElementOf(parameter);
  const count = isCounted ? countOf(context, parameter) : "";
  const isWritten = isOutput(parameter);
  if (!element || count === undefined || linkIn(run?.length)?.unit || followsPointers(signature)) return undefined;
  if (isWritten && (element.pointers || parameter.direction === "result")) return undefined;
  const name = context.nameOf(parameter);
  const [offset, length] = [source.local("array"), source.local("length")];
  const isOut = isWritten && parameter.direction === "out";
  const take = isOut ? source.constant(takeZeroed, "takeZeroed") : source.constant(takeScratch, "takeScratch");
  const tests = [
    `Array.isArray(${name}) && (${length} = ${name}.length) > 0 && ${length} <= ${limits.arrayLength}`,
    count && (isWritten ? `${count} === ${length}` : `${count} >= 0 && ${count} <= ${length}`),
    isWritten && `Object.isExtensible(${name})`,
    isOut && isCounted && `!${source.constant(isToBeFilled, "isToBeFilled")}(${name})`,
    `(${offset} = ${take}(${length} * ${element.size})) >= 0`,
  ];
  const update = `${source.constant(loopsOf(element).update, "updateAll")}(${bytes}, ${offset}, ${name}, ${length}, ${source.constant(nowhere, "nowhere")});`;
  return {
    locals: `let ${offset} = -1, ${length} = 0;`,
    test: tests.filter(Boolean).join("\n  && "),
    pass: lines([
      isWritten && element.shape?.kind !== "number" && new Probes(context, parameter).carefully,
      !isOut && writing(context, parameter, element, offset, length),
      target.toAddress(`${scratchAddress()} + ${offset}`),
    ]),
    back: { isTaken: `${offset} >= 0`, update: stepping(source, parameter.step, update) },
  };
}
