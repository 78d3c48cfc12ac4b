// examples/package is built, packed and installed, and one program runs from its tarball.
// OFFSETOF_LANES=node-arm64,node-wine runs that program on those lanes of the matrix too, as `npm run headers` does.
import assert from "node:assert";
import { spawnSync } from "node:child_process";
import {
  closeSync,
  cpSync,
  mkdirSync,
  openSync,
  readdirSync,
  readFileSync,
  renameSync,
  rmSync,
  symlinkSync,
} from "node:fs";
import { delimiter, dirname, join } from "node:path";
import { loadClang } from "@offsetof/bindgen";
import { setUpLane } from "@offsetof/conformance/matrix/lanes";
import { beforeAll, describe, expect, test } from "vitest";
import { ifInstalled } from "../support/needs.ts";
import { emptyFolder, root, run, runtimes, tool } from "../support/processes.ts";

const hasTools =
  process.platform === "linux" &&
  (await ifInstalled(() => {
    for (const triple of ["x86_64-linux-gnu", "aarch64-linux-gnu", "x86_64-w64-mingw32"])
      run(`${triple}-gcc`, ["--version"]);
    return loadClang();
  }));

// In 2100 a time_t needs more than 32 bits.
const program = `import { timeLeft } from "deadline";
  const [now, deadline] = [new Date("2099-12-31T23:00:00Z"), new Date("2100-01-01T00:00:00Z")];
  console.log(JSON.stringify([timeLeft(now, deadline), timeLeft(deadline, now)]));`;
const printed = '[{"seconds":3600,"isLastDay":true},null]';

describe.skipIf(!hasTools)("examples/package, from its tarball", () => {
  const [author, user] = [emptyFolder(), emptyFolder()];
  const installed = join(user.path, "node_modules");

  beforeAll(() => {
    cpSync(join(root, "examples/package"), author.path, { recursive: true });
    const bin = join(author.path, "node_modules/.bin");
    mkdirSync(bin, { recursive: true });
    symlinkSync(root, join(bin, "../offsetof"));
    symlinkSync(join(root, "dist/cli.mjs"), join(bin, "offsetof"));
    author.run("npm", ["pack"], { env: { PATH: [join(root, "node_modules/.bin"), process.env.PATH].join(delimiter) } });
    user.write("package.json", '{ "name": "user", "type": "module" }');
    const tarball = join(author.path, "deadline-1.0.0.tgz");
    user.run("npm", ["install", "--offline", "--ignore-scripts", "--no-audit", "--no-fund", root, tarball]);
    // Nothing may be found where it was built.
    rmSync(join(author.path, "lib"), { recursive: true });
    user.write("main.js", program);
  }, 300_000);

  test.for(["node", "bun"])("runs on %s", (runtime) => {
    expect(readdirSync(join(installed, "deadline")).sort()).toEqual(["dist", "lib", "package.json"]);
    expect(user.run(runtimes[runtime], ["main.js"])).toBe(printed);
  });

  test("has its types", () => {
    user.write(
      "typed.ts",
      `${program}\n// @ts-expect-error\ntimeLeft(now, deadline)?.seconds satisfies string | undefined;`,
    );
    const settings = ["--strict", "--noEmit", "--skipLibCheck", "--module", "nodenext"];
    expect(user.run(tool("tsc"), [...settings, "typed.ts"])).toBe("");
  });

  test.for(["esm", "cjs"])("finds its library from a bundle as %s", (format) => {
    const file = `out/deep/main.${format === "cjs" ? "cjs" : "mjs"}`;
    user.run(tool("esbuild"), [
      "main.js",
      "--bundle",
      "--external:offsetof",
      `--format=${format}`,
      `--outfile=${file}`,
    ]);
    for (const runtime of Object.values(runtimes))
      expect(run(runtime, [join(user.path, file)], { cwd: root })).toBe(printed);
  });

  test.for(process.env.OFFSETOF_LANES?.split(",") ?? [])("runs on the lane %s", { timeout: 600_000 }, (name) => {
    const lane = setUpLane(name, { root, cache: join(root, ".cache/matrix"), progress() {} });
    assert(!lane.notRun, lane.notRun);
    // A link would lead to the koffi of this machine.
    const copy = join(user.path, name);
    for (const file of ["package.json", "dist"]) cpSync(join(root, file), join(copy, file), { recursive: true });
    if (lane.worker)
      cpSync(join(dirname(lane.worker), "../node_modules"), join(copy, "node_modules"), { recursive: true });
    rmSync(join(installed, "offsetof"), { recursive: true });
    renameSync(copy, join(installed, "offsetof"));
    const [[command, ...args], main] = [lane.command, join(user.path, "main.js")];
    // Node under Wine cannot write to a pipe.
    const log = join(user.path, `${name}.log`);
    const output = openSync(log, "w");
    const env = { ...process.env, ...lane.env };
    spawnSync(command, [...args, lane.pathFor?.(main) ?? main], { env, stdio: ["ignore", output, output] });
    closeSync(output);
    // Bun under Wine prints this line of its own as it resolves modules.
    const text = readFileSync(log, "utf8").replace(/^Internal error: directory mismatch.*\n/gm, "");
    expect(text.trim()).toBe(printed);
  });
});
