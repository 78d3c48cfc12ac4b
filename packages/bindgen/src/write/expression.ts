// A type as the expression that makes it.
import type { Description, Length, Member, RecordType, Type } from "@offsetof/layout-core/types/model";
import { partOf } from "@offsetof/layout-core/types/resolve";
import type { Annotations, ErrorCheck, NamedAllocator } from "../model/bindings.ts";
import { isKept } from "../model/kept.ts";
import { isLeaf } from "../model/order.ts";
import { isInterface, isWin32Type } from "../model/win32.ts";
import { functionPointerText } from "./function-pointers.ts";
import { interfaceText } from "./interfaces.ts";
import { dataLiteral, docComment, literal } from "./text.ts";

export interface Style extends Pick<Annotations, "members"> {
  readonly typescript: boolean;
  /** The module's name for a type, if it has one. */
  localName(type: Type): string | undefined;
  /** Whether a pointer may name its target outright, and not through a function. */
  isReady(type: Type): boolean;
  /** The name of something of the module's own, changed if the header has that name too. */
  helper(name: string): string;
  /** The name of a function that gives a named type, wherever that is declared. */
  lateName(name: string): string;
  /** The expression for a signature's `check`. `table` names the members of a record that it may call. */
  checkText(check: ErrorCheck, table?: string): string;
  /** The allocator for a releaser that is not one of the library's own functions. */
  allocatorText?(releaser: string): string | undefined;
  /** Declares a table of methods apart, under a type that has a name, and gives the expression for it. */
  hoist?: ((name: string, table: string) => string) | undefined;
}

const call = (name: string, ...args: (string | undefined)[]): string => `c.${name}(${args.filter(Boolean).join(", ")})`;

/** An object of the options that are set, if any is. */
function options(values: Readonly<Record<string, string | number | boolean | undefined>>): string | undefined {
  const set = Object.entries(values).filter(([, value]) => value !== undefined && value !== false);
  return set.length > 0 ? `{ ${set.map(([name, value]) => `${name}: ${value}`).join(", ")} }` : undefined;
}

const table = (lines: readonly string[], indent: string): string =>
  lines.length > 0 ? `{\n${lines.join("")}${indent}}` : "{}";

function memberText(member: Member, style: Style, indent: string): string {
  const { type, bits, anonymous, packed, align } = member;
  const text = reference(type, style, indent);
  const count = typeof member.count === "string" ? literal(member.count) : lengthText(member.count);
  const more = { anonymous, packed, align, default: member.default && literal(member.default), count };
  if (options(more)) return call("member", text, options({ bits, ...more }));
  return bits === undefined ? text : call("bits", text, `${bits}`);
}

/** A pointer to a struct that starts with another passes for a pointer to that one. */
function baseOf({ kind, members: [first] }: RecordType): string | undefined {
  let type = first?.type as Description | undefined;
  while (type?.kind === "typedef") type = type.type as Description;
  const isBase =
    kind === "struct" && first && !first.anonymous && !first.offset && type?.kind === "struct" && !type.complex;
  return isBase ? literal(first.name) : undefined;
}

/** tsc cannot infer a record that points to itself from one of several anonymous unions, so that pointer is untyped. */
function liftedStyle(record: RecordType, style: Style): Style {
  const unions = record.members.filter(({ anonymous, type }) => anonymous && type.kind === "union");
  if (!style.typescript || unions.length < 2) return style;
  const own = style.localName(record);
  return { ...style, lateName: (name) => (name === own ? `(): c.Type => ${name}` : style.lateName(name)) };
}

function recordText(record: RecordType, style: Style, indent: string): string {
  const { kind, name, pack, packed, align, size } = record;
  const inner = `${indent}  `;
  const lines = record.members.map((member, index) => {
    const comment = docComment(style.members.get(record)?.[index]?.comment ?? "", inner);
    return `${comment}${inner}${member.name}: ${memberText(member, member.anonymous ? liftedStyle(record, style) : style, inner)},\n`;
  });
  return call(kind, literal(name), table(lines, indent), options({ pack, packed, align, size, base: baseOf(record) }));
}

/** The `args`, `variadic` and `returns` of a signature. */
export function prototypeFields(
  args: readonly string[],
  variadic: boolean,
  returns: Type,
  style: Style,
  indent: string,
): string[] {
  return [
    `args: [${args.join(", ")}]`,
    ...(variadic ? ["variadic: []"] : []),
    `returns: ${reference(returns, style, indent)}`,
  ];
}

