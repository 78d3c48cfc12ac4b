// Prints types as C declarations for one target.
import { encodingOn, unitSizeOf } from "@offsetof/layout-core/layout/scalars";
import { type Target, type TargetLike, targetOf } from "@offsetof/layout-core/targets";
import type { Encoding, EnumType, Length, Prototype, RecordType, Type } from "@offsetof/layout-core/types/model";
import { partOf, peel, storageOf } from "@offsetof/layout-core/types/resolve";
import { identifierPool, integerInC, scalarInC } from "./c-names.ts";
import { complexMacro, keywordsOf, vectorDefinition } from "./print-numeric.ts";
import { alignedInC, recordLines } from "./print-record.ts";
import { designatorOf, initializerOf } from "./print-value.ts";

/** What printed C needs. Both headers come with a compiler, so `-ffreestanding` works without a sysroot. */
export const cPrelude = `#include <stddef.h>\n#include <stdint.h>\n${complexMacro}`;

/** Prints for one C file. Each method also notes the definitions that its text needs: print those last, and put them first. */
export interface CPrinter {
  readonly target: Target;
  /** A declaration without its semicolon, such as `int (*name)(void)`. With `""` for a name, a type for casts and `sizeof`. */
  declare(type: Type, name: string): string;
  /** One identifier (or a scalar's keywords) for any type, through a typedef if needed. */
  typeName(type: Type): string;
  /** A function's head, such as `int name(int a0, char *a1)`. */
  prototype(prototype: Prototype, name: string, parameterName?: (index: number) => string): string;
  /** An initialiser, such as `{ .x = 1, .y = 2 }`. */
  initializer(type: Type, value: unknown): string;
  /** What follows the dot to reach a member of a record's value. Reserved names differ from ours. */
  designator(record: Type, member: string): string;
  /** The definitions so far, in an order that compiles after {@link cPrelude}. */
  definitions(): string;
}

const spaced = (specifier: string, declarator: string): string => `${specifier} ${declarator}`.trimEnd();
const dimension = (declarator: string, length: Length): string =>
  `${declarator[0] === "*" ? `(${declarator})` : declarator}[${typeof length === "number" ? length : ""}]`;

