// The loops of structs.ts, unrolled for a struct with counts. The rules stay in following.ts. Unrolling saves
// looking members up by a variable key, and calling every codec from one place.
import type { Access, Codec } from "../codec.ts";
import { type CountMember, countsIn, type LinkedField } from "../count-members.ts";
import { isFollowing, keepFollowing, writeCount } from "../following.ts";
import { isHolder, refuseUnknownKeys } from "../holders.ts";
import { Emitter } from "./emitter.ts";
import { lines, quote, type Source } from "./source.ts";
import { stepping } from "./stepping.ts";

/** A struct with counts, and with no tag, anonymous union or overlap. */
export interface CountedStruct {
  readonly fields: readonly LinkedField[];
  readonly writeOrder: readonly LinkedField[];
  readonly known: ReadonlySet<string>;
  readonly careful: Access;
}

/** The code of `write`, `read` or `update`. In it, the variable `v<i>` holds the `CountValues` of count number `i`. */
export function countedBody(source: Source, codec: Codec, struct: CountedStruct, method: keyof Access): string {
  const { fields, writeOrder, known, careful } = struct;
  const emit = new Emitter(source, "bytes", "scope");
  const k = (value: unknown): string => source.constant(value);
  const counts = countsIn(fields);
  const member = ({ name }: { name: string }): string => `value[${quote(name)}]`;
  const spot = ({ offset, step }: LinkedField) => ({ base: "at", offset, path: step });
  const stored = ({ integer, field }: CountMember): string => `${k(integer)}.read(bytes, at + ${field.offset})`;
  const values = (count: CountMember, i: number): string =>
    `const v${i} = { given: ${member(count.field)}, parts: [${count.counted.map(member).join(", ")}] };`;
  const part = ({ count, nth }: LinkedField): string => `v${counts.indexOf(count as CountMember)}.parts[${nth}]`;

  const write = (field: LinkedField): string => {
    const store = field.count
      ? stepping(
          source,
          field.step,
          `${k(field.codec)}.write(bytes, at + ${field.offset}, m, scope, ${stored(field.count)});`,
        )
      : emit.write(field.codec, "m", spot(field));
    return `{ const m = ${field.count ? part(field) : member(field)};\nif (m === undefined) isComplete = false; else { ${store} } }`;
  };
  const update = (field: LinkedField): string => {
    if (!field.count) return `{ ${emit.update(field.codec, member(field), spot(field))} }`;
    const now = `${k(field.codec)}.update(bytes, at + ${field.offset}, ${part(field)}, scope, ${stored(field.count)})`;
    return `${stepping(source, field.step, `${part(field)} = ${now};`)}\n${member(field)} = ${part(field)};`;
  };

  const start =
    method === "read"
      ? "(bytes, at, scope) => {\nconst value = {};"
      : `(bytes, at, value, scope) => {\nif (!${k(isHolder)}(value)) return ${k(careful)}.${method}(bytes, at, value, scope);`;
  if (method === "write") {
    return lines([
      start,
      emit.zero(codec.size, { base: "at", offset: 0, path: "" }),
      codec.seed && `${k(codec.seed)}(bytes, at, ${codec.size});`,
      ...counts.map(
        (count, i) => `${values(count, i)}\n${k(writeCount)}(${k(count)}, bytes, at, value, v${i}, scope);`,
      ),
      `let isComplete = ${counts.map((_, i) => `v${i}.given !== undefined`).join(" && ")};`,
      ...writeOrder.map(write),
      `if (!isComplete) ${k(refuseUnknownKeys)}(value, ${k(known)});\n}`,
    ]);
  }
  return lines([
    start,
    ...counts.map(
      (count, i) =>
        `${values(count, i)}\nconst follows${i} = ${method === "update" && `${k(isFollowing)}(${k(count)}, value, v${i})`};`,
    ),
    ...fields.map(update),
    ...counts.map((count, i) => `if (follows${i}) ${k(keepFollowing)}(${k(count)}, value, v${i}.parts);`),
    "return value;\n}",
  ]);
}
