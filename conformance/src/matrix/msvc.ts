// The simulated MSVC, for Wine: its ABI is the default on Windows, and MinGW's lanes do not execute the code for it.
import { targetOf } from "@offsetof/layout-core/targets";
import type { Compiler } from "@offsetof/toolchain/compilers";
import type { Lane } from "../lane.ts";
import type { Workshop } from "./downloads.ts";
import { standIn } from "./stand-ins.ts";

/** What differs from the lane that builds with `mingw`. */
export function simulatedMsvc(
  clang: Compiler,
  mingw: Compiler,
  workshop: Workshop,
): Pick<Lane, "compiler" | "simulated"> {
  return {
    compiler: {
      command: process.execPath,
      args: [standIn("cl.ts", workshop), clang.command, mingw.command],
      family: "msvc",
      version: `by clang ${clang.version}`,
      target: targetOf("x86_64-windows-msvc"),
    },
    simulated: "MSVC, by clang-cl with MinGW's headers, under Wine",
  };
}
