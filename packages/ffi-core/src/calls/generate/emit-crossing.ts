// With Node-API, the native function that makes the call (the "crossing") can also convert one string or typed array
// argument, and a string result. That saves a separate native call for each.
import { lines } from "@offsetof/layout-core/codec/generate/source";
import { nodeApi } from "../../machine/node-api.ts";
import { TextCells } from "../../machine/node-api-text.ts";
import { type Crossing, crossingFor } from "../../memory/crossings.ts";
import { textCells } from "../../memory/node-api-ports.ts";
import { takeScratch } from "../../memory/scratch.ts";
import { SPARE_ROOM } from "../../memory/text-port.ts";
import { once } from "../../once.ts";
import { SHORT_TEXT } from "../../pointers/quick-text.ts";
import { isOutput, type Parameter } from "../../signatures/parameters.ts";
import type { Prepared } from "../../signatures/prepared.ts";
import { cRuntime } from "../../system/heap.ts";
import { type CallContext, INVOCATION } from "./context.ts";
import { copiesOf } from "./emit-moves.ts";

/** Shorter text is copied sooner by a loop. Longer text gains nothing, and would be converted twice if refused. */
const [SHORTEST, LONGEST] = [SHORT_TEXT + 1, 2048];

const hasPort = (parameter: Parameter | undefined): parameter is Parameter<"text"> =>
  parameter !== undefined && "text" in parameter && parameter.text.port !== undefined && nodeApi() !== undefined;

/**
 * The last text parameter that the crossing can convert. Delaying the last one changes the order of conversions least.
 */
export const crossingArgument = ({ writeOrder }: Prepared): Parameter<"text"> | undefined =>
  writeOrder.filter(hasPort).findLast((parameter) => !parameter.allocator && copiesOf(parameter).length === 1);

const takesArrays = (parameter: Parameter): boolean => "pointee" in parameter && parameter.pointee.run !== undefined;
const takesAddresses = (parameter: Parameter): boolean => "to" in parameter && parameter.to.kind === "address";

/** If no string is converted natively, the parameter that is most likely to be given a typed array. */
export function crossingArray(signature: Prepared): Parameter | undefined {
  if (!nodeApi() || crossingArgument(signature)) return undefined;
  const plain = signature.params.filter((parameter) => !parameter.isLinkedTo && copiesOf(parameter).length === 1);
  return plain.findLast(takesArrays) ?? plain.findLast(takesAddresses);
}

/** Whether an owned result must be freed after the outputs are read, since an output may point into it. */
export const isFreedLater = ({ params }: Prepared): boolean =>
  params.some((each) => isOutput(each) && each.pointee.codec.follows);

/** The result, if the crossing makes its string. It can free only with the C runtime's `free`. */
export function crossingResult(signature: Prepared): Parameter<"text"> | undefined {
  const { result } = signature;
  if (!hasPort(result)) return undefined;
  return !result.allocator || (result.allocator === cRuntime && !isFreedLater(signature)) ? result : undefined;
}

const roomOf = (text: string, { text: { port } }: Parameter<"text">): string =>
  port === "utf8" ? `${text}.length * 3 + 1` : `${text}.length + 1`;

/** An expression that leaves the argument's text to the crossing, if it can. `textAt` is then not negative. */
export function putOff(context: CallContext, parameter: Parameter<"text">): string {
  const text = context.nameOf(parameter);
  const size = `${text}.length * ${parameter.text.port === "utf8" ? 3 : 2} + ${SPARE_ROOM}`;
  return lines([
    `typeof ${text} === "string" && ${text}.length >= ${SHORTEST} && ${text}.length <= ${LONGEST}`,
    `&& (textAt = ${context.source.constant(takeScratch, "takeScratch")}(${size})) >= 0`,
  ]);
}

/** An argument that the crossing takes if `test` holds. */
interface PutOff {
  readonly parameter: Parameter;
  readonly as: NonNullable<Crossing["argument"]>;
  readonly test: string;
  readonly cells: readonly (readonly [cell: number, value: string])[];
}

function putOffIn(context: CallContext): PutOff | undefined {
  if (context.unplaced) {
    const { parameter, held, align } = context.unplaced;
    return { parameter, as: "array", test: `${held}?.isUnplaced`, cells: [[TextCells.misalignment, `${align - 1}`]] };
  }
  const parameter = crossingArgument(context.signature);
  if (!parameter?.text.port) return undefined;
  const cells = [
    [TextCells.textAt, "textAt"],
    [TextCells.room, roomOf(context.nameOf(parameter), parameter)],
  ] as const;
  return { parameter, as: parameter.text.port, test: "textAt >= 0", cells };
}

/** The statements that make the call, given the function that makes it with nothing but the frame. */
export function emitCrossing(context: CallContext, plain: () => unknown, isCapturing: boolean): string {
  const { source, signature, bytes } = context;
  const result = crossingResult(signature);
  const crossing = (put: PutOff | undefined, get: Parameter<"text"> | undefined): string => {
    const how = { argument: put?.as, result: get?.text.port, isCapturing, frees: get?.allocator !== undefined };
    // Many programs never pass such an array, so that crossing is made on first use.
    const cross =
      put?.as === "array"
        ? `${source.constant(
            once(() => crossingFor(how)),
            "invokeOf",
          )}()`
        : source.constant(put || get ? crossingFor(how) : plain, "invoke");
    return `${get ? "value = " : ""}${cross}(${put ? context.nameOf(put.parameter) : ""});`;
  };
  const invoke = (put: PutOff | undefined): string =>
    lines([
      `${bytes}.setInt32(0, at, true);`,
      // A call that has a scope frees its result through the scope, which makes sure that no address is freed twice.
      result?.allocator && `if (call !== undefined) ${crossing(put, undefined)} else`,
      crossing(put, result),
    ]);
  const put = putOffIn(context);
  if (!put) return invoke(undefined);
  const cells = source.constant(textCells.words, "cells");
  const slot = [TextCells.slotAt, `at + ${copiesOf(put.parameter)[0]?.location.offset}`] as const;
  return lines([
    `crossing: { if (${put.test}) {`,
    ...[...put.cells, slot].map(([cell, value]) => `${cells}[${cell / 4}] = ${value};`),
    invoke(put),
    `if (${cells}[${TextCells.isRefused / 4}] === 0) break crossing;`,
    // C has not run. If the argument is wrong, the frame holds an earlier call's result, which must not be released.
    `${INVOCATION}.scope.isDelivered = false;`,
    context.sendCarefully(put.parameter),
    "call.scope.isDelivered = true; }",
    `${invoke(undefined)} }`,
  ]);
}

/**
 * The arguments' statements, with those of the later ones made to wait for the text's. If the text is wrong, its error
 * comes first, and nothing has been delivered.
 */
export function inOrderOfErrors(context: CallContext, statements: readonly (string | undefined)[]): string {
  const argument = crossingArgument(context.signature);
  if (!argument) return lines(statements);
  const after = context.signature.writeOrder.indexOf(argument) + 1;
  const sendNow = `{ textAt = -1; ${context.sendCarefully(argument)} }`;
  return lines([
    "let textAt = -1;",
    ...statements.slice(0, after),
    `try {\n${lines(statements.slice(after))}\n} catch (error) { if (textAt >= 0) ${sendNow} throw error; }`,
    `if (textAt >= 0 && call !== undefined) ${sendNow}`,
  ]);
}
