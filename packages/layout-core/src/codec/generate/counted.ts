// The loops of structs.ts, unrolled for a struct with counts. The rules stay in following.ts. Unrolling saves
// looking members up by a variable key, and calling every codec from one place.
import type { Access, Codec } from "../codec.ts";
import { type CountMember, countsIn, type LinkedSlot } from "../count-members.ts";
import { isFollowing, keepFollowing, writeCount } from "../following.ts";
import { isHolder, refuseUnknownKeys } from "../holders.ts";
import { Emitter } from "./emitter.ts";
import { lines, quote, type Source } from "./source.ts";
import { stepping } from "./stepping.ts";

/** A struct whose members are all named and apart, and whose links are all counts. */
export interface CountedStruct {
  readonly slots: readonly LinkedSlot[];
  readonly writeOrder: readonly LinkedSlot[];
  readonly known: ReadonlySet<string>;
  readonly careful: Access;
}

/** The code of one of its codec's functions. The values of count number `i` are in `v<i>`. */
export function countedBody(source: Source, codec: Codec, struct: CountedStruct, method: keyof Access): string {
  const { slots, writeOrder, known, careful } = struct;
  const emit = new Emitter(source, "bytes", "space");
  const k = (value: unknown): string => source.constant(value);
  const counts = countsIn(slots);
  const member = ({ name }: { name: string }): string => `value[${quote(name)}]`;
  const spot = ({ offset, step }: LinkedSlot) => ({ base: "at", offset, path: step });
  const stored = ({ integer, slot }: CountMember): string => `${k(integer)}.read(bytes, at + ${slot.offset})`;
  const values = (count: CountMember, i: number): string =>
    `const v${i} = { given: ${member(count.slot)}, parts: [${count.counted.map(member).join(", ")}] };`;
  const part = ({ count, nth }: LinkedSlot): string => `v${counts.indexOf(count as CountMember)}.parts[${nth}]`;

  const write = (slot: LinkedSlot): string => {
    const store = slot.count
      ? stepping(
          source,
          slot.step,
          `${k(slot.codec)}.write(bytes, at + ${slot.offset}, m, space, ${stored(slot.count)});`,
        )
      : emit.write(slot.codec, "m", spot(slot));
    return `{ const m = ${slot.count ? part(slot) : member(slot)};\nif (m === undefined) isComplete = false; else { ${store} } }`;
  };
  const update = (slot: LinkedSlot): string => {
    if (!slot.count) return `{ ${emit.update(slot.codec, member(slot), spot(slot))} }`;
    const now = `${k(slot.codec)}.update(bytes, at + ${slot.offset}, ${part(slot)}, space, ${stored(slot.count)})`;
    return `${stepping(source, slot.step, `${part(slot)} = ${now};`)}\n${member(slot)} = ${part(slot)};`;
  };

  const start =
    method === "read"
      ? "(bytes, at, space) => {\nconst value = {};"
      : `(bytes, at, value, space) => {\nif (!${k(isHolder)}(value)) return ${k(careful)}.${method}(bytes, at, value, space);`;
  if (method === "write") {
    return lines([
      start,
      emit.zero(codec.size, { base: "at", offset: 0, path: "" }),
      codec.seed && `${k(codec.seed)}(bytes, at, ${codec.size});`,
      ...counts.map(
        (count, i) => `${values(count, i)}\n${k(writeCount)}(${k(count)}, bytes, at, value, v${i}, space);`,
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
    ...slots.map(update),
    ...counts.map((count, i) => `if (follows${i}) ${k(keepFollowing)}(${k(count)}, value, v${i}.parts);`),
    "return value;\n}",
  ]);
}
