// `npm run images` has each target's compiler confirm the stored byte images. With `--write`, it stores theirs.
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { parseArgs } from "node:util";
import { targets } from "@offsetof/layout-core";
import { compilerName } from "@offsetof/toolchain";
import { packageRoot } from "../native.ts";
import { compiledImages } from "./compiled.ts";
import { judgeOf, staleImages } from "./judge.ts";

type Answers = ReadonlyMap<string, ReadonlyMap<string, string>>;

const shortened = (image: string): string =>
  image.replace(/(\S\S)(?: \1){8,}/g, (run, byte) => `${byte}*${(run.length + 1) / 3}`);

function entry(sample: string, answers: Answers): string {
  const groups = new Map<string | undefined, string[]>();
  for (const [target, images] of answers)
    groups.set(images.get(sample), [...(groups.get(images.get(sample)) ?? []), target]);
  const lines = [...groups]
    .sort(([, left], [, right]) => left.length - right.length)
    .map(([image, names], at) => {
      const key = at === groups.size - 1 ? "others" : JSON.stringify(names.join(" "));
      return `    ${key}: ${image === undefined ? image : JSON.stringify(shortened(image))},\n`;
    });
  return `  ${sample}: {\n${lines.join("")}  },\n`;
}

function imagesModule(answers: Answers): string {
  const samples = new Set([...answers.values()].flatMap((images) => [...images.keys()]));
  return `// What the 14 targets' compilers store for native/include/sample_values.h. \`npm run images\` confirms it, and
// \`npm run images -- --write\` writes it. \`..\` is padding or a pointer, and \`00*9\` is nine zero bytes.

/** By sample, then by the targets that agree. Undefined where the compiler cannot declare the type. */
// biome-ignore format: an image stays beside its targets
export const images: Readonly<Record<string, Readonly<Record<string, string | undefined>>>> = {
${[...samples].map((sample) => entry(sample, answers)).join("")}};
`;
}

try {
  const { write } = parseArgs({ options: { write: { type: "boolean" } } }).values;
  const answers = new Map<string, Map<string, string>>();
  for (const target of targets) {
    const compiler = judgeOf(target);
    const compiled = compiledImages(compiler);
    const stale = staleImages(compiled, target);
    const outcome =
      stale.length > 0 ? `${write ? "changed" : "differ"}: ${stale.join(", ")}` : `${compiled.size} images agree`;
    console.log(`${target.name.padEnd(22)} ${compilerName(compiler).padEnd(13)} ${outcome}`);
    answers.set(target.name, compiled);
    if (stale.length > 0 && !write) process.exitCode = 1;
  }
  if (write) writeFileSync(join(packageRoot(), "packages/layout-core/src/canonical/images.ts"), imagesModule(answers));
} catch (error) {
  console.error((error as Error).message);
  process.exitCode = 2;
}
