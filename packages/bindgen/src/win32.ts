// An import from Win32's metadata: a second reader in front of the passes and the writer.
import { type TargetLike, targetOf } from "@offsetof/layout-core";
import type { Bindings, Needs } from "./model/bindings.ts";
import { readMetadata } from "./read/metadata/bindings.ts";
import { catalogIn, namesChosen } from "./read/metadata/catalog.ts";
import { fetchedMetadata } from "./read/metadata/fetch.ts";

export interface MetadataOptions {
  /** Names, or lists of them with commas. They may have `*`. */
  readonly win32: readonly string[];
  /** A checkout of win32json. Without it, one is fetched into the user's cache. */
  readonly metadata?: string | undefined;
  readonly exclude?: readonly string[] | undefined;
  readonly targets?: readonly TargetLike[] | undefined;
}

/** The bindings of each target. */
export function readWin32(options: MetadataOptions, needs: Needs, progress?: (step: string) => void): Bindings[] {
  const targets = (options.targets ?? ["x86_64-windows-msvc", "aarch64-windows-msvc", "x86_64-windows-gnu"]).map((it) =>
    targetOf(it),
  );
  const other = targets.find(({ os, pointerSize }) => os !== "windows" || pointerSize !== 8);
  if (other) throw new Error(`--win32 serves 64-bit Windows, and not ${other.name}`);
  const catalog = catalogIn(options.metadata ?? fetchedMetadata(progress));
  const names = namesChosen(catalog, options.win32, options.exclude ?? []);
  return targets.map((target) => readMetadata(catalog, names, needs, target));
}
