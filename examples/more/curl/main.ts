// Fetches a file: URL into a write callback. One binding of the variadic curl_easy_setopt serves every option.
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { arrayAt, c, callback } from "offsetof";
import * as h from "./bindings.ts";

const folder = mkdtempSync(join(tmpdir(), "transfer-"));
process.on("exit", () => rmSync(folder, { recursive: true }));
const content = Buffer.from("één regel\n".repeat(20_000));
writeFileSync(join(folder, "page.txt"), content);

const curl = h.open().symbols;
const pieces: Uint8Array[] = [];
using onData = callback(h.curl_write_callback, (data, size, count) => {
  pieces.push(arrayAt(c.u8, data, Number(size * count)).slice());
  return size * count;
});

using transfer = curl.curl_easy_init();
curl.curl_easy_setopt.with(h.curl_write_callback)(transfer, h.CURLOPT_WRITEFUNCTION, onData);

function fetchFile(name: string): void {
  curl.curl_easy_setopt.with(c.string)(transfer, h.CURLOPT_URL, pathToFileURL(join(folder, name)).href);
  curl.curl_easy_perform(transfer);
}

fetchFile("page.txt");
const size = curl.curl_easy_getinfo.with(c.result(h.curl_off_t))(transfer, h.CURLINFO_SIZE_DOWNLOAD_T);
console.log(`${size} bytes came, the same as the file's: ${content.equals(Buffer.concat(pieces))}`);
console.log("escaped:", curl.curl_easy_escape(transfer, "a b", 0));

try {
  fetchFile("absent.txt");
} catch (error) {
  console.log(`${error}`);
}
