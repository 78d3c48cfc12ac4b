// `c.out`, `c.inout` and `c.result`: parameters that C writes through.
import type { Codec } from "@offsetof/layout-core/codec/codec";
import { lines } from "@offsetof/layout-core/codec/generate/source";
import { storePointer } from "../../memory/memory.ts";
import { isOutput, type Parameter } from "../../signatures/parameters.ts";
import { type ArgumentCode, type CallContext, type PointerCode, spotAt } from "../generate/context.ts";
import { emitArray } from "../generate/emit-array.ts";
import { isCopiedInFrame, pointeeLoanTest } from "../generate/emit-loan.ts";
import { Probes } from "../generate/emit-probes.ts";
import { emitTextMember } from "../generate/emit-text.ts";
import { emitTextBuffer } from "../generate/emit-text-buffer.ts";
import { emitWays, type Way } from "../generate/emit-ways.ts";
import { hasHome, homeCount, sendHome } from "../homes.ts";
import { impliedCount, OutputCopy } from "../output-copy.ts";
import type { Kind } from "./kind.ts";

type Output = Parameter<"output">;

/** Statements that make the memory of an out parameter. */
function blank({ emit, source, bytes }: CallContext, codec: Codec, offset: number): string {
  const seed = codec.seed && `${source.constant(codec.seed, "seed")}(${bytes}, at + ${offset}, ${codec.size});`;
  return lines([emit.zero(codec.size, spotAt(offset, "")), seed]);
}

function resultCode(context: CallContext, parameter: Output): ArgumentCode {
  const { codec, holder } = parameter.pointee;
  const offset = context.reserve(codec.size);
  const pointer = context.pointer(parameter);
  const reads: string[] = [];
  const value = context.emit.read(codec, spotAt(offset, parameter.step + (holder ? "" : ".value")), reads);
  return {
    ...pointer.code,
    before: lines([blank(context, codec, offset), pointer.toOffset(offset)]),
    after: lines([...reads, `value = ${value};`]),
  };
}

function copyWay(context: CallContext, parameter: Output, pointer: PointerCode): Way {
  const { emit, source } = context;
  const { pointee, direction, step } = parameter;
  const { codec, holder } = pointee;
  const name = context.nameOf(parameter);
  const offset = context.reserve(codec.size);
  const spot = spotAt(offset, step + (holder ? "" : ".value"));
  const probes = new Probes(context, parameter);
  const member = emitTextMember(context);
  const [isCopied, content] = [source.local("isCopied"), source.local("content")];
  const boxed = (write: string): string => lines([`const ${content} = ${name}.value;`, probes.box(content), write]);
  const zeros = blank(context, codec, offset);
  let fill: string;
  if (!holder) fill = boxed(direction === "out" ? zeros : emit.write(codec, content, spot, { member }));
  else if (direction === "out") fill = lines([probes.whole(codec, name), zeros]);
  else fill = emit.usualWrite(codec, name, spot, { member, afterReading: probes.level }).statements;
  const copy = lines([fill, pointer.toOffset(offset), `${isCopied} = true;`]);
  const isHomeless = `(${source.constant(homeCount, "homes")}.open === 0 || !${source.constant(hasHome, "hasHome")}(${name}))`;
  const update = holder ? emit.updateParts(codec, name, spot) : emit.update(codec, `${name}.value`, spot);
  return {
    locals: `let ${isCopied} = false;`,
    test: `${emit.isHolder(holder && codec, name)} && ${isHomeless}`,
    pass: copy,
    back: { isTaken: isCopied, update },
  };
}

function textWay(context: CallContext, parameter: Output, pointer: PointerCode): Way | undefined {
  const buffer = parameter.direction === "inout" ? undefined : emitTextBuffer(context, parameter, pointer);
  if (!buffer) return undefined;
  const { locals, test, pass, isTaken, text } = buffer;
  if (parameter.direction === "result") return { locals, test, pass, back: { isTaken, update: `value = ${text};` } };
  const [name, content] = [context.nameOf(parameter), context.source.local("content")];
  return {
    locals,
    test: `${context.emit.isHolder(undefined, name)} && ${test}`,
    pass: lines([`const ${content} = ${name}.value;`, new Probes(context, parameter).box(content), pass]),
    back: { isTaken, update: `${name}.value = ${text};` },
  };
}

export const outputKind: Kind<Output> = {
  send(parameter, given, bytes, at, call) {
    const { pointee, direction, linkedArg } = parameter;
    const holder = direction !== "result" ? given : pointee.holder === "array" && !pointee.isBytes ? [] : {};
    const counter = linkedArg === undefined ? undefined : call.params[linkedArg];
    const isCounted = !isOutput(counter) || counter.direction === "inout";
    const count = counter && isCounted ? call.linked(parameter) : undefined;
    if (holder === null) storePointer(bytes, at, 0);
    else if (pointee.isInPlace(holder)) {
      const linked = isCounted ? count : impliedCount(parameter, holder);
      storePointer(bytes, at, pointee.lend(holder, call.scope, linked, direction === "inout"));
    } else {
      const copy =
        sendHome(parameter, holder as object, call.scope) ??
        new OutputCopy(parameter, holder, call.scope, count, isCounted);
      storePointer(bytes, at, copy.address);
      return copy;
    }
    return undefined;
  },

  word: () => "pointer",

  emit(context, parameter) {
    const { pointee, direction } = parameter;
    const isInFrame = isCopiedInFrame(pointee) && !pointee.codec.release;
    if (isInFrame && direction === "result") return resultCode(context, parameter);
    const pointer = context.pointer(parameter);
    const way = isInFrame
      ? copyWay(context, parameter, pointer)
      : (textWay(context, parameter, pointer) ?? emitArray(context, parameter, pointer));
    if (!way && direction === "result") return undefined;
    return emitWays(context, parameter, pointer, [way], pointeeLoanTest(context, parameter));
  },
};
