// Writing the module and the shim. An existing file is replaced whole, or stays as it was.
import { chmodSync, lstatSync, mkdirSync, realpathSync, renameSync, rmSync, statSync, writeFileSync } from "node:fs";
import { dirname } from "node:path";
import { type HeaderOptions, headerFiles } from "@offsetof/toolchain/headers/stage";
import { atOutput, checkOutputs, type Output } from "../outputs.ts";

const signature = /^\/\/ Written by "offsetof import"/;

interface Destinations {
  readonly output?: string | undefined;
  readonly shim?: string | undefined;
}

function outputsOf({ output, shim }: Destinations): Output[] {
  if (output !== undefined && /\.(?:[ch]|cjs)$/i.test(output))
    throw new Error(
      `cannot write the module to ${JSON.stringify(output)}: its name should end in .ts, .mts, .js or .mjs`,
    );
  if (shim !== undefined && !/\.c$/i.test(shim))
    throw new Error(`cannot write the shim to ${JSON.stringify(shim)}: name a file that ends in .c`);
  return [
    ...(output === undefined ? [] : [{ file: output, label: "the module", signature }]),
    ...(shim === undefined ? [] : [{ file: shim, label: "the shim", signature }]),
  ];
}

/** Refuses, before the work, a name that cannot be meant and a file that may not be replaced. */
export function checkDestinations(
  jobs: readonly (Destinations & HeaderOptions)[],
  configFile: string | undefined,
  force: boolean | undefined,
): void {
  if (jobs.filter(({ output }) => output === undefined).length > 1)
    throw new Error("two configurations write to standard output: give each its own output");
  checkOutputs(
    jobs.flatMap(outputsOf),
    [...jobs.filter(({ header }) => header.length > 0).flatMap(headerFiles), ...(configFile ? [configFile] : [])],
    force,
  );
}

export function replaceFile(file: string, text: string): void {
  atOutput({ file, label: "import" }, (place) => {
    const existing = statSync(place, { throwIfNoEntry: false });
    // A device, a pipe and a link to a file yet to be made are written through, and stay what they are.
    if (!existing?.isFile() && lstatSync(place, { throwIfNoEntry: false })) return writeFileSync(place, text);
    const path = existing ? realpathSync(place) : place;
    const draft = `${path}.${process.pid}.tmp`;
    mkdirSync(dirname(path), { recursive: true });
    try {
      writeFileSync(draft, text);
      if (existing) chmodSync(draft, existing.mode);
      renameSync(draft, path);
    } finally {
      rmSync(draft, { force: true });
    }
  });
}
