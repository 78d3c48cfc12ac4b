// The compilers that these tests can use. One that is missing skips its tests, except in CI.
import { findCompiler } from "../src/index.ts";

/** The compiler of a family for a target, or undefined after saying why there is none. */
export function judgeOf(target, family) {
  try {
    const compiler = findCompiler({ target, prefer: family });
    if (compiler.family === family) return compiler;
    throw new Error(`no ${family} for ${target} was found`);
  } catch (error) {
    if (process.env.CI === "true") throw error;
    console.warn(`Tests are skipped: ${error.message}`);
    return undefined;
  }
}

/** The host's compiler, if it is GCC or clang. */
export function hostJudge() {
  const compiler = findCompiler();
  return compiler.family === "msvc" ? judgeOf(compiler.target.name, "clang") : compiler;
}
