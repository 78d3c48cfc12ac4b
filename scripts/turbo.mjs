// Runs turborepo tasks, with the same settings on every platform.
import { spawnSync } from "node:child_process";
import { createRequire } from "node:module";

const turbo = createRequire(import.meta.url).resolve("turbo/bin/turbo");
const env = { ...process.env, TURBO_TELEMETRY_DISABLED: "1", TURBO_NO_UPDATE_NOTIFIER: "1" };
const { status } = spawnSync(process.execPath, [turbo, "run", ...process.argv.slice(2)], { stdio: "inherit", env });
process.exit(status ?? 1);
