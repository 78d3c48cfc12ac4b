// Runs a command as a program: its arguments parsed, its errors printed, and its status set.
import { parseArgs } from "node:util";
import type { Command, ExitStatus } from "./command.ts";
import { helpFor } from "./help.ts";
import { progress } from "./terminal.ts";

/** Prints a text that is the whole answer. */
export function print(text: string): ExitStatus {
  console.log(text);
  return 0;
}

function checkOperands({ operands }: Command, given: readonly string[], typed: string): void {
  const missing = operands.filter((operand) => !operand.startsWith("["))[given.length];
  const extra = operands.at(-1)?.includes("...") ? undefined : given[operands.length];
  const problem = missing ? `${missing} is missing` : extra !== undefined && `${JSON.stringify(extra)} is not expected`;
  if (problem) throw new Error(`${problem}: see "${typed} --help"`);
}

/** Parses a command's arguments and runs it. `typed` is what the user types before them. */
export async function invoke(chosen: Command, given: string[], typed = `offsetof ${chosen.name}`): Promise<ExitStatus> {
  // parseArgs takes no value that starts with a dash, unless it is joined to its flag.
  const args = given.flatMap((word, at) =>
    given[at - 1] === "--cflags" ? `--cflags=${word}` : word === "--cflags" && at + 1 < given.length ? [] : word,
  );
  const options = Object.entries(chosen.flags).map(([flag, { value, short, multiple = false }]) => [
    flag,
    { type: value ? "string" : "boolean", multiple, ...(short && { short }) },
  ]);
  const known = { ...Object.fromEntries(options), help: { type: "boolean", short: "h" } };
  for (const token of parseArgs({ args, options: known, strict: false, tokens: true }).tokens) {
    if (token.kind !== "option" || Object.hasOwn(known, token.name)) continue;
    throw new Error(`unknown flag ${token.rawName}: the flags are --${Object.keys(known).join(", --")}`);
  }
  const { values, positionals } = parseArgs({ args, options: known, allowPositionals: true });
  const flags = values as Record<string, boolean>;
  if (flags.help) return print(helpFor(chosen, typed));
  checkOperands(chosen, positionals, typed);
  return chosen.run(positionals, flags);
}

/** Runs `main` on the process's arguments. What it throws is printed, and is status 2. */
export async function runProgram(main: (args: string[]) => Promise<ExitStatus>): Promise<void> {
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
}
