import type { Suite } from "../../case.ts";
import { noCopyCases } from "./no-copies.ts";
import { typedPointerCases } from "./typed.ts";

export const pointersSuite: Suite = { name: "pointers", cases: () => [...typedPointerCases, ...noCopyCases] };
