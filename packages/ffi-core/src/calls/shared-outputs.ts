// One object can show only one of C's outputs. An argument that is passed for two of them is refused. An object that is
// in two places inside the outputs, as `Array(n).fill({})` is, stays in the first, and the others get new objects.
import { cachedPerTarget } from "@offsetof/layout-core/cache";
import { formOf } from "@offsetof/layout-core/codec/bytes";
import type { Holder } from "@offsetof/layout-core/codec/codec";
import { canGenerate, lines, quote, Source } from "@offsetof/layout-core/codec/generate/source";
import { isHolder } from "@offsetof/layout-core/codec/holders";
import { Fault, within } from "@offsetof/layout-core/fault";
import type { Target } from "@offsetof/layout-core/targets";
import type { RecordType, Type } from "@offsetof/layout-core/types/model";
import { peel } from "@offsetof/layout-core/types/resolve";
import type { Linker } from "../pointers/linker.ts";
import { isOutput, type Parameter } from "../signatures/parameters.ts";
import type { Prepared } from "../signatures/prepared.ts";

/** A record or an array that is updated in place, and the ones inside it. */
interface Updated {
  readonly members: [key: string, inner: Updated][];
  element?: Updated | undefined;
  /** A typed array in this place is lent to C, and may be lent twice. */
  readonly isPointee?: true;
}

/** A type that points to itself gives a cycle, through `known`. */
function updatedIn(given: Type, target: Target, known: Map<Type, Updated>): Updated | undefined {
  const type = peel(given, target, ["typedef", "owned"]);
  if (type.kind === "pointer") {
    const pointee = updatedIn(type.to(), target, known);
    // This inherits from `pointee` in place of copying it, since a recursive type's `pointee` is still being filled in.
    return pointee && Object.create(pointee, { isPointee: { value: true } });
  }
  if (!["struct", "union", "tagged", "array", "bytes"].includes(type.kind)) return undefined;
  if (known.has(type)) return known.get(type);
  const updated: Updated = { members: [] };
  known.set(type, updated);
  if (type.kind === "array") updated.element = updatedIn(type.element, target, known);
  // A union with no tag gets new members, so there is nothing inside it to share.
  if (type.kind !== "struct" && type.kind !== "tagged") return updated;
  for (const { name, anonymous, type: member } of (peel(type, target, ["typedef", "tagged"]) as RecordType).members) {
    const inner = updatedIn(member, target, known);
    if (inner) updated.members.push(...(anonymous ? inner.members : [[name, inner] as [string, Updated]]));
  }
  return updated;
}

/** The outputs that the caller passes. */
export const outputsOf = ({ params }: Prepared): Parameter<"output">[] =>
  params.filter((each): each is Parameter<"output"> => isOutput(each) && each.argument >= 0);

/** Memory that is lent in place may be passed twice, as in C. */
export function refuseRepeats({ params }: Prepared, args: readonly unknown[]): void {
  for (const output of params) {
    const given = args[output.argument];
    if (!isOutput(output) || typeof given !== "object" || given === null) continue;
    const first = params.find((each) => isOutput(each) && args[each.argument] === given) as Parameter;
    if (first === output || output.pointee.isInPlace(given)) continue;
    const reason = `it is the same object as args[${first.argument}], and can show only one of the two outputs`;
    throw within(new Fault(reason), output.step);
  }
}

type Root = readonly [argument: number, updated: Updated];

/** Takes each object out of all its places but the first. */
function separate(roots: readonly Root[], args: readonly unknown[]): void {
  const waiting = roots.map(([argument, updated]): [unknown, Updated] => [args[argument], updated]);
  const seen = new Set(waiting.map(([value]) => value));
  const visit = (parent: Holder, key: string | number, inner: Updated): void => {
    const value = parent[key];
    if (!isHolder(value) && !Array.isArray(value) && (inner.isPointee || !formOf(value))) return;
    if (seen.size === seen.add(value).size) parent[key] = undefined;
    else if (inner.element || inner.members.length > 0) waiting.push([value, inner]);
  };
  for (const [value, { members, element }] of waiting) {
    if (isHolder(value)) for (const [key, inner] of members) visit(value, key, inner);
    else if (element && Array.isArray(value))
      for (let index = 0; index < value.length; index++) visit(value as unknown as Holder, index, element);
  }
}

