// Electron, and its simulation: a Node that refuses external buffers, as Electron's V8 sandbox does.
import { spawnSync } from "node:child_process";
import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import type { Compiler } from "@offsetof/toolchain/compilers";
import type { Lane } from "../lane.ts";
import type { Workshop } from "./downloads.ts";
import { buildStandIn, standIn } from "./stand-ins.ts";

/** The program that npm's `electron` has downloaded into a checkout. */
export function installedElectron(root: string): string {
  const folder = join(root, "node_modules", "electron");
  const note = join(folder, "path.txt");
  if (existsSync(note)) return join(folder, "dist", readFileSync(note, "utf8").trim());
  throw new Error('Electron is not installed: run "npm install --no-save electron" and "npx --no install-electron"');
}

/** `node` must be built on a shared libnode, as conda-forge's is, for a preloaded library to replace its functions. */
export function simulatedElectron(node: string, compiler: Compiler, workshop: Workshop): Omit<Lane, "name"> {
  const file = "no-external-buffers.so";
  const folder = buildStandIn({ file, sources: [standIn("no-external-buffers.c", workshop)] }, compiler, workshop);
  // LD_PRELOAD cannot hold a path with a space in it, so the library is found by its name.
  const env = {
    LD_LIBRARY_PATH: folder,
    LD_PRELOAD: file,
    NODE_OPTIONS: `--require ${JSON.stringify(standIn("electron.cjs", workshop))}`,
  };
  const probe = 'const k = require("koffi"); console.log("asking"); k.view(k.alloc("int", 1), 4); console.log("given")';
  const { stdout } = spawnSync(node, ["-e", probe], { cwd: workshop.root, env, encoding: "utf8" });
  if (stdout !== "asking\n") throw new Error(`${node} could not be made to refuse external buffers`);
  return { compiler, command: [node], env, simulated: "Electron, by a Node that refuses external buffers" };
}
