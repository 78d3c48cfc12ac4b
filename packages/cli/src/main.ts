#!/usr/bin/env node
import manifest from "../../../package.json" with { type: "json" };
import type { ExitStatus } from "./command.ts";
import { commands } from "./commands/index.ts";
import { overview } from "./help.ts";
import { invoke, print, runProgram } from "./invoke.ts";

async function main([name, ...args]: string[]): Promise<ExitStatus> {
  if (name === "--version" || name === "-v") return print(manifest.version);
  if (name === "--help" || name === "-h" || name === "help") return print(overview(commands));
  const chosen = commands.find((command) => command.name === name);
  if (!chosen)
    throw new Error(`${name ? `unknown command ${JSON.stringify(name)}` : "no command"}\n\n${overview(commands)}`);

  return invoke(chosen, args);
}

await runProgram(main);

// A user's module may have left a timer or a socket open. This runs only if something does keep the process alive.
setTimeout(() => process.stdout.write("", () => process.stderr.write("", () => process.exit())), 100).unref();
