import { type Target, targetOf } from "@offsetof/layout-core/targets";

/** What to try when a header does not compile, as lines to follow the compiler's message. */
export function adviceFor(message: string, target: Target): string[] {
  if (/file not found|No such file/.test(message)) {
    const flags = "Give the header's path, its folder with -I, or its package with --pkg-config.";
    if (target.compiler === "msvc" && /'(?:std\w+|string|windows)\.h' file not found/.test(message))
      return ["That header comes with Visual Studio. To use MinGW-w64's, add --target x86_64-windows-gnu."];
    if (target === targetOf()) return [flags];
    return [`${flags} For ${target.name}, the C library's headers must be that target's own.`];
  }
  return /unknown type name/.test(message)
    ? ["If it needs another header before it, name that: --include stdio.h."]
    : [];
}
