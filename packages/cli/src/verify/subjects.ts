// What to verify against what: the command line's module, or those that a configuration has `import` write.

import type { Target } from "@offsetof/layout-core";
import { type HeaderOptions, headerFiles } from "@offsetof/toolchain/headers/stage";
import { type HeaderFlags, headerOptions } from "../header-flags.ts";

export interface Subject {
  readonly file: string;
  readonly options: HeaderOptions;
  readonly targets: readonly Target[] | undefined;
  /** The configuration that names it. */
  readonly configFile?: string;
}

/** The user's files that verifying a subject reads. */
export const inputsOf = ({ file, options, configFile }: Subject): string[] => [
  file,
  ...headerFiles(options),
  ...(configFile ? [configFile] : []),
];

export async function subjectsOf(
  file: string | undefined,
  flags: HeaderFlags & { readonly header?: string[]; readonly config?: string },
): Promise<Subject[]> {
  if (file !== undefined && flags.config === undefined) {
    if (!flags.header)
      throw new Error(
        '--header is missing, or --config to take the headers from a configuration: see "offsetof verify --help"',
      );
    return [{ file, options: headerOptions(flags.header, flags), targets: undefined }];
  }
  const { findConfig, loadConfigs, mergedHeaderOptions, targetsOf } = await import("../import/config.ts");
  const configFile = flags.config ?? findConfig();
  if (configFile === undefined)
    throw new Error('MODULE is missing, and there is no offsetof.config.ts here: see "offsetof verify --help"');
  return (await loadConfigs(configFile)).map((config) => {
    const module = file ?? config.output;
    if (module === undefined) throw new Error(`${configFile} has no output: name the module to verify`);
    return {
      file: module,
      options: mergedHeaderOptions(config, flags.header ?? [], flags),
      targets: targetsOf(undefined, config),
      configFile,
    };
  });
}
