// Misuse is an error that names the function and the path, and leaves nothing behind.
import type { Suite } from "../../case.ts";
import { countCases } from "./counts.ts";
import { keepingCases } from "./keeping.ts";
import { leftOutCases } from "./left-out.ts";
import { limitCases } from "./limits.ts";
import { loadingCases } from "./loading.ts";
import { misuseCases } from "./misuse.ts";
import { roomCases } from "./room.ts";
import { valueCases } from "./values.ts";

export const safetySuite: Suite = {
  name: "safety",
  cases: () => [
    ...misuseCases,
    ...countCases,
    ...leftOutCases,
    ...valueCases,
    ...roomCases,
    ...keepingCases,
    ...loadingCases,
    ...limitCases,
  ],
};
