// The worker program: dist/conformance-worker.mjs.
import { start } from "./start.ts";

start(async () => {
  const [{ suites }, { soakSuite }] = [await import("../suites/index.ts"), await import("../soak/suite.ts")];
  return [...suites, soakSuite];
});
