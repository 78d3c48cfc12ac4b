// What a library is bound to, and the ways to reach into it besides a fixed function.
import type { Suite } from "../../case.ts";
import { loaderFunctionCases } from "./loader-functions.ts";
import { source } from "./source.ts";
import { symbolCases } from "./symbols.ts";
import { variableCases } from "./variables.ts";
import { variadicCases } from "./variadics.ts";

export const librariesSuite: Suite<string> = {
  name: "libraries",
  prepare: (context) => context.build(source),
  cases: (path) => [symbolCases, variableCases, variadicCases, loaderFunctionCases].flatMap((cases) => cases(path)),
};
