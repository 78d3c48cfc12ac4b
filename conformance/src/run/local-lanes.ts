// The lanes of `offsetof conformance`: this machine's runtimes with its C compiler.
import { statSync } from "node:fs";
import { resolve } from "node:path";
import { targetOf } from "@offsetof/layout-core";
import { type Compiler, findCompiler } from "@offsetof/toolchain";
import type { AbsentLane, Lane } from "../lane.ts";
import { absences, commandOf, defaultRuntimes, findRuntime, type RuntimeName, runtimeNames } from "./runtimes.ts";

function parseRuntimes(list: string): RuntimeName[] {
  return [...new Set(list.split(",").map((word) => word.trim().toLowerCase()))].map((word) => {
    const name = runtimeNames.find((known) => known === word);
    if (!name) throw new Error(`--runtime: unknown runtime ${JSON.stringify(word)}: use ${runtimeNames.join(", ")}`);
    return name;
  });
}

function localCompiler(): Compiler {
  const compiler = findCompiler();
  const [built, host] = [compiler.target, targetOf()];
  if (built.arch === host.arch && built.os === host.os) return compiler;
  throw new Error(
    `CC compiles for ${built.name}, which this ${host.name} process cannot load: name another, or unset it`,
  );
}

function foreignLanes(adapter: string, own: readonly Lane[]): Lane[] {
  if (adapter === "koffi") {
    const node = own.find(({ name }) => name === "node");
    if (!node) throw new Error("--adapter koffi runs on Node, which is absent or left out by --runtime");
    return [{ ...node, name: "koffi on node", foreign: adapter }];
  }
  if (!statSync(adapter, { throwIfNoEntry: false })?.isFile()) {
    throw new Error(`--adapter: ${JSON.stringify(adapter)} is neither "koffi" nor a file`);
  }
  return own.map((lane) => ({
    ...lane,
    name: `${adapter.replace(/^\.[\\/]/, "")} on ${lane.name}`,
    foreign: resolve(adapter),
  }));
}

/** A lane for each runtime, then those of other FFIs. A runtime that `runtimes` names must be there. */
export function localLanes(runtimes?: string, adapters: readonly string[] = []): (Lane | AbsentLane)[] {
  const programs = (runtimes === undefined ? defaultRuntimes : parseRuntimes(runtimes)).map((name) => {
    const program = findRuntime(name);
    if (!program && runtimes !== undefined) throw new Error(`--runtime ${name}: ${absences[name]}`);
    return { name, program };
  });
  const compiler = localCompiler();
  const own = programs.map(({ name, program }): Lane | AbsentLane =>
    program
      ? { name, command: commandOf(name, program), compiler }
      : { name, target: compiler.target.name, notRun: absences[name] },
  );
  const present = own.filter((lane) => "command" in lane);
  return [...own, ...[...new Set(adapters)].flatMap((adapter) => foreignLanes(adapter, present))];
}
