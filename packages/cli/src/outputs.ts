// The rule for every file that the command writes: it replaces only its own files, and never one of its inputs.
import { closeSync, openSync, readSync, realpathSync, statSync } from "node:fs";
import { createRequire } from "node:module";
import { basename, dirname, join, resolve } from "node:path";

export const forceFlag = {
  force: { help: "Replace a file that offsetof did not write, unless it is an input" },
} as const;

export interface Output {
  readonly file: string;
  /** How messages name it, such as "--json" or "the shim". */
  readonly label: string;
  /** Matches the start of every file of this kind that any release has written. */
  readonly signature: RegExp;
}

/** Equal for all spellings of one file and all links to it, also before the file exists. */
function identityOf(path: string): string {
  try {
    const { dev, ino } = statSync(path, { bigint: true });
    // Some network drives give every file the number 0.
    return ino ? `${dev}:${ino}` : realpathSync.native(path);
  } catch {
    return dirname(path) === path ? path : join(identityOf(dirname(path)), basename(path));
  }
}

function startOf(path: string): string {
  const [start, file] = [new Uint8Array(2 ** 16), openSync(path, "r")];
  try {
    return new TextDecoder().decode(start.subarray(0, readSync(file, start)));
  } finally {
    closeSync(file);
  }
}

function checkReplaceable(path: string, signature: RegExp, force: boolean): void {
  const existing = statSync(path, { throwIfNoEntry: false });
  if (existing?.isDirectory()) throw new Error("it is a folder");
  // An empty file, a device and a pipe have nothing to lose.
  if (!existing?.isFile() || existing.size === 0) return;
  // Only the compiler knows which of the system's headers are inputs.
  if (/\.h$/i.test(realpathSync(path))) throw new Error("it is a header, which may be an input");
  if (!force && !signature.test(startOf(path)))
    throw new Error("it exists, and offsetof did not write it as this output: name another file, or add --force");
}

/** Runs `act` on an output's absolute path, and names the output in any error. */
export function atOutput({ file, label }: Pick<Output, "file" | "label">, act: (path: string) => void): void {
  try {
    act(resolve(file));
  } catch (error) {
    throw new Error(`${label}: cannot write ${JSON.stringify(file)}: ${(error as Error).message}`);
  }
}

/** Throws if an output would replace an input, another output or, without `force`, a file that is not ours. */
export function checkOutputs(outputs: readonly Output[], inputs: readonly string[], force = false): void {
  // What the user's modules and configurations have imported is an input too.
  const imported = Object.keys(createRequire(import.meta.url).cache);
  const taken = new Map([...imported, ...inputs].map((file) => [identityOf(file), `it is the input ${file}`]));
  for (const output of outputs) {
    atOutput(output, (path) => {
      const identity = identityOf(path);
      if (taken.has(identity)) throw new Error(taken.get(identity));
      taken.set(identity, `${output.label} goes there too`);
      checkReplaceable(path, output.signature, force);
    });
  }
}
