// Reads a report back, or says what is wrong with the file and where.
import { getBOMEncoding } from "@exodus/bytes/encoding-lite.js";
import * as v from "valibot";
import { oneLine } from "./escape.ts";
import { caseId, formatVersion, type Report, statuses } from "./model.ts";

const text = v.optional(v.string());
const texts = v.optional(v.array(v.string()));
const count = v.pipe(v.number(), v.safeInteger("expected a whole number"), v.minValue(0, "expected 0 or more"));
const isHex = (bytes: string): boolean => bytes === "" || bytes.split(" ").every((byte) => /^[\da-f.]{2}$/.test(byte));
const hex = v.pipe(v.string(), v.check(isHex, 'expected bytes such as "01 .. ff"'));

const mismatch = v.object({
  check: v.string(),
  path: v.string(),
  expected: v.string(),
  actual: v.string(),
  cure: text,
  bytes: v.optional(v.object({ offset: count, expected: hex, actual: hex })),
});

const picture = v.object({
  size: count,
  members: v.array(v.object({ path: v.string(), bitOffset: count, bitSize: count })),
  bytes: v.optional(hex),
});

const result = v.pipe(
  v.object({
    suite: v.string(),
    name: v.string(),
    status: v.picklist(statuses),
    reason: text,
    mismatches: v.optional(v.array(mismatch)),
    checks: texts,
    notes: texts,
    declaration: text,
    picture: v.optional(picture),
    durationMs: v.optional(v.pipe(v.number(), v.finite(), v.minValue(0))),
  }),
  v.check(({ status, mismatches }) => status !== "passed" || !mismatches?.length, "it has passed, yet has mismatches"),
);

const shards = v.pipe(
  v.object({ count, present: v.pipe(v.array(count), v.nonEmpty("expected a shard")) }),
  v.check(
    ({ count, present }) => new Set(present).size === present.length && present.every((it) => it >= 1 && it <= count),
    "expected each shard once, numbered from 1 to the count",
  ),
);

const lane = v.pipe(
  v.object({
    name: v.string(),
    target: text,
    runtime: text,
    compiler: text,
    foreign: text,
    simulated: text,
    notRun: text,
    options: v.optional(v.record(v.string(), v.string())),
    shards: v.optional(shards),
    results: v.array(result),
  }),
  v.check(({ notRun, results }) => notRun === undefined || results.length === 0, "it was not run, yet has results"),
);

const report: v.GenericSchema<unknown, Report> = v.object({
  formatVersion: v.literal(formatVersion),
  title: v.string(),
  createdAt: v.pipe(
    v.string(),
    v.check((time) => !Number.isNaN(Date.parse(time)), "expected an ISO 8601 time"),
  ),
  lanes: v.array(lane),
});

/** Windows PowerShell's `>` writes UTF-16. */
function decoded(bytes: Uint8Array): string {
  const encoding = getBOMEncoding(bytes) ?? "utf-8";
  try {
    return new TextDecoder(encoding, { fatal: true }).decode(bytes);
  } catch {
    throw new Error(`it is not whole ${encoding.toUpperCase()} text: it was cut short, or saved in another encoding`);
  }
}

function parsedJson(source: string): unknown {
  const trimmed = source.trim();
  if (trimmed === "") throw new Error("it is empty");
  if (!/^[[{]/.test(trimmed)) throw new Error("it is not JSON: give the file that --json wrote");
  try {
    return JSON.parse(trimmed);
  } catch (error) {
    throw new Error(`its JSON is cut short or damaged (${(error as Error).message})`);
  }
}

function validated(json: unknown): Report {
  const version = (json as Partial<Report> | null)?.formatVersion as unknown;
  if (version === undefined) throw new Error("it has no formatVersion, so it is not a report of offsetof's");
  if (typeof version === "number" && version > formatVersion) {
    throw new Error(
      `it has format version ${version}, and this offsetof reads up to ${formatVersion}: update offsetof`,
    );
  }
  const parsed = v.safeParse(report, json, { abortEarly: true });
  if (!parsed.success) {
    const [{ message, path = [], input }] = parsed.issues;
    const place = path.map(({ key }) => (typeof key === "number" ? `[${key}]` : `.${key}`)).join("");
    throw new Error(`${place.slice(1)}: ${input === undefined ? "it is missing" : message.slice(0, 300)}`);
  }
  for (const [at, { results }] of parsed.output.lanes.entries()) {
    const seen = new Set<string>();
    const twice = results.find(({ suite, name }) => seen.size === seen.add(JSON.stringify([suite, name])).size);
    if (twice) throw new Error(`lanes[${at}]: ${caseId(twice)} is there twice`);
  }
  return parsed.output;
}

/** The report in a file's bytes. Fields that it does not know are dropped. */
export function parseReport(bytes: Uint8Array, file: string): Report {
  try {
    return validated(parsedJson(decoded(bytes)));
  } catch (error) {
    throw new Error(oneLine(`cannot read the report ${file}: ${(error as Error).message}`));
  }
}
