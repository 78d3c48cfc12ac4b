// Statements that make sure that an output's objects can be assigned to. `Object.isFrozen` costs as much as a call, and
// assigning a member to itself costs nothing, so the careful check runs only where that fails or cannot tell.
import type { Codec } from "@offsetof/layout-core/codec/codec";
import { canInline, type Members, partsOf } from "@offsetof/layout-core/codec/generate/emitter";
import { lines } from "@offsetof/layout-core/codec/generate/source";
import { stepping } from "@offsetof/layout-core/fault";
import type { Parameter } from "../../signatures/parameters.ts";
import { expectOutputHolder } from "../output-copy.ts";
import type { CallContext } from "./context.ts";

const partsIn = ({ shape }: Codec): ReturnType<typeof partsOf> =>
  shape && shape.kind !== "number" ? partsOf(shape) : [];

/** A test that a member is there, and holds no object that generated code leaves to the careful code. */
function isLookedInto(codec: Codec, local: string): string {
  const shape = canInline(codec) ? codec.shape : undefined;
  if (shape?.kind === "array") return `${local}?.length === ${shape.count}`;
  return `${local} !== undefined${shape ? "" : ` && (typeof ${local} !== "object" || ${local} === null)`}`;
}

export class Probes {
  readonly #context: CallContext;
  readonly #name: string;
  /** The careful check of the whole argument. */
  readonly carefully: string;

  constructor(context: CallContext, parameter: Parameter<"output">) {
    const { pointee, step } = parameter;
    const expect = (holder: unknown): void => stepping(step, () => expectOutputHolder(pointee, holder));
    this.#context = context;
    this.#name = context.nameOf(parameter);
    this.carefully = `${context.source.constant(expect, "expectAssignable")}(${this.#name});`;
  }

  /** For a `{ value }` box, whose content is in a variable. */
  box(content: string): string {
    return this.#assign(`${content} !== undefined`, `${this.#name}.value = ${content};`);
  }

  /** For one record or array, whose members have been read. */
  readonly level = (codec: Codec, value: string, members: Members): string => {
    const parts = partsIn(codec);
    const tests = parts.map(({ codec, key }) => isLookedInto(codec, members[key] as string));
    const key = parts.find((part) => partsIn(part.codec).length === 0)?.key;
    return this.#assign(tests.join(" && ") || "true", key === undefined ? "" : `${value}[${key}] = ${members[key]};`);
  };

  /** For a value that is not written to C, so that its members are read only here. */
  whole(codec: Codec, value: string): string {
    const { emit } = this.#context;
    return emit.withMembers(codec, value, (members) =>
      lines([
        this.level(codec, value, members),
        ...partsIn(codec).map(({ codec: part, key }) => {
          const local = members[key] as string;
          return (
            partsIn(part).length > 0 &&
            canInline(part) &&
            `if (${emit.isHolder(part, local)}) {\n${this.whole(part, local)}\n}`
          );
        }),
      ]),
    );
  }

  #assign(test: string, assignment: string): string {
    return `if (${test}) try { ${assignment} } catch { ${this.carefully} } else ${this.carefully}`;
  }
}
