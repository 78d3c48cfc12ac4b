// The error for a library that does not load: the loader's own reason for each path, and the cure where one is known.
import { builtin, environmentVariable } from "../on-demand.ts";
import { hostTarget, isDarwin, isWindows, system } from "../system/symbols.ts";
import { foreignArchitecture } from "./architecture.ts";
import { isCopy } from "./archives.ts";
import type { LoadOptions } from "./loader.ts";

export interface Failure {
  /** What the user gave. */
  readonly path: string;
  /** What the loader was given. */
  readonly file: string;
  readonly reason: string;
}

type Hint = (failure: Failure, options: LoadOptions) => string | false | undefined;

const hasFolder = (path: string): boolean => (isWindows ? /[\\/]/ : /\//).test(path);

/** A file's text, or "" if it cannot be read. */
function textOf(path: string): string {
  try {
    return builtin("node:fs").readFileSync(path, "latin1");
  } catch {
    return "";
  }
}

/** glibc says "No such file or directory" of a file for another machine. */
const wrongArchitecture: Hint = ({ file }) => {
  const machine = hasFolder(file) && foreignArchitecture(file);
  return machine && `wrong architecture: it is built for ${machine}, and this process is ${hostTarget().arch}`;
};

const linkerScript: Hint = ({ file, reason }) => {
  const refused = /^(.*): (?:invalid ELF header|file too short)/.exec(reason)?.[1];
  const script = textOf(refused ?? (/Exec format error/.test(reason) ? file : "")).replace(/\/\*.*?\*\//gs, "");
  const library = /\b(?:GROUP|INPUT)\s*\(\s*(?:\S*\/)?([^\s()]+)/.exec(script)?.[1];
  return library && `it is a script for the linker, and no library: load "${library}", which the script names`;
};

/**
 * The installed libraries that were probably meant. The name without a version comes with a development package, which
 * most machines lack; some libraries have a release in their name (libyaml-0.so.2); and "lib" is easily lost or doubled.
 */
const similarNames: Hint = ({ path, reason }) => {
  if (hasFolder(path) || !reason.startsWith(`${path}: cannot open`)) return undefined;
  const stemOf = (name: string): string => name.replace(/^(?:lib)+|(?:-[\d.]+)?(?:\.so(?:\..*)?)?$/g, "");
  const stem = stemOf(path);
  const names = textOf("/etc/ld.so.cache").split(/[\0/]/);
  const installed = new Set(names.filter((name) => name !== path && /^lib.*\.so/.test(name) && stemOf(name) === stem));
  const versioned = [...installed].filter((name) => name.includes(".so."));
  const offered = versioned.length > 0 ? versioned : [...installed];
  return offered.length > 0 && `this system has ${offered.join(" and ")}`;
};

const undefinedSymbol: Hint = ({ reason }, { allowUndefined }) => {
  if (!/undefined symbol|symbol not found/i.test(reason)) return undefined;
  const cure = "first open the library that has it, with global: true";
  return allowUndefined
    ? `${cure} (allowUndefined covers no variable, and no library that was linked to bind all its symbols at once)`
    : `${cure}, or pass allowUndefined: true if it is a function that is never called`;
};

const signature: Hint = ({ reason }) =>
  /code signature|Team ID/.test(reason) &&
  "sign it as the app is signed, or give the app the entitlement com.apple.security.cs.disable-library-validation";

const archive: Hint = ({ file }) =>
  isCopy(file) &&
  "it was copied out of the program's archive, alone: open the libraries that it needs first, or ship them all unpacked";

const hints = [wrongArchitecture, linkerScript, similarNames, undefinedSymbol, signature, archive];

function searched(): string {
  const variable = system.searchVariable;
  const now = environmentVariable(variable) ?? "";
  const rule = (value: string): string =>
    `a name without a slash is looked for in the system's folders and in ${variable} (${value || "not set"})`;
  if (isWindows) return rule(now);
  const initial = isDarwin ? "" : Buffer.from(textOf("/proc/self/environ"), "latin1").toString();
  if (!initial) return `${rule(now)}, if the process was started with it${isDarwin ? " and is allowed to use it" : ""}`;
  const setting = initial.split("\0").find((entry) => entry.startsWith(`${variable}=`));
  const atStart = setting?.slice(variable.length + 1) ?? "";
  if (atStart === now) return rule(now);
  return `${rule(atStart)}; it was changed after the process started, which the loader ignores: set it before, or give the library's full path`;
}

export function loadError(failures: readonly Failure[], options: LoadOptions): Error {
  const lines = failures.map((failure) => {
    const { path, reason } = failure;
    const notes = hints.map((hint) => hint(failure, options)).filter(Boolean);
    return `  ${hasFolder(path) ? builtin("node:path").resolve(path) : path}: ${[reason, ...notes].join("; ")}`;
  });
  if (failures.some(({ path }) => !hasFolder(path))) lines.push(`  (${searched()})`);
  return new Error(`cannot load the library; tried:\n${lines.join("\n")}`);
}
