// The worker program of the simulated macOS. Worker threads start here too.
import { createRequire } from "node:module";

// koffi chooses its native module by the platform, so it is loaded while that is still true.
if (!process.versions.bun) {
  createRequire(import.meta.url)("koffi");
  await import("koffi");
}
Object.defineProperty(process, "platform", { value: "darwin" });
await import("../../dist/conformance-worker.mjs");
