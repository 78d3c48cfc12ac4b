import { spawnSync } from "node:child_process";

/** The compiler flags of installed packages, from `pkg-config` or the program that `PKG_CONFIG` names. */
export function pkgConfigFlags(names: readonly string[], wanted: readonly string[] = ["--cflags"]): string[] {
  if (names.length === 0) return [];
  const command = process.env.PKG_CONFIG || "pkg-config";
  const { error, status, stdout, stderr } = spawnSync(command, [...wanted, "--", ...names], { encoding: "utf8" });
  if (error) throw new Error(`cannot run ${command} (${error.message}): install it, or give the folders with -I`);
  if (status !== 0) throw new Error(`${command} failed for ${names.join(", ")}:\n${stderr.trim()}`);
  // It escapes for a shell, byte by byte.
  return (stdout.match(/(?:\\.|\S)+/gs) ?? []).map((word) => word.replace(/\\(.)/gs, "$1"));
}
