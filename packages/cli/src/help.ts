import type { Command } from "./command.ts";

const exitStatus = "Exit status: 0 all agree, 1 a mismatch, 2 could not run.";

function columns(rows: readonly (readonly [string, string])[]): string {
  const width = Math.max(...rows.map(([left]) => left.length));
  return rows.map(([left, right]) => `  ${left.padEnd(width)}  ${right}`).join("\n");
}

export function overview(commands: readonly Command[]): string {
  return [
    "Usage: offsetof COMMAND [flags]",
    `Commands:\n${columns(commands.map(({ name, summary }) => [name, summary]))}`,
    "Example:\n  offsetof layout --help",
    exitStatus,
  ].join("\n\n");
}

export function helpFor({ name, summary, operands, flags, example }: Command, typed = `offsetof ${name}`): string {
  const rows = Object.entries(flags).map(([flag, { short, value, help }]): [string, string] => [
    `${short ? `-${short}, ` : "    "}--${flag}${value ? ` ${value}` : ""}`,
    help,
  ]);
  return [
    `Usage: ${[typed, ...operands].join(" ")} [flags]`,
    summary,
    `Flags:\n${columns([...rows, ["-h, --help", "Show this help"]])}`,
    `Example:\n  ${example}`,
    exitStatus,
  ].join("\n\n");
}
