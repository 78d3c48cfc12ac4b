import type { KindFacts, Parameter } from "../../signatures/parameters.ts";
import type { Kind } from "./kind.ts";
import { numberKind } from "./number.ts";
import { outputKind } from "./output.ts";
import { pointerKind } from "./pointer.ts";
import { referenceKind } from "./reference.ts";
import { textKind } from "./text.ts";
import { valueKind } from "./value.ts";

const kinds: { readonly [Name in KindFacts["kind"]]: Kind<Parameter<Name>> } = {
  number: numberKind,
  text: textKind,
  reference: referenceKind,
  pointer: pointerKind,
  output: outputKind,
  value: valueKind,
};

export const kindOf = (parameter: Parameter): Kind<Parameter> => kinds[parameter.kind] as Kind<Parameter>;