/** A printer. Names become C identifiers, after `prefix` if one is given, and types that share a name are numbered. */
export function cPrinter(like?: TargetLike, { prefix = "" }: { readonly prefix?: string } = {}): CPrinter {
  const target = targetOf(like);
  const identifier = identifierPool(prefix);
  const names = new Map<Type, string>();
  const forwarded = new Set<Type>();
  const defined = new Set<Type>();
  const blocks: string[] = [];
  let pads = 0;
  const context = { target, declare, padName: (): string => `offsetof_pad${pads++}` };

  function nameFor(type: Type, wanted: string): string {
    const name = names.get(type) ?? identifier(wanted);
    names.set(type, name);
    return name;
  }

  function defineOnce(type: Type, wanted: string, print: (name: string) => string): string {
    const name = nameFor(type, wanted);
    if (!defined.has(type)) {
      defined.add(type);
      blocks.push(print(name));
    }
    return name;
  }

  function forward(type: Type & { readonly name: string }): string {
    const name = nameFor(type, type.name);
    if (!forwarded.has(type)) blocks.push(`typedef ${type.kind === "union" ? "union" : "struct"} ${name} ${name};`);
    forwarded.add(type);
    return name;
  }

  /** Before C23 an enum cannot name its base, so one that has a base is a typedef of it. */
  function enumDefinition({ values, base, packed }: EnumType, name: string): string {
    if (base) return `typedef ${declare(storageOf(base, target), name)};`;
    const items = Object.entries(values).map(([key, value]) => `${identifier(key)} = ${integerInC(BigInt(value))}`);
    const attribute = packed && target.compiler !== "msvc" ? " __attribute__((packed))" : "";
    return `typedef enum${attribute} { ${items.join(", ")} } ${name};`;
  }

  function unit(encoding: Encoding): string {
    if (/^wchar/i.test(encoding)) return "wchar_t";
    const size = unitSizeOf(encodingOn(encoding, target), target);
    return size === 1 ? "char" : `uint${size * 8}_t`;
  }

  /** A pointee that was given as a function may lead on without end, so it is only named. */
  function pointerTo(pointee: Type, declarator: string, deferred: boolean): string {
    let to = storageOf(pointee, target);
    if (to.kind === "chars") return spaced(unit(to.encoding), `*${declarator}`);
    if (to.kind === "bytes") return spaced("uint8_t", `*${declarator}`);
    if (to.kind === "array" && !to.vector) to = storageOf(to.element, target);
    if (!deferred || "vector" in to || "complex" in to || ["scalar", "enum", "opaque", "string"].includes(to.kind))
      return declare(to, `*${declarator}`);
    return spaced(to.kind === "struct" || to.kind === "union" ? forward(to) : "void", `*${declarator}`);
  }

  function prototype({ args = [], returns, variadic }: Prototype, name: string, each = (_: number) => ""): string {
    const parameters = [...args.map((type, index) => declare(type, each(index))), ...(variadic ? ["..."] : [])];
    const head = `${name}(${parameters.join(", ") || "void"})`;
    return returns ? declare(returns, head) : `void ${head}`;
  }

  function declare(given: Type, declarator: string): string {
    const type = peel(given, target, ["owned", "tagged", "converted"]);
    switch (type.kind) {
      case "void":
        return spaced("void", declarator);
      case "opaque":
        return spaced(forward(type), declarator);
      case "scalar":
        return spaced(scalarInC(type.name), declarator);
      case "enum":
        return spaced(
          defineOnce(type, type.name, (name) => enumDefinition(type, name)),
          declarator,
        );
      case "typedef": {
        const aligned = type.align ? `${alignedInC(type.align, target)} ` : "";
        const print = (name: string): string => `typedef ${aligned}${declare(type.type, name)};`;
        return spaced(defineOnce(type, type.name, print), declarator);
      }
      case "struct":
      case "union":
        if (type.complex) return spaced(`_Complex ${keywordsOf(partOf(type), target)}`, declarator);
        forward(type);
        return spaced(
          defineOnce(type, type.name, (name) => recordLines(type, name, context).join("\n")),
          declarator,
        );
      case "chars":
        return spaced(unit(type.encoding), dimension(declarator, type.length));
      case "bytes":
        return spaced("uint8_t", dimension(declarator, type.length));
      case "array":
        if (type.vector) {
          return spaced(
            defineOnce(type, "vector", (name) => vectorDefinition(type, name, target)),
            declarator,
          );
        }
        return declare(type.element, dimension(declarator, type.length));
      case "string":
        return spaced(unit(type.encoding), `*${declarator}`);
      case "pointer":
        return pointerTo(type.to(), declarator, type.deferred);
      case "fn":
        return prototype(type, `(*${declarator})`);
      case "address":
        return type.to ? pointerTo(type.to(), declarator, true) : spaced("void", `*${declarator}`);
      case "handle":
      case "object":
        return spaced("void", `*${declarator}`);
    }
  }

  return {
    target,
    declare,
    prototype: (given, name, parameterName = (index) => `a${index}`) => prototype(given, name, parameterName),
    typeName(type) {
      const text = declare(type, "");
      return /^[\w ]+$/.test(text) ? text : defineOnce(type, "type", (name) => `typedef ${declare(type, name)};`);
    },
    initializer: (type, value) => initializerOf(type, value, context),
    designator(record, member) {
      const stored = storageOf(record, target);
      const found = "members" in stored && designatorOf(stored as RecordType, member, target);
      if (!found) throw new TypeError(`${declare(record, "")} has no member ${member}`);
      return found;
    },
    definitions: () => blocks.map((text) => `${text}\n`).join(""),
  };
}

/** The C definitions of some types and of all that they need, without {@link cPrelude}. */
export function printC(types: Type | readonly Type[], target?: TargetLike): string {
  const printer = cPrinter(target);
  for (const type of [types].flat()) printer.typeName(type);
  return printer.definitions();
}
