// Builds the libraries of conformance/stand-ins/, which make Linux pass for what it is not.
import { createHash } from "node:crypto";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { buildSharedLibrary, type Compiler } from "@offsetof/toolchain";
import { cachedFolder, type Workshop } from "./downloads.ts";

/** The path of a file in conformance/stand-ins/. */
export const standIn = (name: string, { root }: Workshop): string => join(root, "conformance", "stand-ins", name);

/** A library to build: its file's name, its sources' paths, and further arguments for the compiler. */
export interface StandInLibrary {
  readonly file: string;
  readonly sources: readonly string[];
  readonly flags?: readonly string[];
}

/** Builds a library, again whenever its sources change, and gives the folder that holds it. */
export function buildStandIn(
  { file, sources, flags = [] }: StandInLibrary,
  compiler: Compiler,
  workshop: Workshop,
): string {
  const hash = createHash("sha256").update(JSON.stringify([compiler, flags]));
  for (const source of sources) hash.update(readFileSync(source));
  return cachedFolder(join(workshop.cache, "stand-ins", `${file}-${hash.digest("hex").slice(0, 12)}`), (draft) => {
    buildSharedLibrary(compiler, { sources, flags: [`-Wl,-soname,${file}`, ...flags], output: join(draft, file) });
  });
}
