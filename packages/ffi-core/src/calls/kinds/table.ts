import type { Parameter, Role } from "../../signatures/parameters.ts";
import type { Kind } from "./kind.ts";
import { outputKind } from "./output.ts";
import { pointerKind } from "./pointer.ts";
import { referenceKind } from "./reference.ts";
import { textKind } from "./text.ts";
import { valueKind } from "./value.ts";

/** Numbers are in index.ts. */
type Tabled = Exclude<Role["kind"], "number">;

const kinds: { readonly [Name in Tabled]: Kind<Parameter<Name>> } = {
  text: textKind,
  reference: referenceKind,
  pointer: pointerKind,
  output: outputKind,
  value: valueKind,
};

export const kindInTable = (parameter: Parameter<Tabled>): Kind<Parameter> => kinds[parameter.kind] as Kind<Parameter>;
