// Tells from the types alone that a signature is "ordinary": `prepare` cannot refuse it, so preparing can wait for its
// first use. In doubt the answer is no, and the signature is prepared, and perhaps refused, at once.
import { cachedPerTarget } from "@offsetof/layout-core/cache";
import { extentOf } from "@offsetof/layout-core/layout/extent";
import { encodingOn } from "@offsetof/layout-core/layout/scalars";
import { limits } from "@offsetof/layout-core/limits";
import type { Target } from "@offsetof/layout-core/targets";
import { isType } from "@offsetof/layout-core/types/define";
import type { Link, Member, PointerType, Prototype, RecordType, Type } from "@offsetof/layout-core/types/model";
import { linkIn, peel, type Resolved, resolve, storageOf } from "@offsetof/layout-core/types/resolve";

/** A type is ordinary if all these parts are. Undefined means that it is not ordinary. */
type Parts = readonly Type[] | undefined;

const ENCODINGS = ["utf8", "utf16", "utf32", "latin1", "ascii", "ansi"];
/** The largest ordinary value. A call with the most parameters, each of this size, stays within every limit. */
const MOST_BYTES = 224;
/** A function that makes a new type each time would make the search endless. */
const MOST_TYPES = 2 ** 14;

function isInteger(type: Type, target: Target): boolean {
  const stored = storageOf(type, target);
  return stored.kind === "enum" || (stored.kind === "scalar" && !/float|double/.test(stored.name));
}

function contentsOf(run: Resolved, target: Target): Parts {
  if (run.kind === "array") return [run.element];
  return "encoding" in run && !ENCODINGS.includes(encodingOn(run.encoding, target)) ? undefined : [];
}

/** What a pointer leads to, where an array may have any length, and where that length is kept. */
function behind(pointer: PointerType, target: Target): { parts: Parts; link?: Link | undefined; isOpen?: boolean } {
  const to = peel(pointer.to(), target, ["typedef"]);
  extentOf(pointer.to(), target);
  if (!("length" in to) || typeof to.length === "number") return { parts: [to] };
  return { parts: contentsOf(to, target), link: linkIn(to.length), isOpen: true };
}

function memberParts(member: Member, { kind, members }: RecordType, target: Target): Parts {
  const type = peel(member.type, target, ["typedef"]);
  if (member.offset !== undefined) return undefined;
  if (member.anonymous && member.bits === undefined && !("members" in type)) return undefined;
  // A default may be the record's size, which is sure to fit only in an integer of four bytes or more.
  if (member.default && (member.bits || !isInteger(type, target) || extentOf(type, target).size < 4)) return undefined;
  if (type.kind !== "pointer" || type.direction !== "in") return [type];
  const { parts, link } = behind(type, target);
  if (!link) return parts;
  const count = "member" in link && kind === "struct" && members.find(({ name }) => name === link.member);
  return count && !count.anonymous && isInteger(count.type, target) ? parts : undefined;
}

function partsOf(type: Resolved, target: Target): Parts {
  switch (type.kind) {
    case "scalar":
      // Some records of _Float16 are refused, and so is a variadic float in a fixed byte order.
      return type.name === "float16" || (type.name === "float" && type.littleEndian !== undefined) ? undefined : [];
    case "enum":
    case "address":
    case "fn":
    case "handle":
    case "object":
      return [];
    case "string":
      return contentsOf(type, target);
    case "array":
      return !type.vector && typeof type.length === "number" && type.length > 0 ? [type.element] : undefined;
    case "bytes":
    case "chars":
      if ("vector" in type) return undefined;
      return typeof type.length === "number" && type.length > 0 ? contentsOf(type, target) : undefined;
    case "typedef":
    case "converted":
      return [type.type];
    case "pointer": {
      const { parts, link } = behind(type, target);
      return type.direction === "in" && !link ? parts : undefined;
    }
    case "struct":
    case "union": {
      // Some conventions have no place for a record of nothing but padding.
      if (type.members.every(({ anonymous, bits }) => anonymous && bits !== undefined)) return undefined;
      const parts = type.members.map((member) => memberParts(member, type, target));
      return parts.includes(undefined) ? undefined : (parts.flat() as Type[]);
    }
    default:
      return undefined;
  }
}

const provenOn = cachedPerTarget(() => new WeakSet<Type>());

/** Follows every pointer, without recursion: types may refer to each other. */
function areOrdinary(roots: Parts, target: Target): boolean {
  if (!roots) return false;
  const proven = provenOn(target, target);
  if (roots.every((type) => proven.has(type))) return true;
  const seen = new Set(roots);
  for (const type of seen) {
    if (proven.has(type)) continue;
    const parts = seen.size <= MOST_TYPES && partsOf(resolve(type, target), target);
    if (!parts) return false;
    for (const part of parts) seen.add(part);
  }
  for (const type of seen) proven.add(type);
  return true;
}

/** `c.owned` is ordinary only where no record is around it. */
function unowned(given: Type, target: Target): Type {
  const owner = peel(given, target, ["typedef"]);
  if (owner.kind !== "owned") return given;
  const type = peel(owner.type, target, ["typedef"]);
  const canOwn =
    type.kind === "handle" ? type.close || owner.allocator : type.kind === "string" || type.kind === "pointer";
  return canOwn ? type : given;
}

/** An ordinary parameter or result. */
interface Ordinary {
  readonly direction: PointerType["direction"];
  readonly linkedArg: number | undefined;
  /** It is an integer, or points to one. */
  readonly canCount: boolean;
}

function ordinaryOf(type: Type, target: Target): Ordinary | null {
  if (!isType(type) || type["~kept"] || resolve(type, target)["~kept"]) return null;
  const bare = peel(type, target, ["typedef"]);
  const { size, align } = extentOf(type, target);
  if (size > MOST_BYTES || align > 16) return null;
  if (bare.kind !== "pointer") {
    const isOrdinary = !("length" in storageOf(bare, target)) && areOrdinary([unowned(bare, target)], target);
    return isOrdinary ? { direction: "in", linkedArg: undefined, canCount: isInteger(bare, target) } : null;
  }
  if (bare.isStatus) return null;
  const { parts, link, isOpen } = behind(bare, target);
  const { direction } = bare;
  if (link ? "member" in link : isOpen && direction === "result") return null;
  if (!areOrdinary(isOpen ? parts : [unowned(bare.to(), target)], target)) return null;
  return { direction, linkedArg: link && "arg" in link ? link.arg : undefined, canCount: isInteger(bare.to(), target) };
}

const knownOrdinary = cachedPerTarget(ordinaryOf);

function areOrdinaryTogether(types: readonly Type[], returns: Type | undefined, target: Target): boolean {
  let results = 0;
  for (let index = 0; index < types.length; index++) {
    const ordinary = knownOrdinary(types[index] as Type, target);
    if (!ordinary || (ordinary.direction === "result" && ++results > 1)) return false;
    if (ordinary.linkedArg !== undefined && !knownOrdinary(types[ordinary.linkedArg] as Type, target)?.canCount)
      return false;
  }
  if (!returns || returns.kind === "void") return true;
  if (returns.kind !== "scalar" && storageOf(returns, target).kind === "void") return true;
  const ordinary = knownOrdinary(returns, target);
  return ordinary?.direction === "in" && ordinary.linkedArg === undefined;
}

/** True only for a signature that `prepare` takes. */
export function isOrdinary({ args = [], returns, variadic }: Prototype, target: Target): boolean {
  const types = variadic ? [...args, ...variadic] : args;
  try {
    return types.length <= limits.parameters && areOrdinaryTogether(types, returns, target);
  } catch {
    return false;
  }
}
