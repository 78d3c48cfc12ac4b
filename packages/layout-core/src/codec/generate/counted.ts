// The loops of structs.ts, unrolled for a struct with counts. The rules stay in count-origins.ts: what this saves is
// looking members up by a variable key, and calling every codec from one place.
import type { Access, Codec } from "../codec.ts";
import { type CountMember, countsIn, type LinkedSlot } from "../count-members.ts";
import { countBefore, noteCount, writeCount } from "../count-origins.ts";
import { isHolder, refuseUnknownKeys } from "../holders.ts";
import { updateKeepingRest } from "../rest.ts";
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
    const [i, callee] = [counts.indexOf(slot.count), k(slot.codec)];
    const args = `bytes, at + ${slot.offset}, ${part(slot)}, space, n${i}`;
    const now = `b${i}.count === Number(n${i}) && b${i}.needed > b${i}.count ? ${k(updateKeepingRest)}(${callee}, ${args}) : ${callee}.update(${args})`;
    return `${stepping(source, slot.step, `${part(slot)} = ${now};`)}\n${member(slot)} = ${part(slot)};`;
  };

  // An async call's scope remembers the counts that were sent.
  const isUsual = `${k(isHolder)}(value) && space.countsSent === undefined`;
  const start =
    method === "read"
      ? "(bytes, at, space) => {\nconst value = {};"
      : `(bytes, at, value, space) => {\nif (!(${isUsual})) return ${k(careful)}.${method}(bytes, at, value, space);`;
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
        `${values(count, i)}\nconst b${i} = ${k(countBefore)}(${k(count)}, value, v${i}), n${i} = ${stored(count)};`,
    ),
    ...slots.map(update),
    ...counts.map((count, i) => `${k(noteCount)}(${k(count)}, value, v${i}.parts, b${i}, Number(n${i}));`),
    "return value;\n}",
  ]);
}
