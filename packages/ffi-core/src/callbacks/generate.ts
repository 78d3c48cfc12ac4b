// A responder of its own for a signature whose arguments are each in one register and whose result is a number.
import { nowhere } from "@offsetof/layout-core/codec/codec";
import { Emitter } from "@offsetof/layout-core/codec/generate/emitter";
import { isStorable, loadNumber } from "@offsetof/layout-core/codec/generate/numbers";
import { canGenerate, lines, Source } from "@offsetof/layout-core/codec/generate/source";
import { stepping } from "@offsetof/layout-core/codec/generate/stepping";
import { soleRegisterOf } from "../calls/generate/emit-moves.ts";
import { loadAddress, storeInRegister } from "../calls/generate/words.ts";
import { kindOf } from "../calls/kinds/index.ts";
import { Scope } from "../memory/scope.ts";
import type { Parameter } from "../signatures/parameters.ts";
import type { Prepared } from "../signatures/prepared.ts";
import { expectNoPromise } from "./promises.ts";
import type { Responder } from "./responder.ts";
import { TailCall } from "./tail-call.ts";

/** Where in the frame a value lies whole, if it does and nothing is to be written back or freed for it. */
function registerOf(parameter: Parameter): number | undefined {
  const { release, flexible } = parameter.codec;
  return !kindOf(parameter).inCallback || release || flexible ? undefined : soleRegisterOf(parameter);
}

/** An expression for a parameter's count or tag, if a plain integer parameter holds it. */
function linkedCode({ params }: Prepared, { linkedArg }: Parameter): string | undefined {
  const holder = params[linkedArg as number];
  if (!holder || !("shape" in holder) || holder.shape.value === "boolean") return undefined;
  return loadNumber(holder.shape, "frame", `at + ${registerOf(holder)}`);
}

/** The scope is made only if an argument's codec needs one. */
const SCOPE = "(scope ??= newScope())";

/** Statements that put an argument in the variable `name`. */
function argumentCode(source: Source, signature: Prepared, parameter: Parameter, name: string): string {
  const { codec, step } = parameter;
  const offset = registerOf(parameter) as number;
  const before: string[] = [];
  const address = loadAddress("frame", `at + ${offset}`);
  const { read: reader, pointee: behind } = kindOf(parameter).inCallback?.(parameter) ?? {};
  if (reader || codec.dependence) {
    const linked = codec.dependence ? linkedCode(signature, parameter) : "undefined";
    const quick = reader ? `${source.constant(reader, "readQuickly")}(${address}, ${linked})` : "undefined";
    const careful = `${name} = ${source.constant(codec)}.read(frame, at + ${offset}, ${SCOPE}, ${linked});`;
    return `let ${name} = ${quick};\nif (${name} === undefined) ${stepping(source, step, careful)}`;
  }
  if (!behind) {
    const value = new Emitter(source, "frame", SCOPE).read(codec, { base: "at", offset, path: step }, before);
    return lines([...before, `const ${name} = ${value};`]);
  }
  const { codec: pointee, linker } = behind;
  const value = new Emitter(source, "bytes", SCOPE).read(pointee, { base: "start", offset: 0, path: "" }, before);
  const read = lines([
    `const bytes = ${source.constant(linker.space.snapshotAt, "snapshotAt")}(address, ${pointee.size});`,
    "const start = (address - bytes.base) | 0;",
    ...before,
    `${name} = ${value};`,
  ]);
  return lines([
    `let ${name} = null;`,
    `{ const address = ${address};`,
    `if (address !== 0) ${stepping(source, step, read)} }`,
  ]);
}

function resultCode(source: Source, signature: Prepared): string | undefined {
  const { result } = signature;
  const tailCall = `if (value instanceof ${source.constant(TailCall, "TailCall")}) return value;`;
  if (!result) return tailCall;
  const offset = registerOf(result);
  if (offset === undefined || !("shape" in result)) return undefined;
  const { codec, shape, step } = result;
  const unusual = lines([
    tailCall,
    `${source.constant(expectNoPromise, "expectNoPromise")}(${source.constant(signature, "signature")}, value);`,
    `${source.constant(codec)}.write(frame, at + ${offset}, value, ${source.constant(nowhere, "nowhere")});`,
  ]);
  return `if (${isStorable(shape, "value")}) { ${storeInRegister(shape, "frame", `at + ${offset}`, "value")} } else ${stepping(source, step, unusual)}`;
}

/** Undefined for a signature that only the careful responder can serve. */
export function generateResponder(signature: Prepared): Responder | undefined {
  const { params } = signature;
  const isPlain = (parameter: Parameter): boolean =>
    registerOf(parameter) !== undefined &&
    (!parameter.codec.dependence || linkedCode(signature, parameter) !== undefined);
  if (!canGenerate() || !params.every(isPlain)) return undefined;
  const source = new Source();
  const answer = resultCode(source, signature);
  if (answer === undefined) return undefined;
  const names = params.map((_, index) => `a${index}`);
  const work = lines([
    ...params.map((parameter, index) => argumentCode(source, signature, parameter, names[index] as string)),
    `const value = run(${names.join(", ")});`,
    answer,
  ]);
  const body = work.includes(SCOPE) ? `let scope;\ntry {\n${work}\n} finally { scope?.end(); }` : work;
  const newScope = `const newScope = () => new ${source.constant(Scope, "Scope")}("callback");`;
  return source.compile("callback", `${newScope}\nreturn (frame, at, run) => {\n${body}\n};`);
}
