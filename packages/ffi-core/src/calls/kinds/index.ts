import type { Parameter } from "../../signatures/parameters.ts";
import type { Kind } from "./kind.ts";
import { numberKind } from "./number.ts";
import { kindInTable } from "./table.ts";

/** A call of plain numbers does not load the table, or any other kind's code. */
export const kindOf = (parameter: Parameter): Kind<Parameter> =>
  parameter.kind === "number" ? (numberKind as Kind<Parameter>) : kindInTable(parameter);
