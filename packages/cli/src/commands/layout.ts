import { type Command, command } from "../command.ts";
import { libclangFlags } from "../header-flags.ts";
import { usesColor } from "../terminal.ts";

export const layout: Command = command({
  name: "layout",
  summary: "Show the offsets, sizes and padding of the types in a module or a C header",
  operands: ["FILE", "[TYPE]"],
  flags: {
    target: { value: "T", multiple: true, help: 'A target, several with commas, or "all" (default: this machine)' },
    json: { help: "Print JSON" },
    ...libclangFlags,
  },
  example: "offsetof layout types.ts POINT --target all",
  async run([file = "", wanted], flags) {
    const { openTypes } = await import("../layout/input.ts");
    const { renderSurvey } = await import("../layout/render.ts");
    const { selectNames, selectTargets } = await import("../layout/select.ts");
    const { survey } = await import("../layout/survey.ts");

    const targets = selectTargets(flags.target);
    const typesOn = await openTypes(file, wanted, targets, flags);
    const names = selectNames(file, typesOn, targets, wanted);
    const types = names.map((name) => survey(name, (target) => typesOn(target).get(name), targets));

    const shown = types.filter(({ layouts }) => layouts.length > 0);
    const failures = types.flatMap(({ layouts, refused }) => (layouts.length > 0 ? [] : refused.slice(0, 1)));
    if (flags.json) console.log(JSON.stringify({ version: 1, types }, undefined, 2));
    else if (shown.length > 0) console.log(shown.map((type) => renderSurvey(type, usesColor())).join("\n\n"));
    if (failures.length > 0) throw new Error(failures.map(({ error }) => error).join("\n"));
    // A type that only some targets refuse is shown with their reasons, and is a mismatch between them.
    return types.some(({ refused }) => refused.length > 0) ? 1 : 0;
  },
});
