import { builtin, dependency, isOlder } from "@offsetof/ffi-core";

type Koffi = typeof import("koffi").default;

/** The releases that package.json asks for. A bundler's alias or a package manager's override can still give another. */
const [LEAST, TOO_NEW] = ["3.3.4", "4"];

/** koffi's addon, if the program has already loaded it through koffi's ES module. */
function loadedAddon(): Koffi | undefined {
  const { cache } = builtin("node:module").createRequire(process.execPath);
  return Object.entries(cache).find(([file]) => /[\\/]koffi\.node$/.test(file))?.[1]?.exports;
}

function load(): Koffi {
  try {
    return dependency("koffi", () => require("koffi"));
  } catch (error) {
    // Each of koffi's entries finds the addon afresh by `process.platform`, which a program's tests may have changed.
    const addon = loadedAddon();
    if (addon) return addon;
    if (!/Cannot find (?:the native Koffi module|module 'koffi')/.test(String(error))) throw error;
    throw new Error(
      "offsetof needs the package koffi with its addon: keep koffi out of a bundle (--external:koffi), and install it in a node_modules beside the program",
      { cause: error },
    );
  }
}

/** `node.env` is in koffi's types and change log but not in its manual, so its presence is checked. */
function expectUsable(found: Koffi): Koffi {
  const version = String(found.version);
  if (!isOlder(version, LEAST) && isOlder(version, TOO_NEW) && found.node?.env) return found;
  throw new Error(`offsetof needs koffi ${LEAST} or a later 3.x that has koffi.node.env, and found koffi ${version}`);
}

/** koffi, found also from a bundled program. Import it from here, and not from its package. */
export const koffi: Koffi = expectUsable(load());
