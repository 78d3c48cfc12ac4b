// A member as a person would declare it. Unlike the toolchain's C, this keeps every name as it is.
import type { Target, Type } from "@offsetof/layout-core";
import { unitSizeOf } from "@offsetof/layout-core/layout/scalars";
import type { Encoding, Length } from "@offsetof/layout-core/types/model";
import { partOf, peel } from "@offsetof/layout-core/types/resolve";
import { scalarInC } from "@offsetof/toolchain/c-names";

function unitName(encoding: Encoding, target: Target): string {
  const size = unitSizeOf(encoding, target);
  return /^wchar/i.test(encoding) ? "wchar_t" : size === 1 ? "char" : `char${size * 8}_t`;
}

/** Such as `char *names[4]`. A pointer to an array is shown as C passes it: a pointer to its first element. */
export function declarationOf(given: Type, name: string, target: Target): string {
  const type = peel(given, target, ["owned", "tagged", "converted"]);
  const spelled = (specifier: string, declarator = name): string => `${specifier} ${declarator}`.trimEnd();
  const sized = (length: Length): string =>
    name[0] === "*" ? name : `${name}[${typeof length === "number" ? length : ""}]`;
  switch (type.kind) {
    case "scalar": {
      const order = type.littleEndian === undefined ? "" : `${type.littleEndian ? "little" : "big"}-endian `;
      return spelled(order + (type.name === "bool" || type.name === "ssize_t" ? type.name : scalarInC(type.name)));
    }
    case "struct":
    case "union":
    case "enum":
      if ("complex" in type) return spelled(`${declarationOf(partOf(type), "", target)} _Complex`);
      return spelled(`${type.kind} ${type.name}`);
    case "typedef":
    case "opaque":
    case "handle":
      return spelled(type.name);
    case "chars":
      return spelled(unitName(type.encoding, target), sized(type.length));
    case "bytes":
      return spelled("uint8_t", sized(type.length));
    case "array":
      if (type.vector) return spelled(`vector(${declarationOf(type.element, "", target)}, ${type.length})`);
      return declarationOf(type.element, sized(type.length), target);
    case "string":
      return spelled(unitName(type.encoding, target), `*${name}`);
    case "fn":
      return spelled("fn", `(*${name})()`);
    case "void":
      return spelled("void");
    default: {
      // A pointer may point to itself.
      const to = "to" in type && !name.startsWith("****") && type.to?.();
      return to ? declarationOf(to, `*${name}`, target) : spelled("void", `*${name}`);
    }
  }
}
