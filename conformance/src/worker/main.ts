// The worker program: dist/conformance-worker.mjs.
import { start } from "./start.ts";

start(async () => (await import("../suites/index.ts")).suites);
