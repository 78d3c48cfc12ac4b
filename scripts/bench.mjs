// Runs the benchmark on each runtime, and prints its tables in Markdown.
// Usage: npm run bench [-- [PATTERN] [--runtime node,newest,bun,deno] [--write]]
// PATTERN picks rows by "table: title". --write puts the tables in place of those of README.md and docs/performance.md.
import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { fileURLToPath } from "node:url";
import { createJiti } from "jiti";
import { $, cd, fs, minimist, path } from "zx";
import { tablesOf } from "./bench-tables.mjs";

const options = minimist(process.argv.slice(2), { boolean: ["write"], string: ["runtime", "_"] });
const pattern = options._[0] ?? "";
const root = fileURLToPath(new URL("..", import.meta.url));
if (process.platform !== "linux" || (options.write && (pattern || options.runtime))) {
  console.error("The benchmark runs on Linux, and --write needs every row and runtime.");
  process.exit(2);
}

const { condaPackage, newestNode } = await createJiti(root).import("./conformance/src/matrix/conda.ts");
const workshop = { root, cache: path.join(root, ".cache/matrix"), progress: console.error };
const fromConda = (name, version, program) => path.join(condaPackage(name, version, workshop), "bin", program);
const commands = {
  node: () => [process.execPath],
  newest: () => [fromConda("nodejs", newestNode(workshop), "node"), "--no-warnings"],
  bun: () => [path.join(root, "node_modules/.bin/bun")],
  deno: () => [fromConda("deno", "2", "deno"), "run", "--allow-all", "--no-lock"],
};

cd(path.join(root, "bench"));
const library = path.resolve("dist/calls.so");
await $`../node_modules/.bin/esbuild src/main.ts --bundle --format=esm --platform=node --packages=external --outdir=dist --log-level=warning`;
await $`${(process.env.CC ?? "cc").split(" ")} -O2 -shared -fPIC calls.c everyday.c -o ${library}`;
await $`${process.execPath} ../dist/cli.mjs import calls.h --library ${library} -o dist/calls.mjs --force`;

/** The nanoseconds that the README's program adds to an empty one, with offsetof and with koffi. */
function startUpRow([program, ...flags]) {
  const best = { empty: Infinity, offsetof: Infinity, koffi: Infinity };
  for (let round = 0; round < 25; round++) {
    for (const name of Object.keys(best)) {
      const start = performance.now();
      const { stdout } = spawnSync(program, [...flags, `start-up/${name}.mjs`], { encoding: "utf8" });
      best[name] = Math.min(best[name], (performance.now() - start) * 1e6);
      assert.equal(stdout, "3 remainder 1\n");
    }
  }
  const times = { offsetof: best.offsetof - best.empty, koffi: best.koffi - best.empty };
  return { table: "jobs", title: "Start-up: what the README's program adds to an empty one", times };
}

const runs = [];
for (const name of options.runtime?.split(",") ?? Object.keys(commands)) {
  assert.ok(Object.hasOwn(commands, name), `--runtime: use ${Object.keys(commands).join(", ")}`);
  const command = commands[name]();
  const [version] = /\d+\.\d+/.exec(await $`${command[0]} --version`);
  const runtime = `${{ bun: "Bun", deno: "Deno" }[name] ?? "Node"} ${version}`;
  console.error(`${runtime}...`);
  const rows = (await $`${command} dist/main.js ${library} ${pattern}`).lines().map((line) => JSON.parse(line));
  if (new RegExp(pattern).test("jobs: Start-up")) rows.push(startUpRow(command));
  runs.push({ runtime, rows });
}

const tables = tablesOf(runs);
console.log(tables.join("\n\n"));
if (options.write) {
  const pages = ["README.md", "docs/performance.md"].map((page) => path.join(root, page));
  for (const table of tables) {
    // A table is known by its first heading.
    const old = new RegExp(`^\\| ${table.split("|")[1].trim()} \\|.*(\\n\\|.*)*`, "m");
    const page = pages.find((each) => old.test(fs.readFileSync(each, "utf8")));
    assert.ok(page, `no page has a table that matches ${old}`);
    fs.writeFileSync(
      page,
      fs.readFileSync(page, "utf8").replace(old, () => table),
    );
  }
}

// Nothing else checks the benchmark's types, which need the built package's.
await $({ stdio: "inherit" })`../node_modules/.bin/tsc`;
