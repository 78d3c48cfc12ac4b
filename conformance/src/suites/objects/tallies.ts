// The interfaces and functions of native/src/vtables.c.
import { c } from "@offsetof/layout-core";
import type { CaseContext } from "../../case.ts";
import { bind } from "../binding.ts";

const Extent = c.struct("Extent", { width: c.i32, height: c.i32 });

export function tallies(context: CaseContext) {
  const { comInterface, IUnknown } = context.win32;
  const ITally = comInterface("ITally", "00007A11-0000-0000-0000-000000000001", IUnknown, {
    Add: { args: [c.ptr(c.array(c.i32, { arg: 1 })), c.u32] },
    Total: { args: [c.result(c.i32)] },
    Clone: () => ({ args: [c.result(c.owned(ITally))] }) as const,
  });
  const IShapedTally = comInterface("IShapedTally", "{00007a11-0000-0000-0000-000000000002}", ITally, {
    Scaled: { args: [c.double], returns: Extent },
  });
  const functions = bind(context, {
    tally_new: { args: [c.int], returns: c.owned(ITally) },
    tally_references: { args: [ITally], returns: c.u32 },
    tally_add: { args: [ITally, c.i32, c.i32], returns: c.i32 },
    addElsewhere: { symbol: "tally_add", args: [ITally, c.i32, c.i32], returns: c.i32, async: true },
    tally_total_of_clone: { args: [ITally], returns: c.i32 },
    tally_measure: { args: [IUnknown, c.double], returns: c.i32 },
    tally_keep: { args: [ITally], returns: c.i32 },
  });
  return { ITally, IShapedTally, ...functions };
}
