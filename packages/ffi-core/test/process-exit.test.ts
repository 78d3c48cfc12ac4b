// What C's `exit` does happens on every runtime, although Bun does not call it on Linux.
import { spawnSync } from "node:child_process";
import { beforeAll, describe, expect, test } from "vitest";
import { runtimes } from "../../../test/support/processes.ts";
import { programFolder } from "../../../test/support/programs.ts";

const folder = programFolder();
const isLinux = process.platform === "linux";

beforeAll(() => {
  if (!isLinux) return;
  const headers = "#include <stdio.h>\n#include <stdlib.h>\n#include <unistd.h>\n";
  folder.library("base", `${headers} int base; __attribute__((destructor)) static void end(void) { printf("base"); }`);
  folder.library(
    "log",
    `${headers} extern int base;
    static void late(void) { printf("atexit "); }
    void say(const char *text) { printf("%s ", text); }
    void say_at_exit(void) { base = atexit(late); }
    void read_for_ever(void) { int ends[2]; if (!pipe(ends)) fgetc(fdopen(ends[0], "r")); }`,
    [`-L${folder.path}`, "-lbase", "-Wl,-rpath,$ORIGIN"],
  );
});

const opening = `const { c, dlopen } = require("offsetof");
  const { say, say_at_exit, read_for_ever } = dlopen("./liblog.so", {
    say: { args: [c.string] }, say_at_exit: {}, read_for_ever: { async: true },
  }).symbols;`;

describe.runIf(isLinux).for(["node", "bun"])("on %s", (runtime) => {
  function output(source) {
    folder.write("main.cjs", source);
    const options = { cwd: folder.path, encoding: "utf8", timeout: 60_000, killSignal: "SIGKILL" } as const;
    const { stdout, status } = spawnSync(runtimes[runtime], ["main.cjs"], options);
    return [stdout, status];
  }

  test.for([
    ["by itself", "", 0],
    ["by process.exit", "process.exit(3)", 3],
    ["by an uncaught error", "setTimeout(() => { throw new Error(); })", 1],
    ["while a call is reading a stream", "read_for_ever(); setTimeout(() => process.exit(4), 200)", 4],
  ])("streams are written and destructors run, in order, when it ends %s", ([, ending, status]) => {
    const source = `${opening} say("first"); say_at_exit(); process.on("exit", () => say("listener")); ${ending}`;
    expect(output(source)).toEqual(["first listener atexit base", status]);
  });

  test("a destructor runs once, however many copies of offsetof opened the library", () => {
    const again = "for (const file in require.cache) if (!/koffi/.test(file)) delete require.cache[file];";
    expect(output(`{ ${opening} } ${again} { ${opening} say_at_exit(); }`)).toEqual(["atexit base", 0]);
  });

  test("what only a worker wrote is not lost", () => {
    const code = JSON.stringify(
      `${opening} say("worker"); require("worker_threads").parentPort.postMessage(0); setInterval(() => {}, 1000);`,
    );
    const [text] = output(
      `new (require("worker_threads").Worker)(${code}, { eval: true }).on("message", () => process.exit());`,
    );
    expect(text).toMatch(/^worker /);
  });
});
