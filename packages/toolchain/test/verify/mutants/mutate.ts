// One change to a sketch. Each keeps as much of the layout as it can, since those are the ones that are hard to catch.
import { alignOf, layoutOf, sizeOf } from "@offsetof/layout-core";
import { hasPointer, integers, nodesOf, typeOf, widthOf } from "./sketch.ts";

const numbers = [...integers, "bool", "float", "double"];
const isInteger = ({ kind, name }) => kind === "number" && integers.includes(name);
const withMember = (node, member, ...others) => ({
  ...node,
  members: node.members.flatMap((it) => (it === member ? others : it)),
});
const bytesFor = (node, length = sizeOf(typeOf(node))) => ({ kind: "bytes", length, standsFor: node });
const isPlain = ({ type }) => !hasPointer(type) && type.bits === undefined;

/** The record without a member, and with the size and alignment that it had. */
function without(node, member) {
  const type = typeOf(node);
  const { size, align, members } = layoutOf(type);
  const placed = (it) =>
    node.isUnion || it.type.bits ? it : { ...it, offset: members.find(({ name }) => name === it.name).offset };
  const rest = node.members.filter((it) => it !== member);
  return { ...node, size, align, members: member.isPadding ? rest : rest.map(placed) };
}

/** For each kind of change, all that it can make of a node. */
const changes = {
  sign: (node) =>
    isInteger(node) ? [{ ...node, name: node.name.replace(/./, (it) => (it === "i" ? "u" : "i")) }] : [],

  width(node) {
    if (node.kind !== "number" || node.name === "bool") return [];
    if (!isInteger(node)) return [{ ...node, name: node.name === "float" ? "double" : "float" }];
    const others = integers.filter(
      (name) => name !== node.name && name[0] === node.name[0] && widthOf(name) >= (node.bits ?? 0),
    );
    return [
      ...others.map((name) => ({ ...node, name })),
      ...(node.bits ? [-1, 1].map((step) => ({ ...node, bits: node.bits + step })) : []),
    ];
  },

  "member's kind"(node) {
    if (node.kind !== "record") return [];
    const changed = node.members.filter(isPlain).flatMap((member) => {
      const { type } = member;
      const twins = numbers.filter(
        (name) =>
          type.kind === "number" && widthOf(name) === widthOf(type.name) && name.slice(1) !== type.name.slice(1),
      );
      return [
        ...twins.slice(0, 1).map((name) => ({ ...member, type: { ...type, name } })),
        { ...member, type: bytesFor(type), align: node.packed ? undefined : alignOf(typeOf(type)) },
      ].map((it) => withMember(node, member, it));
    });
    return hasPointer(node) ? changed : [...changed, { ...node, isUnion: !node.isUnion }];
  },

  arm(node) {
    if (node.kind !== "record" || !node.isUnion) return [];
    const spare = node.members.filter(({ name }) => name !== node.arm);
    const added = ["u8", "float"].map((name) => ({
      ...node,
      members: [...node.members, { name: "added", type: { kind: "number", name } }],
    }));
    return [...spare.flatMap((member) => [withMember(node, member), without(node, member)]), ...added];
  },

  "missing member"(node) {
    if (node.kind !== "record" || node.isUnion || node.members.filter(({ isPadding }) => !isPadding).length < 2)
      return [];
    return node.members
      .filter(({ type }) => !hasPointer(type))
      .flatMap((member) => [withMember(node, member), without(node, member)]);
  },

  "pointer depth"(node) {
    const deeper = (of) => ({ kind: "pointer", direction: "ptr", of });
    if (node.kind === "pointer")
      return [{ ...node, of: deeper(node.of) }, ...(node.of.kind === "array" ? [] : [node.of])];
    return node.kind === "record" || (node.kind === "number" && !node.bits) ? [deeper(node)] : [];
  },

  "element type"(node) {
    if (node.kind !== "array" && node.kind !== "pointer") return [];
    const { of, length } = node;
    if (of.kind === "array") return [];
    const others = [
      ...(of.kind === "record" ? [{ kind: "longer", of }] : []),
      ...(hasPointer(of) ? [] : [0, -1, 4].map((more) => bytesFor(of, sizeOf(typeOf(of)) + more))),
      // Not behind a pointer: how many elements C has put there is in no type.
      ...(node.kind === "array" ? [{ kind: "array", of, length: 2, isWrapper: true }] : []),
    ].map((it) => ({ ...node, of: it }));
    if (length === "counted") return hasPointer(of) ? others : [...others, bytesFor({ ...node, length: 3 }, length)];
    return length ? [...others, { ...node, length: length + 1 }] : others;
  },

  /** What the type would be without its attribute. */
  attribute: (node) =>
    node.enumName ? [{ ...node, name: "i32" }] : node.unionName ? [{ kind: "arms", of: node }] : [],

  alignment(node) {
    if (node.kind !== "record") return [];
    const align = alignOf(typeOf(node));
    return [
      { ...node, align: align * 2 },
      { ...node, packed: !node.packed },
      ...(node.align ? [{ ...node, align: undefined, size: sizeOf(typeOf(node)) }] : []),
      ...node.members
        .filter(isPlain)
        .slice(0, 1)
        .map((it) => withMember(node, it, { ...it, align: 2 * alignOf(typeOf(it.type)) })),
    ];
  },
};

export const kinds = Object.keys(changes);

function replaced(node, old, fresh) {
  if (node === old) return fresh;
  const inside = (it) => it && replaced(it, old, fresh);
  if (node.kind === "signature") return { ...node, args: node.args.map(inside), returns: inside(node.returns) };
  if (node.kind === "record") return { ...node, members: node.members.map((it) => ({ ...it, type: inside(it.type) })) };
  return node.of ? { ...node, of: inside(node.of) } : node;
}

/** Undefined if the signature has no place for this kind of change. */
export function mutantOf(signature, kind, random) {
  const places = nodesOf(signature)
    .map((node) => [node, changes[kind](node)])
    .filter(([, all]) => all.length > 0);
  if (places.length === 0) return undefined;
  const [node, all] = random.pick(places);
  return replaced(signature, node, random.pick(all));
}
