#!/usr/bin/env node
import { parseArgs } from "node:util";
import manifest from "../../../package.json" with { type: "json" };
import type { Command, ExitStatus } from "./command.ts";
import { commands } from "./commands/index.ts";
import { helpFor, overview } from "./help.ts";
import { progress } from "./terminal.ts";

function print(text: string): ExitStatus {
  console.log(text);
  return 0;
}

function checkOperands({ name, operands }: Command, given: readonly string[]): void {
  const missing = operands.filter((operand) => !operand.startsWith("["))[given.length];
  const extra = operands.at(-1)?.includes("...") ? undefined : given[operands.length];
  const problem = missing ? `${missing} is missing` : extra !== undefined && `${JSON.stringify(extra)} is not expected`;
  if (problem) throw new Error(`${problem}: see "offsetof ${name} --help"`);
}

async function main([name, ...args]: string[]): Promise<ExitStatus> {
  if (name === "--version" || name === "-v") return print(manifest.version);
  if (name === "--help" || name === "-h" || name === "help") return print(overview(commands));
  const chosen = commands.find((command) => command.name === name);
  if (!chosen)
    throw new Error(`${name ? `unknown command ${JSON.stringify(name)}` : "no command"}\n\n${overview(commands)}`);

  const options = Object.entries(chosen.flags).map(([flag, { value, short, multiple = false }]) => [
    flag,
    { type: value ? "string" : "boolean", multiple, ...(short && { short }) },
  ]);
  const { values, positionals } = parseArgs({
    args,
    allowPositionals: true,
    options: { ...Object.fromEntries(options), help: { type: "boolean", short: "h" } },
  });
  const flags = values as Record<string, boolean>;
  if (flags.help) return print(helpFor(chosen));
  checkOperands(chosen, positionals);
  return chosen.run(positionals, flags);
}

// A reader such as `head` may close the pipe early. The command still finishes, and its status stands.
process.stdout.on("error", (error: NodeJS.ErrnoException) => {
  if (error.code !== "EPIPE") throw error;
});

try {
  process.exitCode = await main(process.argv.slice(2));
} catch (error) {
  progress("");
  console.error(`offsetof: ${error instanceof Error ? error.message : error}`);
  process.exitCode = 2;
}
