// The functions of native/src/threads.c.
import { c } from "@offsetof/layout-core";

export const Event = c.struct("Event", { index: c.int, weight: c.double, label: c.string });
export const Listener = c.fn({ args: [Event], returns: c.int });

/** A count for a job that goes on until it is stopped. */
export const FOREVER = -1;

export const jobs = {
  job_start: { args: [Listener, c.int], returns: c.address },
  job_start_from: { args: [c.ptr(Listener), c.int], returns: c.address },
  job_join: { args: [c.address], returns: c.int, async: true },
  job_run: { args: [Listener, c.int], returns: c.int, async: true },
  job_run_blocking: { symbol: "job_run", args: [Listener, c.int], returns: c.int },
  job_stop: { args: [c.address], returns: c.int },
  job_stop_at_exit: { args: [c.address] },
  gate_set: { args: [c.int] },
  gate_pass: {
    args: [c.int, c.string, c.inout(c.array(c.i32, { arg: 3 })), c.int],
    returns: c.int,
    errno: true,
    async: true,
  },
} as const;
