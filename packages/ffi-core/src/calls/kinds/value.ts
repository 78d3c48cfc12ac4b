// Records and anything else that passes by value: its codec writes it whole, and its moves take it from there.
import { canInline } from "@offsetof/layout-core/codec/generate/emitter";
import { lines } from "@offsetof/layout-core/codec/generate/source";
import { sizeWithin } from "@offsetof/layout-core/codec/sizes";
import { isOutput, type Parameter } from "../../signatures/parameters.ts";
import { spotAt } from "../generate/context.ts";
import { emitForwards, spotInLocations } from "../generate/emit-moves.ts";
import { emitTextMember } from "../generate/emit-text.ts";
import type { Kind } from "./kind.ts";

/** The careful code of every kind whose codec does all the work. */
export const sendByCodec: Kind<Parameter>["send"] = (parameter, given, bytes, at, call) => {
  const { codec, linkedArg } = parameter;
  const holder = linkedArg === undefined ? undefined : call.params[linkedArg];
  // A count that C is yet to write has no value, so the value itself tells it.
  const isUncounted = isOutput(holder) && holder.direction !== "inout";
  const linked = isUncounted ? codec.dependence?.implied(given) : holder && call.linked(parameter);
  if (codec.flexible) sizeWithin(codec.size, codec, given, linked);
  codec.write(bytes, at, given, call.scope, linked);
  return undefined;
};

export const valueKind: Kind<Parameter<"value">> = {
  send: sendByCodec,
  word: ({ index, outline }) => (index < 0 && outline === "pointer" ? "u64" : undefined),
  inCallback: () => ({}),

  emit(context, parameter) {
    const { codec, at, step, linkedArg } = parameter;
    if (codec.flexible || linkedArg !== undefined) return undefined;
    const [name, whole] = [context.nameOf(parameter), spotAt(at, step)];
    const moves = emitForwards(context, parameter);
    const inLocations = canInline(codec) ? spotInLocations(parameter) : undefined;
    const member = emitTextMember(context);
    const before = inLocations
      ? context.emit.write(codec, name, inLocations, { unusual: { spot: whole, moves } })
      : lines([context.emit.write(codec, name, whole, { member }), moves]);
    return { before, runsUserCode: true };
  },
};
