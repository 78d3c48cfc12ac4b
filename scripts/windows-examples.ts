// `npm run windows [-- --metadata DIR]`: imports examples/windows, checks its types, and runs each of its programs on
// Node and Bun under Wine.
import { execFileSync, spawnSync } from "node:child_process";
import { closeSync, cpSync, mkdirSync, openSync, readdirSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { setUpLane } from "@offsetof/conformance/matrix/lanes";
import { buildSync } from "esbuild";

const root = join(import.meta.dirname, "..");
const examples = join(root, "examples", "windows");
const programs = readdirSync(examples).filter((name) => !/^(bindings|offsetof\.config)\./.test(name));
const node = (...args: string[]): unknown => execFileSync("node", args, { cwd: root, stdio: "inherit" });

node("dist/cli.mjs", "import", "--config", join(examples, "offsetof.config.ts"), ...process.argv.slice(2));
const strict =
  "--ignoreConfig --strict --noEmit --allowImportingTsExtensions --module nodenext --target esnext --types node";
node(
  "node_modules/typescript/bin/tsc",
  ...strict.split(" "),
  "--skipLibCheck",
  ...programs.map((it) => join(examples, it)),
);

for (const name of ["node-wine", "bun-wine"]) {
  const lane = setUpLane(name, { root, cache: join(root, ".cache", "matrix"), progress: console.error });
  if ("notRun" in lane) throw new Error(`${name}: ${lane.notRun}`);
  // The package must stand beside the koffi that the lane has for Windows.
  const stage = lane.worker ? join(dirname(lane.worker), "..") : root;
  if (stage !== root) cpSync(join(root, "package.json"), join(stage, "package.json"));
  const outdir = join(stage, ".cache", "windows-examples");
  mkdirSync(outdir, { recursive: true });
  for (const program of programs) {
    const [outfile, log] = [join(outdir, program.replace(/ts$/, "mjs")), join(outdir, "output.txt")];
    const options = { bundle: true, packages: "external", format: "esm", target: "node20", tsconfigRaw: {} } as const;
    buildSync({ ...options, entryPoints: [join(examples, program)], outfile });
    // Wine's server outlives the program, and would hold a pipe open.
    const output = openSync(log, "w");
    const [command, ...args] = [...lane.command, lane.pathFor?.(outfile) ?? outfile];
    const env = { ...process.env, ...lane.env };
    const { status } = spawnSync(command, args, { env, stdio: ["ignore", output, output], timeout: 120_000 });
    closeSync(output);
    const text = readFileSync(log, "utf8").replace(/^Internal error: directory mismatch.*\n/gm, "");
    console.log(`${name} ${program} ${status === 0 ? "passed" : "FAILED"}: ${text.trim()}`);
    if (status !== 0) process.exitCode = 1;
  }
}
