// The oldest runtimes that work. An older one would fail later, in ways that say nothing of the cause.

/** Bun 1.3.0 misreads a small number that is passed as a pointer, and crashes when a worker with a callback is ended. */
export const leastVersions = { bun: "1.3.14", deno: "2.7.14", node: "20.0.0" } as const;

/** Before this, Bun had no FFI there. */
const LEAST_BUN_ON_WINDOWS_ARM = "1.4.0";

const titles = { bun: "Bun", deno: "Deno", node: "Node" };

/** Whether one version, such as "1.2.3" or "1.3.0-canary.1", is below another. */
export function isOlder(version: string, than: string): boolean {
  const parts = version.split(".");
  for (const [index, least] of than.split(".").entries()) {
    const difference = Number.parseInt(parts[index] ?? "0", 10) - Number(least);
    if (difference !== 0) return difference < 0;
  }
  return false;
}

export function expectSupportedRuntime(): void {
  // Bun and Deno also report a version of Node.
  const runtime = process.versions.bun ? "bun" : process.versions.deno ? "deno" : "node";
  const version = process.versions[runtime] ?? "";
  const isBunOnWindowsArm = runtime === "bun" && process.platform === "win32" && process.arch === "arm64";
  const least = isBunOnWindowsArm ? LEAST_BUN_ON_WINDOWS_ARM : leastVersions[runtime];
  if (!isOlder(version, least)) return;
  const host = process.versions.electron ? `, in Electron ${process.versions.electron}` : "";
  throw new Error(
    `offsetof needs ${titles[runtime]} ${least} or later${isBunOnWindowsArm ? " on Windows arm64" : ""}, and this is ${titles[runtime]} ${version}${host}`,
  );
}
