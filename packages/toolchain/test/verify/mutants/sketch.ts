// Seeded signatures as plain data. Both the C and the binding are made from a sketch, and a mutant is another sketch.
import { c } from "@offsetof/layout-core";

export const integers = ["i8", "u8", "i16", "u16", "i32", "u32", "i64", "u64"];
export const widthOf = (name) => ({ bool: 8, float: 32, double: 64 })[name] ?? Number(name.slice(1));

/** What the last parameter of every function holds: the length of its counted arrays. */
export const count = 3;

export function childrenOf(node) {
  if (node.kind === "signature") return [...node.args, ...(node.returns ? [node.returns] : [])];
  if (node.kind === "record") return node.members.map(({ type }) => type);
  return node.of ? [node.of] : [];
}

export const nodesOf = (node) => [node, ...childrenOf(node).flatMap(nodesOf)];
export const hasPointer = (node) => nodesOf(node).some(({ kind }) => kind === "pointer" || kind === "callback");

export function sketchSignature(random, name) {
  let serial = 0;
  // Floats are as likely as integers, since the two take different registers.
  const number = () => ({
    kind: "number",
    name: random.pick(random.chance(0.5) ? [...integers, "bool"] : ["float", "float", "double"]),
  });

  // An enum whose typedef has a `mode`. Its negative constant makes it signed.
  const resized = () => ({ kind: "number", name: random.pick(["i8", "i16", "i64"]), enumName: `${name}_${serial++}` });

  function member(depth, mayPoint) {
    const name = `m${serial++}`;
    if (random.chance(0.12)) {
      const type = random.pick(integers);
      const bits = random.between(2, Math.min(widthOf(type), 20) - 1);
      return { name, type: { kind: "number", name: type, bits }, isPadding: random.chance(0.3) };
    }
    const type = random.chance(0.15)
      ? { kind: "array", of: value(depth + 1, false), length: random.between(1, 3) }
      : value(depth, mayPoint);
    return { name, type };
  }

  function record(depth, mayPoint) {
    const isUnion = random.chance(0.25);
    const members = random.list(random.between(isUnion ? 2 : 1, 3), () => member(depth + 1, mayPoint && !isUnion));
    if (members.every(({ isPadding }) => isPadding)) members.push({ name: `m${serial++}`, type: number() });
    return {
      ...{ kind: "record", isUnion, members, tag: `${name}_${serial++}` },
      // A binding may call a record what it likes.
      isRenamed: random.chance(0.3),
      arm: random.pick(members.filter(({ isPadding }) => !isPadding)).name,
      packed: random.chance(0.1),
      align: random.chance(0.12) ? random.pick([8, 16, 32, 64]) : undefined,
    };
  }

  function value(depth, mayPoint) {
    if (mayPoint && depth < 3 && random.chance(0.12))
      return { kind: "pointer", direction: "ptr", of: value(depth + 1, true) };
    return random.chance([0.65, 0.25, 0.1][depth] ?? 0)
      ? record(depth, mayPoint)
      : random.chance(0.08)
        ? resized()
        : number();
  }

  function parameter() {
    if (random.chance(0.06)) return { kind: "number", name: random.pick(integers), unionName: `${name}_${serial++}` };
    if (random.chance(0.45)) return value(0, true);
    if (random.chance(0.15)) return { kind: "callback", of: value(0, true) };
    const direction = random.pick(["ptr", "out", "inout"]);
    const one = value(0, direction === "ptr");
    return { kind: "pointer", direction, of: random.chance(0.4) ? { kind: "array", of: one, length: "counted" } : one };
  }

  const args = random.list(random.between(1, 5), parameter);
  return { kind: "signature", name, args, returns: random.chance(0.6) ? value(0, true) : undefined };
}

/** Half of the integers have their top bit set, so that a wrong sign shows. */
export function sampleOf(node, random) {
  if (node.kind === "array")
    return random.list(node.length === "counted" ? count : node.length, () => sampleOf(node.of, random));
  if (node.kind === "record") {
    const given = node.members.filter(({ name, isPadding }) => !isPadding && (!node.isUnion || name === node.arm));
    return Object.fromEntries(given.map(({ name, type }) => [name, sampleOf(type, random)]));
  }
  if (node.of) return sampleOf(node.of, random);
  if (node.name === "bool") return random.chance(0.7);
  if (!integers.includes(node.name)) return random.between(-4000, 4000) / 8 + 0.0625;
  const bits = node.bits ?? widthOf(node.name);
  const drawn = random.bits(bits) | 1n;
  const value = node.name.startsWith("i") ? BigInt.asIntN(bits, drawn) : drawn;
  return widthOf(node.name) === 64 ? value : Number(value);
}

/** The binding of a value. `countAt` is the index of the parameter that counts. */
export function typeOf(node, countAt) {
  const inner = () => typeOf(node.of, countAt);
  const length = node.length === "counted" ? { arg: countAt } : node.length;
  switch (node.kind) {
    case "number":
      return c[node.name];
    case "bytes":
      return c.bytes(length);
    case "array":
      return c.array(inner(), length);
    case "pointer":
      return c[node.direction](inner());
    case "callback":
      return c.fn({ args: [inner()] });
    case "arms":
      return c.union(node.of.unionName, { first: inner(), raw: c[`u${widthOf(node.of.name)}`] });
    case "longer":
      return c.struct(`${node.of.tag}_longer`, { base: inner(), extra: c.int });
  }
  const defined = (options) =>
    Object.fromEntries(Object.entries(options).filter(([, it]) => it !== undefined && it !== false));
  const members = node.members.map(({ name, type, isPadding, align, offset }) => [
    name,
    c.member(typeOf(type, countAt), defined({ bits: type.bits, anonymous: isPadding, align, offset })),
  ]);
  const { tag, isRenamed, packed, align, size } = node;
  return c[node.isUnion ? "union" : "struct"](
    isRenamed ? `my_${tag}` : tag,
    Object.fromEntries(members),
    defined({ packed, align, size }),
  );
}

export const bindingOf = ({ name, args, returns }) => ({
  symbol: name,
  args: [...args.map((node) => typeOf(node, args.length)), c.int],
  returns: returns ? typeOf(returns) : c.void,
});
