// Calls a function through a binding, with the numbers that C expects, and tells which did not cross.
import { decode, encode } from "@offsetof/layout-core";
import { count, nodesOf, typeOf, widthOf } from "./sketch.ts";

/** The right sketch's value, as a user of this binding would write it. */
function written(node, value) {
  if (node.kind === "bytes") {
    const bytes = encode(typeOf(node.standsFor), value);
    return node.length === "counted" ? bytes : Uint8Array.from({ length: node.length }, (_, at) => bytes[at] ?? 0);
  }
  if (node.kind === "arms") return { first: value };
  if (node.kind === "longer") return { base: written(node.of, value), extra: -1 };
  if (node.kind === "array") return (node.isWrapper ? [value, value] : value).map((item) => written(node.of, item));
  if (node.kind === "number") return typeof value === "bigint" && widthOf(node.name) < 64 ? Number(value) : value;
  if (node.kind !== "record") return written(node.of, value);
  const members = node.members.filter(({ name }) => name in value);
  return Object.fromEntries(members.map(({ name, type }) => [name, written(type, value[name])]));
}

/** The places at which what was read is not the right sketch's value. */
function misread(node, actual, value, place) {
  if (node.kind === "bytes") return misread(node.standsFor, decode(typeOf(node.standsFor), actual), value, place);
  if (node.kind === "longer") return misread(node.of, actual?.base, value, place);
  if (node.kind === "array")
    return (node.isWrapper ? [value] : value).flatMap((item, at) =>
      misread(node.of, actual?.[at], item, `${place}[${at}]`),
    );
  if (node.kind !== "record")
    return node.of ? misread(node.of, actual, value, place) : `${actual}` === `${value}` ? [] : [place];
  const members = node.members.filter(({ name }) => name in value);
  return members.flatMap(({ name, type }) => misread(type, actual?.[name], value[name], `${place}.${name}`));
}

const memberNames = (signature) =>
  nodesOf(signature).flatMap((node) => [
    ...(node.members ?? []).map(({ name }) => name),
    ...(node.standsFor ? memberNames(node.standsFor) : []),
  ]);

export function wrongPlaces(symbols, key, sketch, { signature, given, answers }) {
  const reads = [];
  const args = sketch.args.map((node, at) => {
    const read = (actual) => misread(node, actual, answers[at], `what C gave for a${at}`);
    if (node.kind === "callback") {
      let places = [`a${at} was not called`];
      reads.push(() => places);
      return (actual) => {
        places = read(actual);
      };
    }
    const value = written(node, given[at]);
    if (node.kind !== "pointer" || node.direction === "ptr") return value;
    const holder = typeof value === "object" ? value : { value };
    reads.push(() => read(holder === value ? holder : holder.value));
    return holder;
  });
  const result = symbols[key](...args, count);

  // A member that a binding leaves out on purpose is zero to C, and `verify` says so in a note.
  const kept = memberNames(sketch);
  const leftOut = memberNames(signature).filter((name) => !kept.includes(name));
  const complaints = symbols.take_complaints().split(";").filter(Boolean);
  return [
    ...complaints.filter((place) => !place.split(/\W/).some((word) => leftOut.includes(word))),
    ...reads.flatMap((read) => read()),
    ...(sketch.returns ? misread(sketch.returns, result, answers.at(-1), "the result") : []),
  ];
}
