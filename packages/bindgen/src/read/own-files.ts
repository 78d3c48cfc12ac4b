// Which of the included files belong to the library whose headers were named.
import { existsSync, realpathSync } from "node:fs";
import { basename, dirname, join, relative, sep } from "node:path";
import { cursorKinds } from "../clang/kinds.ts";
import type { Session } from "./session.ts";

interface IncludeLine {
  readonly from: string;
  readonly to: string;
  /** As the line spells it. */
  readonly name: string;
  isQuoted(): boolean;
}

export interface OwnFiles {
  /** The headers that were named. */
  readonly named: ReadonlySet<string>;
  /** The parts that a C library keeps for them under `bits/`, as `<math.h>` does its functions. */
  readonly bits: ReadonlySet<string>;
  /** The library's other headers, such as curl's `easy.h`. */
  readonly parts: ReadonlySet<string>;
  /** The named headers include nothing but their own parts and the C standard's headers. */
  readonly isWhole: boolean;
}

const realPaths = new Map<string, string>();

/** A file's path without links, so that each file has one name. */
export function realPath(file: string): string {
  if (!realPaths.has(file)) realPaths.set(file, realpathSync.native(file));
  return realPaths.get(file) as string;
}

const standardHeader =
  /^(?:std\w+|assert|complex|ctype|errno|fenv|float|inttypes|limits|locale|math|setjmp|signal|string|time|wchar|unistd|sys\/types)\.h$/;
const systemFolder = /^(?:sys|linux|asm|asm-generic|net|netinet|arpa|machine|mach|gnu)$/;

/** Whether many libraries keep headers in a folder, so that being neighbours there says nothing. */
function isShared(folder: string): boolean {
  if (["stdio.h", "bits", "windows.h", "windef.h"].some((mark) => existsSync(join(folder, mark)))) return true;
  if (/^\/(?:usr|usr\/local|opt\/local|opt\/homebrew)\/include$/.test(folder)) return true;
  return systemFolder.test(basename(folder)) && isShared(dirname(folder));
}

/** Whether a line, in a file that belongs to the header `main`, includes another that does. */
function leadsToPart({ from, to, name, isQuoted }: IncludeLine, main: string): boolean {
  const [folder, stem] = [dirname(main), basename(main).replace(/\.\w+$/, "")];
  const below = relative(folder, to);
  const isBelow = !below.startsWith(`..${sep}`) && join(folder, below) === to;
  if (isBelow && !isShared(folder)) return true;
  if (standardHeader.test(name)) return false;
  // git2.h has git2/commit.h, and wayland-client.h has wayland-client-core.h.
  if (isBelow && below.startsWith(stem) && /^[-_/\\]/.test(below.slice(stem.length))) return true;
  const beside = join(dirname(from), name);
  return existsSync(beside) && realPath(beside) === to && isQuoted();
}

function includeLines({ clang, unit }: Session): IncludeLine[] {
  return unit.cursors.flatMap((line) => {
    if (line.kind !== cursorKinds.include) return [];
    const [from, to] = [clang.fileOf(line), clang.fileName(clang.api.clang_getIncludedFile(line))];
    const isQuoted = (): boolean => clang.tokensOf(unit.address, line).some((word) => word.startsWith('"'));
    return from && to ? { from: realPath(from), to: realPath(to), name: clang.nameOf(line), isQuoted } : [];
  });
}

/** `count` is how many of the headers, from the last, are to be imported. */
export function ownFiles(session: Session, count: number): OwnFiles {
  realPaths.clear();
  const lines = includeLines(session);
  const linesOf = (file: string): IncludeLine[] => lines.filter(({ from }) => from === file);
  const reached = (first: string, follows: (line: IncludeLine) => boolean): string[] => {
    const files = new Set([first]);
    for (const file of files)
      for (const line of linesOf(file)) if (!files.has(line.to) && follows(line)) files.add(line.to);
    return [...files].slice(1);
  };
  const named = linesOf(realPath(session.stub))
    .slice(-count)
    .map(({ to }) => to);
  const parts = new Set(named.flatMap((main) => reached(main, (line) => leadsToPart(line, main))));
  return {
    named: new Set(named),
    bits: new Set(named.flatMap((main) => reached(main, ({ to }) => /\/bits\//.test(to)))),
    parts,
    isWhole: named.flatMap(linesOf).every(({ to, name }) => parts.has(to) || standardHeader.test(name)),
  };
}
