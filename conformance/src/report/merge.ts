// Joins the reports of several machines, and the shards of one run.
import { isDeepStrictEqual } from "node:util";
import { oneLine } from "./escape.ts";
import { caseId, formatVersion, type LaneReport, type Report } from "./model.ts";

/** A report with the name of its file. */
export interface Source {
  readonly file: string;
  readonly report: Report;
}
interface Part {
  readonly file: string;
  readonly lane: LaneReport;
}

function grouped<Item>(items: readonly Item[], keyOf: (item: Item) => unknown): Item[][] {
  const groups = new Map<string, Item[]>();
  for (const item of items) {
    const key = JSON.stringify(keyOf(item));
    if (groups.get(key)?.push(item) === undefined) groups.set(key, [item]);
  }
  return [...groups.values()];
}

/** The parts of one run as one lane. No result is ever dropped for another. */
function joined(parts: readonly Part[]): LaneReport {
  const [{ lane }] = parts as [Part];
  const refuse = (problem: string, between: readonly Part[]): never => {
    throw new Error(
      oneLine(`cannot merge the lane ${lane.name} of ${between.map(({ file }) => file).join(" and ")}: ${problem}`),
    );
  };
  const sharded = parts.filter((part) => part.lane.shards);
  const other = parts.find((part) => part.lane.shards?.count !== lane.shards?.count);
  if (other) refuse("they were not split into the same number of shards", [parts[0] as Part, other]);
  const unlike = sharded.find((part) => !isDeepStrictEqual(part.lane.options ?? {}, lane.options ?? {}));
  if (unlike) refuse("the shards were run with different options", [parts[0] as Part, unlike]);

  const shards = sharded.flatMap((part) => part.lane.shards?.present.map((index) => ({ ...part, index })) ?? []);
  const [shardTwice] = grouped(shards, ({ index }) => index).filter((group) => group.length > 1);
  if (shardTwice) refuse(`each has shard ${shardTwice[0]?.index}`, shardTwice);
  const present = shards.map(({ index }) => index).sort((left, right) => left - right);

  // A suite that fails as a whole says so in every shard.
  const all = parts.flatMap((part) => part.lane.results.map((result) => ({ ...part, result })));
  const results = grouped(all, ({ result }) => [result.suite, result.name]).map((group) => {
    const [{ result }] = group as [(typeof all)[number]];
    const clash = group.length > 1 && (!lane.shards || group.some((it) => it.result.status !== result.status));
    return clash ? refuse(`each has the case ${caseId(result)}`, group) : result;
  });
  // Shards take cases by a hash, so the order of the run is lost.
  const suites = [...new Set(results.map(({ suite }) => suite))];
  const { compare } = new Intl.Collator("en", { numeric: true });
  if (sharded.length > 1)
    results.sort((a, b) => suites.indexOf(a.suite) - suites.indexOf(b.suite) || compare(a.name, b.name));
  const agreed = parts.every((part) => isDeepStrictEqual(part.lane.options, lane.options));
  return {
    ...lane,
    options: agreed ? lane.options : undefined,
    shards: lane.shards && { ...lane.shards, present },
    results,
  };
}

/** Lanes that share a name get what tells them apart added to it. */
function withOwnNames(lanes: readonly LaneReport[]): LaneReport[] {
  const namesakes = new Map(grouped(lanes, ({ name }) => name).map((group) => [group[0]?.name, group]));
  return lanes.map((lane) => {
    const facts = (["target", "compiler", "runtime", "foreign"] as const)
      .filter(
        (fact) =>
          new Set(
            namesakes
              .get(lane.name)
              ?.map((it) => it[fact])
              .filter(Boolean),
          ).size > 1,
      )
      .map((fact) => lane[fact]);
    const first = facts.find(Boolean);
    const enough = namesakes
      .get(lane.name)
      ?.every((it) => it === lane || ![it.target, it.compiler, it.runtime].includes(first));
    return first ? { ...lane, name: `${lane.name} (${enough ? first : facts.filter(Boolean).join(", ")})` } : lane;
  });
}

/** One report of all. Lanes are joined if they agree on name, target, runtime and compiler. */
export function mergeReports(sources: readonly Source[]): Report {
  const parts = sources.flatMap(({ file, report }) => report.lanes.map((lane) => ({ file, lane })));
  const lanes = grouped(parts, ({ lane }) => [lane.name, lane.target, lane.compiler, lane.notRun]).flatMap((group) => {
    // A shard that got no case started no worker, so it does not know its runtime.
    const known = group.find(({ lane }) => lane.runtime !== undefined)?.lane;
    const filled = group.map((part) =>
      part.lane.runtime || !known
        ? part
        : { ...part, lane: { ...part.lane, runtime: known.runtime, foreign: known.foreign } },
    );
    return grouped(filled, ({ lane }) => [lane.runtime, lane.foreign]).map(joined);
  });
  const times = sources
    .map(({ report }) => report.createdAt)
    .sort((left, right) => Date.parse(left) - Date.parse(right));
  const title = [...new Set(sources.map(({ report }) => report.title))].join(", ");
  return { formatVersion, title, createdAt: times.at(-1) as string, lanes: withOwnNames(lanes) };
}

/** Each lane that lacks some of its shards, in words. */
export function missingShards({ lanes }: Report): string[] {
  return lanes.flatMap(({ name, shards }) => {
    if (!shards || shards.present.length === shards.count) return [];
    return [oneLine(`${name} has only shard ${shards.present.join(", ")} of ${shards.count}`)];
  });
}
