// The `check` of an imported function, from what its rule in `errors` says.
import { c } from "@offsetof/layout-core";
import type { Addressed } from "@offsetof/layout-core/types/infer";
import type { Callable } from "../../calls/c-function.ts";
import type { CheckedCall } from "../../signatures/signature.ts";
import { read } from "../memory.ts";
import { stringAt } from "../pointers.ts";

/** How a function's status tells of failure, and where the words for it are. */
export interface Failure {
  readonly when: "negative" | "positive" | "nonzero" | "zero" | "null" | "nonnull";
  /** Statuses that are no failure. */
  readonly allowed?: readonly number[];
  readonly message?:
    | "errno"
    | {
        /** One of the library's own functions. */
        readonly callee: string;
        /** What it takes: nothing, the status, the status with a buffer and its size, or a handle of the failed call. */
        readonly takes: "nothing" | "status" | "buffer" | "handle";
        /** The member of its result that holds the text. */
        readonly member?: string;
      };
  /** For a status that points to an error: the offsets of its text, or of a pointer to that, and of its code. */
  readonly members?: { readonly textAt?: number; readonly pointerAt?: number; readonly codeAt?: number };
  /** The members of the function's own record. A `callee` that is written `record.member` is one of these. */
  readonly table?: object;
  /** Which of the call's arguments is that handle. */
  readonly handleAt?: number;
}

export type Check = (status: unknown, call: CheckedCall, args: readonly unknown[]) => void;

const failureTests: Record<Failure["when"], (status: unknown) => boolean> = {
  negative: (status) => (status as number) < 0,
  positive: (status) => (status as number) > 0,
  nonnull: (status) => status !== null,
  nonzero: (status) => Number(status) !== 0,
  zero: (status) => !status,
  null: (status) => status === null,
};

const bufferSize = 1024;

function wordsFor(
  { message, table }: Failure,
  status: unknown,
  handle: unknown,
  own: (name: string) => Callable,
): unknown {
  if (typeof message !== "object" || (message.takes === "handle" && !handle)) return undefined;
  const buffer = { value: "" };
  const args = { nothing: [], status: [status], buffer: [status, buffer, bufferSize], handle: [handle] };
  const [, member] = message.callee.split(".");
  const result = (table && member ? (Reflect.get(table, member) as Callable) : own(message.callee))(
    ...args[message.takes],
  );
  if (message.takes === "buffer") return buffer.value;
  return message.member === undefined ? result : (result as Record<string, unknown> | null)?.[message.member];
}

/** The members of an error that a status points to. */
function contentsOf({ address }: Addressed, { members = {} }: Failure): { text?: string | null; code?: number } {
  const { textAt, pointerAt, codeAt } = members;
  return {
    ...(textAt !== undefined && { text: stringAt(address + BigInt(textAt)) }),
    ...(pointerAt !== undefined && { text: read(c.string, address + BigInt(pointerAt)) }),
    ...(codeAt !== undefined && { code: read(c.int, address + BigInt(codeAt)) }),
  };
}

/** `own` gives one of the library's own functions. */
export function checkOf(failure: Failure, own: (name: string) => Callable): Check {
  const { when, allowed = [], message, handleAt } = failure;
  const fails = failureTests[when];
  const hasCode = when === "negative" || when === "positive" || when === "nonzero";
  const raise = (status: unknown, call: CheckedCall, handle?: unknown): void => {
    const inside = when === "nonnull" ? contentsOf(status as Addressed, failure) : undefined;
    const code = inside ? inside.code : hasCode ? Number(status) : status;
    if (allowed.includes(code as number)) return;
    const words = (wordsFor(failure, inside ? status : code, handle, own) as string | null | undefined) ?? inside?.text;
    const outcome =
      message === "errno" ? ` with errno ${call.error}` : hasCode || inside?.code !== undefined ? ` with ${code}` : "";
    const error = new Error(`${call.name} failed${outcome}${words ? `: ${words.trimEnd()}` : ""}`);
    throw Object.assign(error, { code: message === "errno" ? call.error : code });
  };
  // A call gathers its arguments only for a check that declares them.
  if (handleAt === undefined) return (status, call) => (fails(status) ? raise(status, call) : undefined);
  return (status, call, args) => (fails(status) ? raise(status, call, args[handleAt]) : undefined);
}
