// Where `new Function` is forbidden the careful codecs and calls do all the work, and must give the same results.
import { readFileSync } from "node:fs";
import { createServer } from "node:http";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import * as layoutCore from "@offsetof/layout-core";
import { chromium } from "playwright-core";
import { expect, onTestFinished, test } from "vitest";
import { chromiumPath } from "../support/chromium.ts";
import { needs } from "../support/needs.ts";
import { root, run, runtimes } from "../support/processes.ts";
import { images } from "./fixtures/images.mjs";

const barred = "--disallow-code-generation-from-strings";
const dist = join(root, "packages/layout-core/dist");
const fixture = join(root, "test/shipping/fixtures/images.mjs");
const { bytes } = images(layoutCore);

test("on Node, the codecs give the same bytes without generated code", () => {
  const script = `import * as core from "${pathToFileURL(join(dist, "index.mjs"))}"; import { images } from "${pathToFileURL(fixture)}"; console.log(JSON.stringify(images(core)))`;
  expect(JSON.parse(run(runtimes.node, [barred, "--input-type=module", "-e", script]))).toEqual({
    bytes,
    hasGenerated: false,
  });
});

test("on Node, every conformance case passes without generated code", () => {
  const output = run(
    runtimes.node,
    [join(root, "dist/cli.mjs"), "conformance", "--runtime", "node", "--seed", "2", "--count", "100"],
    { env: { NODE_OPTIONS: barred } },
  );
  // A few cases can run only on Linux.
  expect(output).toMatch(process.platform === "linux" ? /^\d{3} passed$/m : /^\d{3} passed(, 1?\d not run)?$/m);
});

test("in a browser, layout-core gives the same bytes with and without a Content Security Policy", async (context) => {
  const executablePath = needs(context, chromiumPath);
  const main =
    'import * as core from "/index.mjs"; import { images } from "/images.mjs"; globalThis.result = images(core);';
  const server = createServer(({ url }, response) => {
    if (url.endsWith(".mjs")) {
      response.setHeader("Content-Type", "text/javascript");
      return response.end(url === "/main.mjs" ? main : readFileSync(url === "/images.mjs" ? fixture : join(dist, url)));
    }
    response.setHeader("Content-Type", "text/html");
    if (url === "/strict") response.setHeader("Content-Security-Policy", "script-src 'self'");
    response.end('<script type="module" src="/main.mjs"></script>');
  });
  await new Promise((listening) => server.listen(0, "127.0.0.1", listening));
  onTestFinished(() => server.close());
  const browser = await chromium.launch({ executablePath });
  onTestFinished(() => browser.close());
  const page = await browser.newPage();
  for (const [path, hasGenerated] of [
    ["open", true],
    ["strict", false],
  ]) {
    await page.goto(`http://127.0.0.1:${server.address().port}/${path}`);
    expect(await page.evaluate(() => globalThis.result)).toEqual({ bytes, hasGenerated });
  }
});
