// Whether a value that a program made has the type that the compiler gave it.
import ts from "typescript";

const { TypeFlags } = ts;
const primitives = [
  [TypeFlags.Number, (value) => typeof value === "number"],
  [TypeFlags.BigInt, (value) => typeof value === "bigint"],
  [TypeFlags.String, (value) => typeof value === "string"],
  [TypeFlags.Null, (value) => value === null],
  [TypeFlags.Undefined | TypeFlags.Void, (value) => value === undefined],
  [TypeFlags.NumberLiteral | TypeFlags.StringLiteral, (value, type) => value === type.value],
  [TypeFlags.BooleanLiteral, (value, type) => String(value) === type.intrinsicName && typeof value === "boolean"],
  // These fit every value, or none, and so say nothing true about this one.
  [TypeFlags.Any | TypeFlags.Unknown | TypeFlags.Never, () => false],
];

/** The places at which `value` is not a `type`. A promise is held to its type once it has settled. */
export async function misfits(checker, value, type, path) {
  const wrong = () => [`${path}: ${Object.prototype.toString.call(value)} is no ${checker.typeToString(type)}`];
  const all = async (parts) => (await Promise.all(parts.map((part) => misfits(checker, ...part)))).flat();

  const primitive = primitives.find(([flags]) => type.flags & flags);
  if (primitive) return primitive[1](value, type) ? [] : wrong();
  if (type.isUnion()) {
    const tries = await Promise.all(type.types.map((each) => misfits(checker, value, each, path)));
    if (tries.some((found) => found.length === 0)) return [];
    const deeper = tries.flat().filter((line) => !line.startsWith(`${path}:`));
    return deeper.length > 0 ? deeper : wrong();
  }
  if (type.isIntersection() && type.types.some(({ flags }) => flags & TypeFlags.BigInt))
    return typeof value === "bigint" ? [] : wrong();
  if (type.getCallSignatures().length > 0) return typeof value === "function" ? [] : wrong();
  if (typeof value !== "object" || value === null) return wrong();

  if (checker.isArrayType(type) || checker.isTupleType(type)) {
    const elements = checker.getTypeArguments(type);
    const isTuple = checker.isTupleType(type);
    if (!Array.isArray(value) || value.length === 0 || (isTuple && value.length !== elements.length)) return wrong();
    return all(Array.from(value, (each, index) => [each, elements[isTuple ? index : 0], `${path}[${index}]`]));
  }
  const promised = checker.getPromisedTypeOfPromise(type);
  if (promised) return value instanceof Promise ? misfits(checker, await value, promised, `await ${path}`) : wrong();
  const name = type.symbol?.name ?? "";
  if (/^(Date|\w+Array)$/.test(name)) return value instanceof globalThis[name] ? [] : wrong();
  if (Array.isArray(value) || value instanceof Promise) return wrong();

  const members = type.getProperties().filter((member) => !/^(~|__@)/.test(member.name));
  const untyped = Object.keys(value).filter((key) => !members.some((member) => member.name === key));
  const found = await all(members.map((it) => [value[it.name], checker.getTypeOfSymbol(it), `${path}.${it.name}`]));
  return [...found, ...untyped.map((key) => `${path}.${key}: the type has no such member`)];
}
