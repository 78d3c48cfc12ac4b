import type { Suite } from "../../case.ts";
import { comCases } from "./com.ts";
import { shellCases } from "./shell.ts";
import { tableCases } from "./tables.ts";

export const objectsSuite: Suite = { name: "objects", cases: () => [...comCases, ...shellCases, ...tableCases] };
