import { spawnSync } from "node:child_process";
import { split } from "shlex";

/** The compiler flags of installed packages, from `pkg-config` or the program that `PKG_CONFIG` names. */
export function pkgConfigFlags(names: readonly string[], wanted: readonly string[] = ["--cflags"]): string[] {
  if (names.length === 0) return [];
  const command = process.env.PKG_CONFIG || "pkg-config";
  const { error, status, stdout, stderr } = spawnSync(command, [...wanted, "--", ...names]);
  if (error) throw new Error(`cannot run ${command} (${error.message}): install it, or give the folders with -I`);
  if (status !== 0) throw new Error(`${command} failed for ${names.join(", ")}:\n${String(stderr).trim()}`);
  // It escapes for a shell byte by byte, so a word is UTF-8 only once its backslashes are gone.
  return split(stdout.toString("latin1")).map((word) => Buffer.from(word, "latin1").toString());
}
