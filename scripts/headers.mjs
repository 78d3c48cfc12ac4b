// Imports large real headers, has the target's compiler verify each module, and prints counts and times.
// With --tsc, each module must also get a declaration file from strict TypeScript. Then it runs the examples that `npm test` leaves out,
// and measures how much of liburing an import reaches, or with --reach of each library. --targets adds targets.mjs.
import { fileURLToPath } from "node:url";
import { $, argv, fs, path, tempdir } from "zx";

const root = fileURLToPath(new URL("..", import.meta.url));
const headers = [
  { header: "vulkan/vulkan_core.h", flags: [], leastRecords: 500 },
  { header: "windows.h", flags: ["--target", "x86_64-windows-gnu"], leastRecords: 2000 },
];

const folder = tempdir();
process.on("exit", () => fs.removeSync(folder));
fs.ensureSymlinkSync(root, path.join(folder, "node_modules/offsetof"), "junction");
const run = $({ cwd: folder, quiet: true });
const cli = [process.execPath, path.join(root, "dist/cli.mjs")];
const seconds = ({ duration }) => `${(duration / 1000).toFixed(1)} s`;

async function orExit(command) {
  const output = await command.nothrow();
  if (output.exitCode === 0) return output;
  console.error(`${output}`);
  process.exit(1);
}

for (const { header, flags, leastRecords } of headers) {
  const imported = await orExit(run`${cli} import ${header} ${flags} -o module.mts`);
  const summary = imported.stderr.trimEnd().split("\n").at(-1);
  const [records, skipped] = [/^Imported (\d+) record/, /Skipped (\d+) record/].map((it) =>
    Number(it.exec(summary)?.[1] ?? 0),
  );
  console.log(`${header}\n  import  ${seconds(imported)}  ${summary}`);
  if (records < leastRecords || records < 0.99 * (records + skipped)) throw new Error("too few records were imported");

  const verified = await orExit(run`${cli} verify module.mts --header ${header} ${flags} --json report.json`);
  const [{ compiler, results }] = fs.readJsonSync(path.join(folder, "report.json")).lanes;
  const passed = (suite) => `${results.filter((it) => it.suite === suite && it.status === "passed").length} ${suite}`;
  console.log(
    `  verify  ${seconds(verified)}  ${compiler} confirms ${["types", "constants", "functions", "variables", "macros"].map(passed).join(", ")}.`,
  );

  if (argv.tsc) {
    const settings = [
      "--ignoreConfig",
      "--strict",
      "--declaration",
      "--emitDeclarationOnly",
      "--skipLibCheck",
      "--module",
      "nodenext",
    ];
    const tsc = path.join(root, "node_modules/typescript/bin/tsc");
    console.log(`  tsc     ${seconds(await orExit(run`${process.execPath} ${tsc} ${settings} module.mts`))}`);
  }
}

const inRoot = $({ cwd: root, stdio: "inherit", env: { ...process.env, OFFSETOF_MORE_EXAMPLES: "1" } });
await orExit(inRoot`${process.execPath} node_modules/vitest/vitest.mjs run --dir test examples.test`);
await orExit(inRoot`${process.execPath} scripts/reach.mjs ${argv.reach ? [] : "liburing"}`);
if (argv.targets) await orExit(inRoot`${process.execPath} scripts/targets.mjs`);
