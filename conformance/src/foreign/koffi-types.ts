// Our types said as a user of koffi would say them. koffi does all the layout and marshalling; values are only
// brought to the same shape, as by lifting the members of an anonymous union.
import type { Type } from "@offsetof/layout-core";
import { encodingOn, scalarOf } from "@offsetof/layout-core/layout/scalars";
import type { Member, RecordType, ScalarName } from "@offsetof/layout-core/types/model";
import koffi, { type TypeObject } from "koffi";
import type { AdapterKit } from "./adapter.ts";

// biome-ignore lint/suspicious/noExplicitAny: what koffi takes and gives is untyped
type Value = any;

export interface KoffiType {
  readonly type: TypeObject;
  /** What a typedef asks for, which koffi can only put on a member. */
  readonly align?: number | undefined;
  /** For a record, the keys of its value. */
  readonly keys?: readonly string[];
  toKoffi(value: Value): Value;
  fromKoffi(value: Value): Value;
}

const same = (value: Value): Value => value;
const plain = (type: TypeObject | string, fromKoffi = same): KoffiType => ({
  type: koffi.type(type),
  toKoffi: same,
  fromKoffi,
});

function scalarName(name: ScalarName, kit: AdapterKit): string {
  if (name === "longdouble" || name.endsWith("128")) kit.cannotExpress(`koffi has no ${name.replace("long", "long ")}`);
  if (name === "ssize_t") return "intptr_t";
  return name === "schar" ? "int8_t" : name.replace(/^i(\d+)$/, "int$1_t").replace(/^u(\d+)$/, "uint$1_t");
}

/** The name of koffi's character type for an encoding. */
function unitName(encoding: string, kit: AdapterKit): string {
  if (encoding === "wchar") return "wchar_t";
  const units: Record<string, string> = { utf8: "char", ansi: "char", utf16: "char16_t", utf32: "char32_t" };
  return units[encodingOn(encoding, kit.target)] ?? kit.cannotExpress(`koffi has no ${encoding} text`);
}

function memberOf(
  member: Member,
  record: RecordType,
  kit: AdapterKit,
): KoffiType & { spec: TypeObject | [number, TypeObject] } {
  if (member.bits !== undefined) kit.cannotExpress("koffi has no bit-fields");
  if (member.offset !== undefined) kit.cannotExpress("koffi has no explicit offsets");
  const inner = koffiType(member.type, kit);
  const own = record.packed || member.packed ? 1 : (inner.align ?? inner.type.alignment);
  const first = member === record.members[0];
  const align = Math.max(
    Math.min(Math.max(own, member.align ?? 1), record.pack ?? Infinity),
    (first && record.align) || 1,
  );
  if (align > 8) kit.cannotExpress(`koffi refuses an alignment of ${align}`);
  return { ...inner, spec: align === inner.type.alignment ? inner.type : [align, inner.type] };
}

function recordOf(record: RecordType, kit: AdapterKit): KoffiType {
  if (record.size !== undefined) kit.cannotExpress("koffi has no explicit size");
  const members = record.members.map((member) => ({ ...member, ...memberOf(member, record, kit) }));
  const keysOf = ({ name, anonymous, keys = [] }: (typeof members)[number]): readonly string[] =>
    anonymous ? keys : [name];
  const packed = record.kind === "struct" && (record.packed || record.pack === 1);
  const define = record.kind === "union" ? koffi.union : packed ? koffi.pack : koffi.struct;
  return {
    type: define(Object.fromEntries(members.map(({ name, spec, type }) => [name, packed ? type : spec]))),
    keys: members.flatMap(keysOf),
    toKoffi(value): Value {
      const given = members.filter((member) => keysOf(member).some((key) => key in value));
      return Object.fromEntries(
        given.map(({ name, anonymous, toKoffi }) => [name, toKoffi(anonymous ? value : value[name])]),
      );
    },
    fromKoffi(value): Value {
      // Getters, as koffi's own unions have, so that an unused arm is never decoded.
      const getters = members.flatMap((member) =>
        keysOf(member).map((key) => {
          const get = (): Value =>
            member.anonymous ? member.fromKoffi(value[member.name])[key] : member.fromKoffi(value[key]);
          return [key, { get, enumerable: true, configurable: true }];
        }),
      );
      return Object.defineProperties({}, Object.fromEntries(getters));
    },
  };
}

/** Elements, as `c.array` holds them, under the given type. */
export function elementsOf(element: KoffiType, type: TypeObject): KoffiType {
  return {
    type,
    toKoffi: (value) => value.map(element.toKoffi),
    fromKoffi: (value) => Array.from(value, element.fromKoffi),
  };
}

/** Ends the case as "cannot express" for what koffi has no way to say. */
export function koffiType(given: Type, kit: AdapterKit): KoffiType {
  const type = kit.describe(given);
  const exact = (): ((value: Value) => Value) => (scalarOf(type, kit.target)?.wide ? BigInt : same);
  switch (type.kind) {
    case "void":
      return plain("void");
    case "scalar":
      return plain(scalarName(type.name, kit), exact());
    case "enum":
      if (type.packed) kit.cannotExpress("koffi has no packed enums");
      return plain(koffi.enumeration({ ...type.values }, type.base ? koffiType(type.base, kit).type : null), exact());
    case "address":
      return plain("void *");
    case "string":
      return plain(`${unitName(type.encoding, kit)} *`);
    case "chars":
    case "array": {
      if (typeof type.length !== "number")
        kit.cannotExpress("koffi's flexible arrays add their largest size to the struct's");
      if (type.kind === "chars") return plain(koffi.array(unitName(type.encoding, kit), type.length, "String"));
      const element = koffiType(type.element, kit);
      return elementsOf(element, koffi.array(element.type, type.length, "Array"));
    }
    case "struct":
    case "union":
      return recordOf(type, kit);
    case "pointer": {
      const to = koffiType(type.to(), kit);
      return {
        type: koffi.pointer(to.type),
        toKoffi: (value) => value && to.toKoffi(value),
        fromKoffi: (address) => address && to.fromKoffi(koffi.decode(address, to.type)),
      };
    }
    case "typedef": {
      const inner = koffiType(type.type, kit);
      return { ...inner, align: type.align ?? inner.align };
    }
    case "converted": {
      const inner = koffiType(type.type, kit);
      return {
        ...inner,
        toKoffi: (value) => inner.toKoffi(type.write(value)),
        fromKoffi: (value) => type.read(inner.fromKoffi(value)),
      };
    }
    case "owned":
      return kit.cannotExpress(
        "koffi can free what it reads, but cannot hand memory over, nor count it by a parameter",
      );
    default:
      return kit.cannotExpress(`this adapter does not translate a type of the kind "${type.kind}"`);
  }
}
