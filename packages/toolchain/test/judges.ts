// The compilers that these tests can use. One that is missing skips its tests, except in CI.
import { ifInstalled } from "../../../test/support/needs.ts";
import { findCompiler } from "../src/index.ts";

/** The compiler of a family for a target, or undefined after saying why there is none. */
export function judgeOf(target, family) {
  return ifInstalled(() => {
    const compiler = findCompiler({ target, prefer: family });
    if (compiler.family === family) return compiler;
    throw new Error(`no ${family} for ${target ?? "this machine"} was found`);
  });
}

/** The host's compiler, if it is GCC or clang. */
export function hostJudge() {
  const compiler = findCompiler();
  return compiler.family === "msvc" ? judgeOf(compiler.target.name, "clang") : compiler;
}
