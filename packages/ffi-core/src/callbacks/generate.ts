// A responder of its own for a signature whose arguments are each in one register and whose result is a number.
import { canInline, Emitter } from "@offsetof/layout-core/codec/generate/emitter";
import { isStorable } from "@offsetof/layout-core/codec/generate/numbers";
import { canGenerate, lines, Source } from "@offsetof/layout-core/codec/generate/source";
import { nowhere } from "@offsetof/layout-core/codec/siblings";
import { readsPointers, stepping } from "../calls/generate/context.ts";
import { storeInRegister } from "../calls/generate/words.ts";
import type { Operand, Prepared } from "../calls/prepared.ts";
import { offsetInFrame } from "../machine/frame.ts";
import { Scope } from "../memory/scope.ts";
import { loadPointer, windowAt } from "../memory/windows.ts";
import type { Responder } from "./responder.ts";

/** Where in the frame a value lies whole, if it does. */
function registerOf({ passing, usage, isVariadic }: Operand, isResult: boolean): number | undefined {
  const { codec, direction } = usage;
  const [piece, other] = passing.by === "value" ? passing.pieces : [];
  const isWhole = piece?.offset === 0 && piece.size >= codec.size && piece.place.in !== "stack" && !other;
  const isPlain = direction === "in" && !isVariadic && !codec.release && !codec.flexible && !codec.dependence;
  return isWhole && isPlain ? offsetInFrame(piece.place, isResult) : undefined;
}

const isReadInPlace = ({ usage: { pointee } }: Operand): boolean =>
  pointee?.codec.shape !== undefined &&
  canInline(pointee.codec) &&
  !pointee.codec.follows &&
  pointee.codec.size <= 4096;

/** Statements that put an argument in the variable `name`. */
function argumentCode(source: Source, operand: Operand, name: string): string {
  const offset = registerOf(operand, false) as number;
  const { codec, pointee } = operand.usage;
  const before: string[] = [];
  if (!pointee || !isReadInPlace(operand)) {
    const value = new Emitter(source, "frame", "scope").read(codec, { base: "at", offset, path: operand.step }, before);
    return lines([...before, `const ${name} = ${value};`]);
  }
  const value = new Emitter(source, "bytes", "scope").read(
    pointee.codec,
    { base: "start", offset: 0, path: "" },
    before,
  );
  const read = lines([
    `const bytes = ${source.constant(windowAt, "windowAt")}(address);`,
    "const start = (address - bytes.base) | 0;",
    ...before,
    `${name} = ${value};`,
  ]);
  return lines([
    `let ${name} = null;`,
    `{ const address = ${source.constant(loadPointer, "loadPointer")}(frame, at + ${offset});`,
    `if (address !== 0) ${stepping(source, operand.step, read)} }`,
  ]);
}

function resultCode(source: Source, result: Operand): string | undefined {
  const { codec } = result.usage;
  const offset = registerOf(result, true);
  if (offset === undefined || codec.shape?.kind !== "number" || codec.pointers) return undefined;
  const unusual = `${source.constant(codec)}.write(frame, at + ${offset}, value, scope);`;
  return `if (${isStorable(codec.shape, "value")}) { ${storeInRegister(codec.shape, "frame", `at + ${offset}`, "value")} } else ${stepping(source, result.step, unusual)}`;
}

/** Undefined for a signature that only the careful responder can serve. */
export function generateResponder({ params, result }: Prepared): Responder | undefined {
  if (!canGenerate() || params.some((operand) => registerOf(operand, false) === undefined)) return undefined;
  const source = new Source();
  const answer = result ? resultCode(source, result) : "";
  if (answer === undefined) return undefined;
  const names = params.map((_, index) => `a${index}`);
  const work = lines([
    ...params.map((operand, index) => argumentCode(source, operand, names[index] as string)),
    `const value = run(${names.join(", ")});`,
    answer,
  ]);
  const needsScope = params.some((operand) =>
    readsPointers((isReadInPlace(operand) && operand.usage.pointee?.codec) || operand.usage.codec),
  );
  const body = needsScope
    ? `const scope = new ${source.constant(Scope, "Scope")}("callback");\ntry {\n${work}\n} finally { scope.end(); }`
    : `const scope = ${source.constant(nowhere, "nowhere")};\n${work}`;
  return source.compile("callback", `return (frame, at, run) => {\n${body}\n};`);
}
