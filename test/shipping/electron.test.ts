// A small Electron app. Electron downloads itself from GitHub, so only the hosted workflow installs it.
import { cpSync, existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { buildSharedLibrary, findCompiler } from "@offsetof/toolchain";
import { beforeAll, expect, test } from "vitest";
import { installedElectron } from "../../conformance/src/matrix/electron.ts";
import { emptyFolder, root, runtimes, tool } from "../support/processes.ts";

const folder = emptyFolder();
const app = join(folder.path, "app");
const results = [{ id: 7, name: "seven" }, 3, 18];

beforeAll(() => {
  cpSync(join(root, "test/shipping/fixtures/electron-app"), app, { recursive: true });
  for (const name of ["dist", "package.json"])
    cpSync(join(root, name), join(app, "node_modules/offsetof", name), { recursive: true });
  for (const name of ["koffi", "@koromix"])
    cpSync(join(root, "node_modules", name), join(app, "node_modules", name), { recursive: true });
  buildSharedLibrary(findCompiler(), { sources: [join(app, "work.c")], output: join(app, "work.library") });
});

test("its calls work among a renderer's globals, where memory is not shared and a timer is a number", () => {
  const script = `process.versions.electron = "0.0.0-simulated";
    delete globalThis.SharedArrayBuffer;
    for (const name of ["setTimeout", "setInterval"]) {
      const start = globalThis[name];
      globalThis[name] = (...args) => Number(start(...args));
    }
    require("./app/calls.cjs")().then((results) => console.log(JSON.stringify(results)));`;
  expect(JSON.parse(folder.run(runtimes.node, ["-e", script]))).toEqual(results);
});

const hasElectron = existsSync(join(root, "node_modules/electron"));
if (!hasElectron) console.warn("Left out, since the package electron is not installed: the app in real Electron");

test.skipIf(!hasElectron).for([
  ["inside the archive", "*.node"],
  ["unpacked", "*.{node,library}"],
])("in real Electron they work in the main process and a renderer, with the library %s", ([name, unpacked]) => {
  const archive = join(folder.path, `${name}.asar`);
  folder.run(tool("asar"), ["pack", app, archive, "--unpack", unpacked]);
  folder.write("outcome.json", "null");
  folder.run(installedElectron(root), [archive], { timeout: 120_000 });
  const outcome = JSON.parse(readFileSync(join(folder.path, "outcome.json"), "utf8"));
  expect(outcome).toEqual({ main: results, renderer: results, reloaded: results });
});
