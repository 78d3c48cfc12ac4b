import type { Access, Codec } from "../codec.ts";
import { type CountedStruct, countedBody } from "./counted.ts";
import { canBeRoot, Emitter } from "./emitter.ts";
import { canGenerate, lines, Source } from "./source.ts";

const start = { base: "at", offset: 0, path: "" };

const bodies: Record<keyof Access, (emit: Emitter, codec: Codec) => string> = {
  write: (emit, codec) => lines(["(bytes, at, value, scope) => {", emit.write(codec, "value", start), "}"]),
  read(emit, codec) {
    const before: string[] = [];
    const value = emit.read(codec, start, before);
    return lines(["(bytes, at, scope) => {", ...before, `return ${value};`, "}"]);
  },
  update: (emit, codec) =>
    lines(["(bytes, at, value, scope) => {", emit.update(codec, "value", start), "return value;", "}"]),
};

/** Makes each of a record codec's functions replace itself with generated code when it is first used. */
export function accelerate(name: string, codec: Codec, counted?: CountedStruct): Codec {
  if (!codec.shape && !counted) return codec;
  for (const method of ["write", "read", "update"] as const) {
    const careful = codec[method];
    const first = (...args: unknown[]): unknown => {
      const source = new Source();
      const body =
        canGenerate() &&
        (counted
          ? countedBody(source, codec, counted, method)
          : canBeRoot(codec) && bodies[method](new Emitter(source, "bytes", "scope", { root: codec }), codec));
      Object.assign(codec, { [method]: body ? source.compile(`${name} ${method}`, `return ${body};`) : careful });
      return Reflect.apply(codec[method], codec, args);
    };
    Object.assign(codec, { [method]: first });
  }
  return codec;
}
