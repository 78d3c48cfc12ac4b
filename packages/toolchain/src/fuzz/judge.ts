// Has a compiler judge many types at once.
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { layoutOf, type Target, type Type } from "@offsetof/layout-core";
import { CompileError, inTemporaryFolder, runCompiler } from "../compile.ts";
import type { Compiler } from "../identify.ts";
import { cPrelude, cPrinter } from "../print-c.ts";
import { probe } from "../probe.ts";
import { claimsAbout } from "./claims.ts";
import type { Random } from "./random.ts";

/** A type, and the stream that its value comes from. */
export interface Trial {
  readonly type: Type;
  random(): Random;
}

/** Why we refuse a type on a target, if we do. */
export function refusalOf(type: Type, target: Target): string | undefined {
  try {
    layoutOf(type, target);
    return undefined;
  } catch (error) {
    return (error as Error).message;
  }
}

const flags = ["-ffreestanding", "-w"];

function attempt(check: () => string | undefined): string | undefined {
  try {
    return check();
  } catch (error) {
    return `it throws ${error}`;
  }
}

function judgeTogether(compiler: Compiler, trials: readonly Trial[]): (string | undefined)[] {
  const printer = cPrinter(compiler.target);
  const all = trials.map(({ type, random }) => claimsAbout(random(), type, printer));
  const answer = probe(compiler, {
    source: cPrelude + printer.definitions(),
    constants: all.flatMap(({ constants }) => constants.map(({ expression }) => expression)),
    objects: all.flatMap(({ objects }) => objects),
    flags,
  });
  let [constant, object] = [0, 0];
  return all.map(({ constants, objects }) => {
    const numbers = constants.map(({ expression, ours }) => {
      const theirs = Number(answer.constants[constant++]);
      return ours === theirs ? undefined : `${expression}: ours ${ours}, C ${theirs}`;
    });
    const images = objects.map(({ check }) => attempt(() => check(answer.objects[object++] as Uint8Array)));
    return [...numbers, ...images].find((problem) => problem !== undefined);
  });
}

/** For each type that we accept, the first thing on which the compiler disagrees. */
export function judgeAccepted(compiler: Compiler, trials: readonly Trial[]): (string | undefined)[] {
  if (trials.length === 0) return [];
  try {
    return judgeTogether(compiler, trials);
  } catch (error) {
    if (!(error instanceof CompileError)) throw error;
    if (trials.length === 1)
      return [`we accept it, and C does not: ${/error.*/.exec(error.output)?.[0] ?? error.output}`];
    const half = trials.length >> 1;
    return [trials.slice(0, half), trials.slice(half)].flatMap((part) => judgeAccepted(compiler, part));
  }
}

/** For each type that we refuse, a problem if the compiler accepts it. */
export function judgeRefused(compiler: Compiler, types: readonly Type[]): (string | undefined)[] {
  if (types.length === 0) return [];
  const sources = types.map((type, at) => {
    const printer = cPrinter(compiler.target, { prefix: `r${at}_` });
    const name = printer.typeName(type);
    return `#line 1 "refused-${at}"\n${printer.definitions()}int size${at} = sizeof(${name});\n`;
  });
  const output = inTemporaryFolder((folder) => {
    const file = join(folder, "refused.c");
    writeFileSync(file, cPrelude + sources.join(""));
    const unlimited = compiler.family === "clang" ? "-ferror-limit=0" : "-fmax-errors=0";
    try {
      return runCompiler(compiler, [...flags, unlimited, "-fsyntax-only", file]).stderr;
    } catch (error) {
      if (error instanceof CompileError) return error.output;
      throw error;
    }
  });
  // Warnings are off, so a message with a line number is an error in any language.
  const named = new Set(output.match(/^refused-\d+(?=:\d)/gm));
  return types.map((type, at) =>
    named.has(`refused-${at}`) ? undefined : `C accepts it, and we do not: ${refusalOf(type, compiler.target)}`,
  );
}
