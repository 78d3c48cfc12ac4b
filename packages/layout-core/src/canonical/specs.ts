import { interopSpecs } from "./interop.ts";
import { numberSpecs } from "./numbers.ts";
import { placementSpecs } from "./placement.ts";
import type { Spec } from "./spec.ts";
import { windowsSpecs } from "./windows.ts";

/** Every canonical spec. */
export const specs: readonly Spec[] = [...interopSpecs, ...windowsSpecs, ...numberSpecs, ...placementSpecs];
