import { readFileSync } from "node:fs";
import { availableParallelism } from "node:os";
import { fileURLToPath } from "node:url";
import { defineConfig } from "vitest/config";

const here = (path: string): string => fileURLToPath(new URL(path, import.meta.url));
const paths: Record<string, [string]> = JSON.parse(readFileSync(here("tsconfig.json"), "utf8")).compilerOptions.paths;

export default defineConfig({
  resolve: {
    // Tests import workspaces from source, as the type checker and the bundler do.
    alias: Object.entries(paths).map(([name, [path]]) => ({
      find: new RegExp(`^${name.replace("*", "(.+)")}$`),
      replacement: here(path).replace("*", "$1"),
    })),
  },
  test: { testTimeout: 180_000, hookTimeout: 180_000, maxWorkers: Math.max(availableParallelism() - 1, 2) },
});
