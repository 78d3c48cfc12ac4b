// What .NET's guide "Native interoperability best practices" teaches, as calls.
import type { Suite } from "../../case.ts";
import { bufferCases } from "./buffers.ts";
import { dataCases } from "./data.ts";
import { errorCases } from "./errors.ts";
import { functionPointerCases } from "./function-pointers.ts";
import { lifetimeCases } from "./lifetime.ts";
import { styleCases } from "./styles.ts";
import { tailCallCases } from "./tail-calls.ts";
import { textCases } from "./text.ts";
import { unwindingCases } from "./unwinding.ts";
import { whoFreesCases } from "./who-frees.ts";

export const practicesSuite: Suite = {
  name: "practices",
  cases: () => [
    ...textCases,
    ...bufferCases,
    ...whoFreesCases,
    ...dataCases,
    ...errorCases,
    ...lifetimeCases,
    ...functionPointerCases,
    ...styleCases,
    ...unwindingCases,
    ...tailCallCases,
  ],
};
