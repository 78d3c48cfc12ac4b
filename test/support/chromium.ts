import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";

/** The installed Chromium or Chrome. Throws what to install. */
export function chromiumPath() {
  const folders = (process.env.PATH ?? "").split(delimiter);
  const onPath = ["chromium", "chromium-browser", "google-chrome"].flatMap((name) =>
    folders.map((at) => join(at, name)),
  );
  const found = [process.env.CHROME_BIN, ...onPath].find((path) => path && existsSync(path));
  if (!found) throw new Error('Chromium is not installed ("apt install chromium"), nor named in CHROME_BIN');
  return found;
}
