// The runtimes that the matrix fetches from conda-forge, for tests of what only they have.
import { join } from "node:path";
import { condaPackage, newestNode } from "@offsetof/conformance/matrix/conda";
import { findRuntime } from "@offsetof/conformance/run/runtimes";
import { ifInstalled } from "./needs.ts";
import { root } from "./processes.ts";

const workshop = { root, cache: join(root, ".cache", "matrix"), progress() {} };

const onLinux = (find) => (process.platform === "linux" ? ifInstalled(find) : undefined);

export const findNewestNode = () =>
  onLinux(() => join(condaPackage("nodejs", newestNode(workshop), workshop), "bin", "node"));

export const findDeno = () =>
  findRuntime("deno") ?? onLinux(() => join(condaPackage("deno", "2", workshop), "bin", "deno"));
