import type { LaneReport } from "@offsetof/conformance/report/model";
import { type Command, command } from "../command.ts";
import { headerFlags, headerOptions } from "../header-flags.ts";
import { reportFlags, reporting } from "../reporting.ts";
import { progress } from "../terminal.ts";

export const verify: Command = command({
  name: "verify",
  summary: "Have the C compiler check a module's types, constants and functions against a header",
  operands: ["MODULE"],
  flags: {
    header: { value: "H", multiple: true, help: "The header: a file, or a name such as sys/stat.h (required)" },
    ...headerFlags,
    target: { value: "T", multiple: true, help: "Compile for these targets; nothing is run (default: this machine)" },
    cc: { value: "COMMAND", help: "The C compiler (default: CC, then the target's own)" },
    ...reportFlags,
  },
  example: "offsetof verify sdl.ts --header SDL.h --pkg-config sdl2",
  async run([file = ""], flags) {
    if (!flags.header) throw new Error('--header is missing: see "offsetof verify --help"');
    const options = { ...headerOptions(flags.header, flags), cc: flags.cc };
    const { createReport } = await import("@offsetof/conformance/report/model");
    const { checkModule } = await import("@offsetof/toolchain/verify/check");
    const { illustrated } = await import("../verify/illustrated.ts");
    const { selectTargets } = await import("../layout/select.ts");
    const { loadModule } = await import("../load-module.ts");
    const targets = flags.target ? selectTargets(flags.target) : [undefined];

    return reporting(flags, async () => {
      progress(`loading ${file}`);
      const module = await loadModule(file);
      const lanes = targets.map((target): LaneReport => {
        const verification = checkModule(module, { ...options, target }, progress);
        const results = verification.results.map((it) => illustrated(it, module, verification.target));
        return { name: verification.target, ...verification, results };
      });
      return createReport("offsetof verify", lanes);
    });
  },
});
