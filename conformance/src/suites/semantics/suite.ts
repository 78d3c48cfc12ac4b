// What each part of the vocabulary promises, sentence by sentence.
import type { Suite } from "../../case.ts";
import { inPlaceCases } from "./in-place.ts";
import { longTextCases } from "./long-text.ts";
import { memoryCases } from "./memory.ts";
import { numberCases } from "./numbers.ts";
import { parameterCases } from "./parameters.ts";
import { sharingCases } from "./sharing.ts";
import { utf8Cases } from "./utf8.ts";
import { valueCases } from "./values.ts";

export const semanticsSuite: Suite = {
  name: "semantics",
  cases: () => [
    ...valueCases,
    ...longTextCases,
    ...utf8Cases,
    ...numberCases,
    ...parameterCases,
    ...inPlaceCases,
    ...memoryCases,
    ...sharingCases,
  ],
};
