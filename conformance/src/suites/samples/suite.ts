// The thirteen samples of .NET's guide "Marshaling Classes, Structures, and Unions", as calls.
import type { Suite } from "../../case.ts";
import { ownershipSamples } from "./ownership.ts";
import { systemSamples } from "./system.ts";
import { valueSamples } from "./values.ts";

const byNumber = [...systemSamples, ...valueSamples, ...ownershipSamples].sort(
  (left, right) => Number.parseInt(left.name, 10) - Number.parseInt(right.name, 10),
);

export const samplesSuite: Suite = { name: "samples", portable: true, cases: () => byNumber };
