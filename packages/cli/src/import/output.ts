// Writing the module. An existing file is replaced whole, or stays as it was.
import { chmodSync, mkdirSync, readFileSync, realpathSync, renameSync, rmSync, statSync, writeFileSync } from "node:fs";
import { dirname } from "node:path";

/** Refuses, before the work, a name that cannot be meant. */
export function checkOutput(file: string): void {
  const refuse = (reason: string): never => {
    throw new Error(`cannot write the module to ${JSON.stringify(file)}: ${reason}`);
  };
  if (file === "" || statSync(file, { throwIfNoEntry: false })?.isDirectory()) refuse("name a file");
  if (/\.(?:[ch]|cjs)$/i.test(file)) refuse("its name should end in .ts, .mts, .js or .mjs");
}

/** A shim is C among the user's own, so a file that the command did not write is not replaced. */
export function checkShim(file: string): void {
  const existing = statSync(file, { throwIfNoEntry: false });
  const isForeign =
    existing?.isFile() && existing.size > 0 && !readFileSync(file, "utf8").includes('"offsetof import"');
  const problem = isForeign ? 'it exists, and "offsetof import" did not write it' : "name a file that ends in .c";
  if (isForeign || existing?.isDirectory() || !/\.c$/i.test(file))
    throw new Error(`cannot write the shim to ${JSON.stringify(file)}: ${problem}`);
}

export function replaceFile(file: string, text: string): void {
  const existing = statSync(file, { throwIfNoEntry: false });
  // A device or a pipe must not be replaced.
  if (existing && !existing.isFile()) {
    writeFileSync(file, text);
    return;
  }
  const path = existing ? realpathSync(file) : file;
  const isForeign = existing?.size && readFileSync(path, "utf8").split(" for ", 1)[0] !== text.split(" for ", 1)[0];
  const draft = `${path}.${process.pid}.tmp`;
  try {
    mkdirSync(dirname(path), { recursive: true });
    writeFileSync(draft, text);
    if (existing) chmodSync(draft, existing.mode);
    renameSync(draft, path);
    if (isForeign) console.error(`Replaced ${JSON.stringify(file)}, which "offsetof import" had not written.`);
  } catch (error) {
    rmSync(draft, { force: true });
    throw new Error(`cannot write to ${JSON.stringify(file)}: ${(error as Error).message}`);
  }
}
