// Makes each of three libraries one module for six targets, and has each target's compiler verify it. Then it runs the
// packed example on other systems. It needs Linux, Zig's headers from .ci/install, and the lanes of the matrix.
import { fileURLToPath } from "node:url";
import { $, fs, path, tempdir } from "zx";

const root = fileURLToPath(new URL("..", import.meta.url));
const targets = ["linux", "darwin", "win32"].flatMap((system) => [`${system}-x64`, `${system}-arm64`]).join();
const folder = tempdir();
process.on("exit", () => fs.removeSync(folder));
const env = {
  ...process.env,
  PATH: [process.env.PATH, path.join(root, ".cache/tools/zig/bin")].join(path.delimiter),
  OFFSETOF_LANES: "node-arm64,bun-arm64,node-wine,bun-wine",
};
const run = $({ cwd: folder, env, quiet: true });
const cli = [process.execPath, path.join(root, "dist/cli.mjs")];

for (const header of ["lmdb.h", "sqlite3.h", "zlib.h"]) {
  const imported = await run`${cli} import ${header} --target ${targets} -o module.mts`;
  const verified = await run`${cli} verify module.mts --header ${header}`;
  const lines = [
    ...imported.stderr.match(/^(?:Differs|Only on|Imported).*/gm),
    ...verified.stdout.match(/^\S+ \(.*/gm),
  ];
  console.log([header, ...lines].join("\n  "));
}

await $({
  cwd: root,
  env,
  stdio: "inherit",
})`${process.execPath} node_modules/vitest/vitest.mjs run test/shipping/package`;
