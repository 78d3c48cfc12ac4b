// Libraries that ask much of their host: they inspect their stack, fail by longjmp, or have threads that wait.
import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { accessSync } from "node:fs";
import { join } from "node:path";
import { buildSharedLibrary, findCompiler, libraryFileName } from "@offsetof/toolchain";
import { beforeAll, describe, expect, test } from "vitest";
import { needs } from "../../../test/support/needs.ts";
import { emptyFolder, root, run, runtimes } from "../../../test/support/processes.ts";

const fixture = (name) => join(root, "packages/ffi-core/test/fixtures/demanding-libraries", name);

function findJvm() {
  const { stderr, error } = spawnSync("java", ["-XshowSettings:properties", "-version"], { encoding: "utf8" });
  if (error) throw new Error("Java is not installed");
  const file = { win32: "bin/server/jvm.dll", darwin: "lib/server/libjvm.dylib" }[process.platform];
  const path = join(/java\.home = (.*)/.exec(stderr)[1].trim(), file ?? "lib/server/libjvm.so");
  accessSync(path);
  return path;
}

// The C of these tests uses pthreads.
describe.skipIf(process.platform === "win32")("on a POSIX system", () => {
  const folder = emptyFolder();
  let guest: string;
  beforeAll(() => {
    const compiler = findCompiler();
    const output = join(folder.path, libraryFileName("guest", compiler.target));
    guest = buildSharedLibrary(compiler, { sources: [fixture("guest.c")], flags: ["-fvisibility=default"], output });
  });

  test("C has 6 MiB of stack in a program that has used koffi, which can call our callbacks", () => {
    expect(run(runtimes.node, [fixture("beside-koffi.mjs"), guest])).toBe("6144 6144 42");
  });

  test.concurrent.for(Object.keys(runtimes))("a deadlock names its cure on %s", async (runtime, { expect }) => {
    const child = spawn(runtimes[runtime], [fixture("deadlock.mjs"), guest], {
      timeout: 60_000,
      killSignal: "SIGKILL",
    });
    const [said] = await Promise.race([once(child.stderr, "data"), once(child, "exit")]);
    child.kill("SIGKILL");
    expect(String(said)).toMatch(/^offsetof: a thread is waiting for a thread-safe callback.*async: true/);
  });
});

async function needsLibrary(context, name) {
  const { dlopen } = await import("../../../test/support/offsetof.mjs");
  needs(context, () => dlopen(name, {}));
}

describe.each(Object.keys(runtimes))("on %s", (runtime) => {
  test.for([
    ["jpeg", "libjpeg.so.62", "Quantization table 0x00 was not defined"],
    ["png", "libpng16.so.16", "IDAT: invalid block type"],
  ])(
    "a damaged %s ends in an error 10,000 times, and leaves nothing behind",
    async ([kind, library, error], context) => {
      await needsLibrary(context, library);
      const { errors, growth } = JSON.parse(run(runtimes[runtime], ["--expose-gc", fixture("images.mjs"), kind]));
      expect(errors).toEqual({ [error]: 10_000 });
      expect(growth).toBeLessThan(400_000);
    },
  );

  test("Lua's pcall catches the error of a JavaScript function", async (context) => {
    await needsLibrary(context, "liblua5.4.so.0");
    expect(run(runtimes[runtime], [fixture("lua.mjs")])).toBe("0 true 3.0, false not a number, false negative: -2.5");
  });

  test("a JVM starts and runs a method", (context) => {
    expect(run(runtimes[runtime], [fixture("jvm.mjs"), needs(context, findJvm)])).toBe("0 42");
  });

  test("Boehm's collector collects", async (context) => {
    await needsLibrary(context, "libgc.so.1");
    expect(run(runtimes[runtime], [fixture("collector.mjs")])).toBe("collected");
  });
});
