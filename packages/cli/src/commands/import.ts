import { type Command, command } from "../command.ts";
import { libclangFlags } from "../header-flags.ts";
import { forceFlag } from "../outputs.ts";

export const importCommand: Command = command({
  name: "import",
  summary: "Write a module with the types, constants, functions and macros of C headers",
  operands: ["[HEADER...]"],
  flags: {
    output: { short: "o", value: "FILE", help: "Write it to FILE; .js or .mjs gives JavaScript (default: print it)" },
    library: {
      value: "NAME",
      multiple: true,
      help: "The library, such as z or ./libz.so. Functions are then exports.",
    },
    win32: {
      value: "NAMES",
      multiple: true,
      help: "Take these from Win32's metadata, with no header: CreateFileW,WM_*",
    },
    metadata: { value: "DIR", help: "A checkout of win32json for --win32 (default: git fetches it once)" },
    typed: { help: "Changes nothing: pointers always have types" },
    config: { value: "FILE", help: "Read headers and rules from FILE (default, with no header: offsetof.config.ts)" },
    only: { value: "GLOB", multiple: true, help: "Take these names, from included headers too, with what they need" },
    from: { value: "GLOB", multiple: true, help: "Take what these included files declare, such as 'libavutil/*'" },
    exclude: { value: "GLOB", multiple: true, help: "Leave out these names" },
    shim: { value: "FILE.c", help: "Also write C wrappers for inline functions, whose table is `inlines`" },
    ...forceFlag,
    ...libclangFlags,
    target: { value: "T", multiple: true, help: "Make one module for these targets (default: this machine)" },
  },
  example: "offsetof import SDL.h --pkg-config sdl2 --library SDL2 -o sdl.ts",
  async run(headers, flags) {
    const { loadClang } = await import("@offsetof/bindgen");
    const { findConfig, loadConfigs } = await import("../import/config.ts");
    const { checkDestinations } = await import("../import/output.ts");
    const { jobOf, runJobs } = await import("../import/run.ts");
    const hasSource = headers.length > 0 || flags.win32 !== undefined;
    const file = flags.config ?? (hasSource ? undefined : findConfig());
    if (file === undefined && !hasSource)
      throw new Error('HEADER is missing, and there is no offsetof.config.ts here: see "offsetof import --help"');
    const configs = file === undefined ? [undefined] : await loadConfigs(file);
    const jobs = configs.map((config) => jobOf(headers, flags, config));
    checkDestinations(jobs, file, flags.force);
    runJobs(jobs.some(({ win32 }) => win32.length === 0) ? await loadClang(flags.libclang) : undefined, jobs);
    return 0;
  },
});
