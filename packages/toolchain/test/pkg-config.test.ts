import { expect, onTestFinished, test, vi } from "vitest";
import { needs } from "../../../test/support/needs.ts";
import { emptyFolder, run } from "../../../test/support/processes.ts";
import { pkgConfigFlags } from "../src/headers/pkg-config.ts";

const folder = emptyFolder();

// The pkg-config programs for Windows each escape in their own way.
test.skipIf(process.platform === "win32")("a package's flags keep their spaces, quotes and accents", (context) => {
  needs(context, () => run("pkg-config", ["--version"]));
  folder.write("odd.pc", 'Name: odd\nDescription: odd\nVersion: 1\nCflags: -I"/opt/voilà 中/x" -DQ=\\"hi\\"\n');
  vi.stubEnv("PKG_CONFIG_PATH", folder.path);
  onTestFinished(() => vi.unstubAllEnvs());
  expect(pkgConfigFlags(["odd"])).toEqual(["-I/opt/voilà 中/x", '-DQ="hi"']);
});
