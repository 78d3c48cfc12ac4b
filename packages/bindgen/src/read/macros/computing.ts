// Macros that compute with their arguments alone.
import { isWide } from "@offsetof/layout-core/macros/arithmetic";
import { computation } from "@offsetof/layout-core/macros/macro";
import { type MacroDefinition, partsOf } from "@offsetof/layout-core/macros/parse";
import { type ComputingMacro, Unsupported } from "../../model/bindings.ts";

const resultTypes: Readonly<Record<string, string>> = {
  _Bool: "boolean",
  void: "undefined",
  "char *": "string",
  "void *": "bigint | null",
};

/** Throws if C could not compute it for `int` arguments. */
export function computingMacro(macro: MacroDefinition, definition: string, comment: string): ComputingMacro {
  const { name, parameters, body } = macro;
  const hasText = partsOf(body).some((part) => part.kind === "literal" && part.type === "char *");
  const resultWithBigintAt = (place: number): string => {
    const { type } = computation(
      macro,
      parameters.map((_, index) => (index === place ? "int64_t" : "int")),
    );
    if (type === "void *" && hasText) throw new Unsupported("it gives either text or another pointer");
    if (type === "void") throw new Unsupported("it does nothing");
    return resultTypes[type] ?? (isWide(type) ? "bigint" : "number");
  };
  const results = { usual: resultWithBigintAt(-1), withBigint: parameters.map((_, at) => resultWithBigintAt(at)) };
  return { name, definition, parameters, results, comment };
}
