/** One flag of a command. A flag with a `value` (its name in the help) takes one. */
export interface Flag {
  readonly help: string;
  readonly value?: string;
  readonly short?: string;
  readonly multiple?: boolean;
}

type FlagValue<F extends Flag> = F extends { readonly value: string }
  ? F extends { readonly multiple: true }
    ? string[]
    : string
  : boolean;

/** 0: all agree. 1: a mismatch. A command that cannot run throws, and that is status 2. */
export type ExitStatus = 0 | 1 | 2;

/** A command as data, so that its help, its parser and the snapshot of its flags have one source. */
export interface Command<Flags extends Record<string, Flag> = Record<string, Flag>> {
  readonly name: string;
  readonly summary: string;
  /** As the help shows them: `FILE` is required, `[TYPE]` is optional, and `REPORT...` is one or more. */
  readonly operands: readonly string[];
  readonly flags: Flags;
  readonly example: string;
  /** Imports what it needs when it runs, so that one command does not load another's dependencies. */
  run(operands: string[], flags: { [Name in keyof Flags]?: FlagValue<Flags[Name]> }): Promise<ExitStatus>;
}

export function command<const Flags extends Record<string, Flag>>(definition: Command<Flags>): Command {
  return definition as unknown as Command;
}
