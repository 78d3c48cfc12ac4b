// Where Node-API is at hand, one string argument and a string result are converted in the same crossing as the call.
import { lines } from "@offsetof/layout-core/codec/generate/source";
import { nodeApi } from "../../machine/node-api.ts";
import { TextCells } from "../../machine/node-api-text.ts";
import { sureText, textCells, textCrossingFor } from "../../memory/node-api-ports.ts";
import { takeScratch } from "../../memory/scratch.ts";
import type { Parameter } from "../../signatures/parameters.ts";
import type { Prepared } from "../../signatures/prepared.ts";
import { type CallContext, INVOCATION } from "./context.ts";
import { copiesOf } from "./emit-moves.ts";

/** Shorter text is copied sooner by a loop. Longer text gains nothing, and would be converted twice if refused. */
const [SHORTEST, LONGEST] = [9, 2048];

const canCross = (parameter: Parameter | undefined): parameter is Parameter<"text"> =>
  parameter?.kind === "text" && !parameter.allocator && parameter.text.port !== undefined && nodeApi() !== undefined;

/** The last such parameter, whose conversion can wait the least. */
export const crossingArgument = ({ writeOrder }: Prepared): Parameter<"text"> | undefined =>
  writeOrder.filter(canCross).findLast((parameter) => copiesOf(parameter).length === 1);

export const isCrossingResult = (result: Parameter | undefined): boolean => canCross(result);

const roomOf = (text: string, { text: { port } }: Parameter<"text">): string =>
  port === "utf8" ? `${text}.length * 3 + 1` : `${text}.length + 1`;

/** An expression that leaves the argument's text to the crossing, if it can. `textAt` is then not negative. */
export function putOff(context: CallContext, parameter: Parameter<"text">): string {
  const text = context.nameOf(parameter);
  const size = `(${roomOf(text, parameter)}) * ${parameter.text.port === "utf8" ? 1 : 2}`;
  return lines([
    `typeof ${text} === "string" && ${text}.length >= ${SHORTEST} && ${text}.length <= ${LONGEST}`,
    `&& (textAt = ${context.source.constant(takeScratch, "takeScratch")}(${size})) >= 0`,
  ]);
}

/** The statements that make the call, given the function that makes it with no text. */
export function emitCrossing(context: CallContext, plain: () => unknown, isCapturing: boolean): string {
  const { source, signature, bytes } = context;
  const argument = crossingArgument(signature);
  const result = canCross(signature.result) ? signature.result.text.port : undefined;
  const invoke = (put: Parameter<"text"> | undefined): string => {
    const cross = put || result ? textCrossingFor(put?.text.port, result, isCapturing) : plain;
    const call = `${source.constant(cross, "invoke")}(${put ? context.nameOf(put) : ""})`;
    return `${bytes}.setInt32(0, at, true); ${result ? `value = ${source.constant(sureText, "sureText")}(${call})` : call};`;
  };
  if (!argument) return invoke(undefined);
  const cells = source.constant(textCells.words, "cells");
  const set = (cell: number, value: string): string => `${cells}[${cell / 4}] = ${value};`;
  return lines([
    "if (textAt >= 0) {",
    set(TextCells.textAt, "textAt"),
    set(TextCells.room, roomOf(context.nameOf(argument), argument)),
    set(TextCells.slotAt, `at + ${copiesOf(argument)[0]?.slot.offset}`),
    invoke(argument),
    `if (${cells}[${TextCells.isRefused / 4}] !== 0) {`,
    // C has not run. If the text is wrong, the frame holds an earlier call's result, which must not be released.
    `${INVOCATION}.scope.isDelivered = false;`,
    context.sendCarefully(argument),
    "call.scope.isDelivered = true; textAt = -1; }",
    "}",
    `if (textAt < 0) { ${invoke(undefined)} }`,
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