/** More objects than this are not compared pair by pair. */
const FEW = 8;
/** A type that is deeper, such as a linked list, gets no generated code. */
const DEEPEST = 6;

/** Expressions for the objects in `value`, if they are few and the type tells how many. */
function placesIn(value: string, { members, element }: Updated, depth: number): string[] | undefined {
  if (element || depth > DEEPEST) return undefined;
  const places = [value];
  for (const [key, inner] of members) {
    const more = placesIn(`${value}?.[${quote(key)}]`, inner, depth + 1);
    if (!more || places.push(...more) > FEW) return undefined;
  }
  return places;
}

/** Statements that run the statement `visit` for each object in `value`. Undefined if the type is too deep. */
function walk(
  source: Source,
  value: string,
  updated: Updated,
  visit: (it: string) => string,
  depth = 0,
): string | undefined {
  if (depth > DEEPEST) return undefined;
  const [it, index] = [source.local("it"), source.local("index")];
  const statements = [`const ${it} = ${value};`, visit(it)];
  for (const [key, inner] of updated.members) {
    const member = walk(source, `${it}?.[${quote(key)}]`, inner, visit, depth + 1);
    if (!member) return undefined;
    statements.push(member);
  }
  if (!updated.element) return lines(statements);
  const element = walk(source, `${it}[${index}]`, updated.element, visit, depth + 1);
  const loop = `if (Array.isArray(${it})) for (let ${index} = 0, end = ${it}.length; ${index} < end; ${index}++)`;
  return element && lines([...statements, `${loop} {`, element, "}"]);
}

type Separator = (...args: unknown[]) => void;

/** Code that calls `careful` only if an object may be in two places, since a Set costs more than the call itself. */
function generate(roots: readonly Root[], arity: number, careful: Separator): Separator | undefined {
  const source = new Source();
  const names = Array.from({ length: arity }, (_, nth) => `a${nth}`).join(", ");
  const call = `${source.constant(careful, "separate")}(${names});`;
  const compile = (body: string): Separator => source.compile("shared outputs", `return (${names}) => {\n${body}\n};`);
  const places = roots.flatMap(([argument, updated]) => placesIn(`a${argument}`, updated, 0));
  if (places.length <= FEW && !places.includes(undefined)) {
    const tests = places.flatMap((_, nth) =>
      places.slice(0, nth).map((_, other) => `p${nth} === p${other} && p${nth}`),
    );
    return compile(
      lines([...places.map((place, nth) => `const p${nth} = ${place};`), `if (${tests.join(" || ")}) ${call}`]),
    );
  }
  // The objects that were last found to be distinct. Most programs pass the same objects again.
  const lists = source.constant(new WeakMap<object, unknown[]>(), "lists");
  const walks = (visit: (it: string) => string) =>
    roots.map(([argument, updated]) => walk(source, `a${argument}`, updated, visit));
  const compare = walks((it) => `if (last[count++] !== ${it}) break known;`);
  if (compare.includes(undefined)) return undefined;
  return compile(
    lines([
      `const key = ${roots.map(([argument]) => `a${argument}`).join(" ?? ")};`,
      "if (key === null) return;",
      `const last = ${lists}.get(key);`,
      "known: if (last !== undefined) { let count = 0;",
      ...compare,
      "if (count === last.length) return; }",
      call,
      "const list = [];",
      ...walks((it) => `list.push(${it});`),
      `${lists}.set(key, list);`,
    ]),
  );
}

const cached = cachedPerTarget((signature: Prepared, { target }: Linker): Separator | null => {
  const known = new Map<Type, Updated>();
  const roots = outputsOf(signature).flatMap(({ argument, pointee }): Root[] => {
    const updated = updatedIn(pointee.type, target, known);
    return updated ? [[argument, updated]] : [];
  });
  if (!roots.some(([, { members, element }]) => element || members.length > 0)) return null;
  const careful: Separator = (...args) => separate(roots, args);
  return (canGenerate() && generate(roots, signature.arity, careful)) || careful;
});

/** What to run on a call's arguments before its outputs are updated. Null if no output has an object inside it. */
export const separatorOf = (signature: Prepared): Separator | null => cached(signature, signature.linker);
