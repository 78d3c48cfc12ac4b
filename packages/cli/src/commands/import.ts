import { type Command, command } from "../command.ts";
import { headerOptions, libclangFlags } from "../header-flags.ts";
import { progress } from "../terminal.ts";

export const importCommand: Command = command({
  name: "import",
  summary: "Write a module with a C header's types, constants and functions",
  operands: ["HEADER"],
  flags: {
    output: { short: "o", value: "FILE", help: "Write it to FILE; .js or .mjs gives JavaScript (default: print it)" },
    only: { value: "GLOB", multiple: true, help: "Take these names, from included headers too, with what they need" },
    ...libclangFlags,
    target: { value: "T", help: "Read the header as that target does (default: this machine)" },
  },
  example: "offsetof import SDL.h --pkg-config sdl2 --only 'SDL_*' -o sdl.ts",
  async run([header = ""], flags) {
    const { importHeader, loadClang } = await import("@offsetof/bindgen");
    const { checkOutput, replaceFile } = await import("../import/output.ts");
    const { summaryOf } = await import("../import/summary.ts");
    const { output, target, only } = flags;
    if (output !== undefined) checkOutput(output);

    const options = { ...headerOptions([header], flags), only, target, javascript: /\.m?js$/i.test(output ?? "") };
    const imported = importHeader(await loadClang(flags.libclang), options, progress);
    progress("");
    if (output === undefined) process.stdout.write(imported.source);
    else replaceFile(output, imported.source);
    console.error(summaryOf(imported));
    return 0;
  },
});
