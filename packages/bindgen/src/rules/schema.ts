// Checks the shape of a configuration, which may come from a file that no type checker has seen.
import type { ImportConfig } from "@offsetof/ffi-core/public/import-config";
import { show } from "@offsetof/layout-core/show";
import { expectOptions, type Rule, rules } from "@offsetof/layout-core/types/define";

const isText = rules.text[1];
const isTable = (value: unknown): value is Record<string, unknown> =>
  typeof value === "object" && value !== null && [Object.prototype, null].includes(Object.getPrototypeOf(value));
const list: Rule = ["a string or an array of strings", (value) => [value].flat().every(isText)];
const table: Rule = ["an object of patterns", isTable];

const ruleShapes = {
  ...{ handles: table, owned: table, counts: table, errors: table },
  ...{ results: list, out: list, inout: list, borrowed: list, text: list, notText: list, async: list },
};
export type RuleSet = Pick<ImportConfig, keyof typeof ruleShapes | "library">;

const shapes: Record<keyof ImportConfig, Rule> = {
  ...{ header: list, include: list, includeDirs: list, defines: list, pkgConfig: list },
  ...{ only: list, from: list, exclude: list, output: rules.text, target: rules.text, shim: rules.text },
  library: ["a path, an array of paths or { name, version }", (value) => list[1](value) || isTable(value)],
  ...ruleShapes,
};

const entryShapes: Record<"handles" | "owned" | "counts" | "errors", Rule> = {
  handles: ["the name of a function", isText],
  owned: ["the name of a function, or true", (value) => value === true || isText(value)],
  counts: ["a name or a whole number", (value) => isText(value) || rules.count[1](value)],
  errors: ["{ when, allow, message } or false", (value) => value === false || (isTable(value) && "when" in value)],
};

const errorShapes: Record<string, Rule> = {
  when: ['"negative", "nonzero", "zero" or "null"', (value) => /^(?:negative|nonzero|zero|null)$/.test(`${value}`)],
  allow: [
    "an array of whole numbers and names",
    (value) => Array.isArray(value) && value.every((it) => isText(it) || Number.isSafeInteger(it)),
  ],
  message: rules.text,
};

/** Throws for an option that is unknown or of the wrong kind. `place` names the file. */
export function expectConfig(given: unknown, place: string): ImportConfig {
  expectOptions(given, shapes, place);
  const config = given as ImportConfig;
  if ([config.header ?? []].flat().length === 0) throw new TypeError(`${place}: header is missing`);
  for (const [option, [expected, test]] of Object.entries(entryShapes)) {
    for (const [pattern, value] of Object.entries(config[option as "handles"] ?? {})) {
      const where = `${place}: ${option} ${JSON.stringify(pattern)}`;
      if (!test(value)) throw new TypeError(`${where}: expected ${expected}, got ${show(value)}`);
      if (isTable(value)) expectOptions(value, errorShapes, where);
    }
  }
  const { library } = config;
  if (isTable(library)) {
    const version: Rule = ["a number or a string", (value) => typeof value === "number" || isText(value)];
    expectOptions({ ...library, name: library.name ?? null }, { name: rules.text, version }, `${place}: library`);
  }
  return config;
}
