// Which compiler judges a target's images, and where the stored ones differ from its answers.
import type { Target } from "@offsetof/layout-core";
import { expectedImage } from "@offsetof/layout-core/canonical/image";
import { images } from "@offsetof/layout-core/canonical/images";
import { type Compiler, findCompiler, installHint } from "@offsetof/toolchain";

/** The target's own compiler, with clang standing in for MSVC. Throws what to install. */
export function judgeOf(target: Target): Compiler {
  const compiler = findCompiler({ target, prefer: target.compiler });
  if (compiler.family === target.compiler || target.compiler === "msvc") return compiler;
  throw new Error(`${target.name} is judged by ${target.compiler}: ${installHint(target)}`);
}

/** The samples whose stored image is not the compiled one, those that only one side has included. */
export function staleImages(compiled: ReadonlyMap<string, string>, target: Target): string[] {
  const names = new Set([...compiled.keys(), ...Object.keys(images)]);
  return [...names].filter((name) => compiled.get(name) !== expectedImage(name, target));
}
