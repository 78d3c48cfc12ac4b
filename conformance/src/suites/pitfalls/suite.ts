// The kinds of fault that people report against JavaScript FFI libraries, each with its right value.
import type { Suite } from "../../case.ts";
import { pointerCases } from "./pointers.ts";
import { shapeCases } from "./shapes.ts";

export const pitfallsSuite: Suite = { name: "pitfalls", cases: () => [...shapeCases, ...pointerCases] };