function lengthText(length: Length): string | undefined {
  if (typeof length !== "object") return length?.toString();
  const unit = "unit" in length && length.unit && literal(length.unit);
  if (!("member" in length)) return options({ ...length, unit });
  return unit ? options({ member: literal(length.member), unit }) : literal(length.member);
}

function pointeeText(to: Type, style: Style, indent: string): string {
  const [text, name] = [reference(to, style, indent), style.localName(to)];
  if (name && !isLeaf(to)) return style.lateName(name);
  // A pointer to a pointer can leave the waiting to the inner one.
  if (style.isReady(to) || to.kind === "address") return text;
  // The annotation lets TypeScript infer a type that points to itself.
  return `()${style.typescript ? ": c.Type" : ""} => ${text}`;
}

/** The expression that makes a type, with its parts by name. */
export function definition(given: Type, style: Style, indent = ""): string {
  const type = given as Description;
  const part = (inner: Type): string => reference(inner, style, indent);
  const length = "length" in type ? lengthText(type.length) : undefined;
  if (isKept(given))
    return call(
      "kept",
      part(given.type),
      given.keptBy === "library" ? undefined : `{ by: ${dataLiteral(given.keptBy)} }`,
    );
  if (isWin32Type(given)) return `${style.helper("win32")}.${given.win32}`;
  if (isInterface(given)) return interfaceText(given, { ...style, part }, indent);
  switch (type.kind) {
    case "scalar":
      if (type.littleEndian === undefined) return `c.${type.name}`;
      return call(type.littleEndian ? "littleEndian" : "bigEndian", `c.${type.name}`);
    case "void":
      return "c.void";
    case "string":
      if (type.encoding !== "utf8") return call("text", literal(type.encoding), options({ bytes: type.bytes }));
      return type.bytes ? style.helper("text") : "c.string";
    case "opaque":
      return call("opaque", literal(type.name));
    case "address": {
      const to = type.to?.();
      if (!to || to.kind === "void") return "c.address";
      return call("pointer", pointeeText(to, style, indent), options({ const: type.isConst }));
    }
    case "pointer": {
      const to = type.to() as Description;
      if (type.isSpan && to.kind === "array") return call("span", part(to.element), lengthText(to.length));
      return call(type.isStatus ? "status" : type.direction === "in" ? "ptr" : type.direction, part(to));
    }
    case "owned": {
      const allocator = type.allocator as NamedAllocator | undefined;
      return call(
        "owned",
        part(type.type),
        allocator &&
          (style.allocatorText?.(allocator.name) ?? `${style.helper("freedBy")}(${literal(allocator.name)})`),
      );
    }
    case "handle":
      return call(
        "handle",
        literal(type.name),
        options({
          within: type.within && part(type.within()),
          invalid:
            type.invalid !== undefined &&
            `[${[type.invalid]
              .flat()
              .map((it) => `${it}n`)
              .join(", ")}]`,
          to: type.to && pointeeText(type.to(), style, indent),
        }),
      );
    case "chars": {
      const encoding = type.encoding === "utf8" ? undefined : literal(type.encoding);
      if (type.list) return call("strings", length ?? "undefined", encoding);
      return call("chars", length, type.terminated ? encoding : options({ encoding, terminated: "false" }));
    }
    case "bytes":
      return call("bytes", length);
    case "array":
      return call(type.vector ? "vector" : "array", part(type.element), length);
    case "struct":
    case "union":
      return type.complex ? call("complex", part(partOf(type))) : recordText(type, style, indent);
    case "enum": {
      const lines = Object.entries(type.values).map(([name, value]) => `${indent}  ${name}: ${literal(value)},\n`);
      return call(
        "enum",
        literal(type.name),
        table(lines, indent),
        options({ base: type.base && part(type.base), packed: type.packed }),
      );
    }
    case "typedef":
      return call("typedef", literal(type.name), part(type.type), options({ align: type.align }));
    case "fn":
      return functionPointerText(type, style, (inner, its) => reference(inner, its, indent));
    default:
      throw new Error(`a header gives no type of the kind ${type.kind}`);
  }
}

/** A type by its name, or else in full. */
export function reference(type: Type, style: Style, indent: string): string {
  return style.localName(type) ?? definition(type, style, indent);
}
