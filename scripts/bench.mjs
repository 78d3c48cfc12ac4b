// Runs the benchmark on Node and on Bun, and prints its tables. Usage: npm run bench [-- PATTERN], for the rows whose
// table or title matches that regular expression. --against FOLDER adds a built checkout to the table "start-up".
import { fileURLToPath } from "node:url";
import { $, argv, cd, fs, path } from "zx";
import { startUpTable } from "./start-up.mjs";

if (process.platform !== "linux" || process.arch !== "x64") {
  console.error("The benchmark's floor is written for Linux on x86-64.");
  process.exit(2);
}
const run = $({ stdio: "inherit", preferLocal: true });
const bun = fileURLToPath(new URL("../node_modules/.bin/bun", import.meta.url));
const cc = (process.env.CC ?? "cc").split(" ");
const [filter] = argv._;
const checkouts = [fileURLToPath(new URL("..", import.meta.url)), argv.against ?? []]
  .flat()
  .map((it) => path.resolve(it));

cd(fileURLToPath(new URL("../bench", import.meta.url)));
if (!fs.existsSync("node_modules")) await $`npm ci --ignore-scripts --no-audit --no-fund`;
await run`../node_modules/.bin/tsc`;
await $`../node_modules/.bin/esbuild src/calls.ts src/everyday.ts src/jobs.ts src/growth.ts src/startup.ts --bundle --splitting --format=esm --platform=node --packages=external --outdir=dist`;

async function library(source) {
  const output = path.resolve("dist", `${path.basename(source, ".c")}.so`);
  await $`${cc} -O2 -shared -fPIC ${source} -o ${output}`;
  return output;
}

fs.writeFileSync(
  "dist/many.c",
  Array.from({ length: 1000 }, (_, nth) => `int f${nth}(void) { return ${nth}; }\n`).join(""),
);
const [work, everyday, counter, many] = [
  await library("work.c"),
  await library("everyday.c"),
  await library("count-allocations.c"),
  await library("dist/many.c"),
];

for (const [name, runtime] of [
  ["Node", [process.execPath, "--expose-gc"]],
  ["Bun", [bun]],
]) {
  console.log(`\n## ${name} ${(await $`${runtime[0]} --version`).valueOf()}\n`);
  await run`${runtime} dist/everyday.js ${everyday} ${work} ${filter ?? ""}`;
  await run`${runtime} dist/jobs.js ${work} ${filter ?? ""}`;
  console.log();
  await run`${runtime} dist/calls.js ${work} ${filter ?? ""}`;
  if (!filter) {
    console.log();
    await run({ env: { ...process.env, LD_PRELOAD: counter } })`${runtime} dist/growth.js ${work}`;
    console.log();
  }
  if (!filter || filter === "start-up") console.log(await startUpTable(runtime, "dist/startup.js", many, checkouts));
}
