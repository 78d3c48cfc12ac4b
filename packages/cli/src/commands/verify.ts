import type { LaneReport } from "@offsetof/conformance/report/model";
import { type Command, command } from "../command.ts";
import { headerFlags } from "../header-flags.ts";
import { reportFlags, reporting } from "../reporting.ts";
import { progress } from "../terminal.ts";

export const verify: Command = command({
  name: "verify",
  summary: "Have the C compiler check a module's types, constants and functions against a header",
  operands: ["[MODULE]"],
  flags: {
    header: { value: "H", multiple: true, help: "The header: a file, or a name such as sys/stat.h" },
    config: { value: "FILE", help: "Check what FILE imports (default, with no module: offsetof.config.ts)" },
    ...headerFlags,
    target: {
      value: "T",
      multiple: true,
      help: "Compile for these targets; nothing is run (default: the module's, or this machine)",
    },
    cc: { value: "COMMAND", help: "The C compiler (default: CC, then the target's own)" },
    ...reportFlags,
  },
  example: "offsetof verify sdl.ts --header SDL.h --pkg-config sdl2",
  async run([file], flags) {
    const { inputsOf, subjectsOf } = await import("../verify/subjects.ts");
    const subjects = await subjectsOf(file, flags);
    const { createReport } = await import("@offsetof/conformance/report/model");
    const { checkModule } = await import("@offsetof/toolchain/verify/check");
    const { severalTargetsOf } = await import("@offsetof/toolchain/verify/imported");
    const { illustrated } = await import("../verify/illustrated.ts");
    const { selectTargets } = await import("../layout/select.ts");
    const { loadModule } = await import("../load-module.ts");
    const given = flags.target && selectTargets(flags.target);

    return reporting(flags, subjects.flatMap(inputsOf), async () => {
      const lanes: LaneReport[] = [];
      for (const { file, options, targets: own } of subjects) {
        progress(`loading ${file}`);
        const module = await loadModule(file);
        for (const target of given ?? severalTargetsOf(module) ?? own ?? [undefined]) {
          const verification = checkModule(module, { ...options, cc: flags.cc, target }, progress);
          const results = verification.results.map((it) => illustrated(it, module, verification.target));
          const name = subjects.length > 1 ? `${file} on ${verification.target}` : verification.target;
          lanes.push({ name, ...verification, results });
        }
      }
      return createReport("offsetof verify", lanes);
    });
  },
});
