// The statements that make a call's handles, Blocks and records keep its arguments. They mirror `Invocation.returned`
// and `receiveAll`, and cost a call only a test or two unless there is something to keep.
import { lines } from "@offsetof/layout-core/codec/generate/source";
import { type HandleMaker, handleMakerOf } from "../../pointers/handle-codec.ts";
import { recordThings } from "../../pointers/needs.ts";
import { isOutput, type Parameter } from "../../signatures/parameters.ts";
import type { Prepared } from "../../signatures/prepared.ts";
import { keepInBlocks, keepInRecords, records as keeping, lentIn } from "../pointed-to.ts";
import { type CallContext, INVOCATION } from "./context.ts";
import { soleRegisterOf } from "./emit-moves.ts";

/** The variables of the arguments that may be objects. */
const objectsIn = (context: CallContext): string[] =>
  context.signature.params
    .filter(({ argument, codec }) => argument >= 0 && codec.pointers)
    .map((parameter) => context.nameOf(parameter));

/** A function that makes the result without a scope, if the result is a handle and no output can hold another. */
export function resultMakerOf({ params, result }: Prepared): HandleMaker | undefined {
  const isAlone = params.every((parameter) => !isOutput(parameter) || !parameter.pointee.codec.pointers);
  return result && isAlone ? handleMakerOf(result.codec) : undefined;
}

/** Puts a handle result in `value`, through the function from {@link resultMakerOf}. */
export function emitHandleResult(context: CallContext, result: Parameter, make: HandleMaker): string {
  const address = context.wordAt("BigUint64", `at + ${soleRegisterOf(result)}`);
  const made = `${context.source.constant(make, "makeHandle")}(${address}, library, [${objectsIn(context).join(", ")}])`;
  // A call that throws hands nothing over.
  if (result.codec.release) context.onFailure = "made?.close();";
  return `if (call === undefined) value = ${result.codec.release ? "made = " : ""}${made}; else value = call.result();`;
}

/** Runs as soon as C has returned. */
export function emitReturned(context: CallContext): string {
  const { source, loans, signature } = context;
  const objects = objectsIn(context);
  if (objects.length === 0) return "";
  const tests = [
    "call?.scope.lent !== undefined",
    ...(objects.length > 1 ? loans.map(({ held }) => `${held}?.hasPointers`) : []),
  ];
  const lent = `${source.constant(lentIn, "lentIn")}(call?.scope, [${objects.join(", ")}])`;
  const note = (name: string): string =>
    `if (typeof ${name} === "object" && ${name} !== null) ${INVOCATION}.scope.noteLent(${name});`;
  return lines([
    `if (${tests.join(" || ")}) ${source.constant(keepInBlocks, "keepInBlocks")}(${lent});`,
    signature.leavings().hasDependents &&
      `${resultMakerOf(signature) ? "if (call !== undefined) " : ""}{\n${lines(objects.map(note))}\n}`,
  ]);
}

/** Runs once the caller's objects are updated. `names` are the variables of all the arguments. */
export function emitUpdated(context: CallContext, names: string): string {
  const { source, loans, signature } = context;
  const { updated } = signature.leavings();
  const objects = objectsIn(context);
  if (updated.length === 0 || objects.length === 0) return "";
  // A box that C sets to a handle's address is read at once, so only a record keeps a handle.
  const isKept = (held: string): string =>
    updated.every(({ isBoxed }) => isBoxed)
      ? `${held}?.unit > 0 || ${held}?.hasPointers`
      : `${held}?.size > 0 && ${held}.address !== 0 || ${held}?.unit > 0`;
  const records = signature.params.filter(
    (each) =>
      each.argument >= 0 &&
      each.codec.pointers &&
      !("text" in each) &&
      !loans.some(({ lender }) => "to" in each && lender === context.nameOf(each)),
  );
  const tests = [
    "call?.scope.lent !== undefined",
    ...loans.map(({ held }) => isKept(held)),
    ...records.map(
      (each) =>
        `${source.constant(keeping, "records")}.haveKept && ${source.constant(recordThings, "recordThings")}.has(${context.nameOf(each)})`,
    ),
  ];
  const keep = `${source.constant(keepInRecords, "keepInRecords")}(${source.constant(updated, "updated")}, call?.scope, [${names}], value);`;
  return `if (${tests.join(" || ")}) ${keep}`;
}
