// Builds of Node and Deno from conda-forge, fetched with micromamba and kept in the cache folder.
import { join } from "node:path";
import { cachedFolder, runTool, type Workshop } from "./downloads.ts";

interface Solution {
  actions: { LINK: { name: string; version: string }[] };
}

function create(prefix: string, args: readonly string[], { cache }: Workshop): string {
  const place = ["--root-prefix", join(cache, "conda"), "--prefix", prefix];
  const channel = ["--override-channels", "--channel", "conda-forge"];
  const cure = "install it, as https://mamba.readthedocs.io describes";
  return runTool("micromamba", ["create", "--yes", "--quiet", ...place, ...channel, ...args], cure);
}

/** The folder of a package's release, for this machine or for a conda `platform` such as "win-64". */
export function condaPackage(program: string, version: string, workshop: Workshop, platform?: string): string {
  const name = `${program}-${version}${platform ? `-${platform}` : ""}`;
  return cachedFolder(join(workshop.cache, "packages", name), (draft) => {
    workshop.progress(`downloading ${name}`);
    create(draft, [...(platform ? ["--platform", platform] : []), `${program}=${version}`], workshop);
  });
}

/** The newest Node that can be installed. This is asked on every run, so that "newest" stays true. */
export function newestNode(workshop: Workshop): string {
  const solution: Solution = JSON.parse(
    create(join(workshop.cache, "newest"), ["--dry-run", "--json", "nodejs"], workshop),
  );
  const node = solution.actions.LINK.find(({ name }) => name === "nodejs");
  if (node) return node.version;
  throw new Error("micromamba named no version of nodejs");
}
