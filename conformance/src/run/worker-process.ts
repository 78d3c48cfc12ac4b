// Runs one worker process to its end, and follows its journal.
import { spawn } from "node:child_process";
import { closeSync, fstatSync, mkdtempSync, openSync, readSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { StringDecoder } from "node:string_decoder";
import type { Lane } from "../lane.ts";
import { packageRoot } from "../native.ts";
import type { Entry, Job } from "./job.ts";

/** How a worker ended. */
export interface Ending {
  /** Null after a signal, or if it never started. */
  readonly status: number | null;
  /** It ran out of time, and was killed. */
  readonly hung: boolean;
  /** In words, with the last of what it printed. */
  readonly text: string;
}

const startMs = 60_000;
const pollMs = 20;
const mostOutput = 1500;

/** No colours, and no traffic: a crash here is a finding of ours, and not one for Bun to send home. */
const quietRuntimes = {
  NO_COLOR: "1",
  FORCE_COLOR: undefined,
  BUN_ENABLE_CRASH_REPORTING: "0",
  DENO_NO_UPDATE_CHECK: "1",
};

/** Gives a function that reads what has been added to a file since it was last called. */
function follow(file: number): () => string {
  const decoder = new StringDecoder();
  let position = 0;
  return () => {
    const added = Buffer.alloc(fstatSync(file).size - position);
    const count = readSync(file, added, 0, added.length, position);
    position += count;
    return decoder.write(added.subarray(0, count));
  };
}

function tailOf(file: number): string {
  const tail = Buffer.alloc(mostOutput * 8);
  const count = readSync(file, tail, 0, tail.length, Math.max(0, fstatSync(file).size - tail.length));
  // Of Bun's page on a crash, one line is about the crash. The rest blames Bun, whoever's fault it was.
  const text = tail
    .toString("utf8", 0, count)
    .replaceAll("\r\n", "\n")
    .replace(/^=+\nBun .*?^(panic[^\n]*).*/ms, "$1")
    .trim();
  return text.length > mostOutput ? `…${text.slice(-mostOutput)}` : text;
}

/** Runs a job in a new folder below `scratch`. `onEntry` may return a new time limit, in ms from now. */
export async function runWorker(
  lane: Lane,
  scratch: string,
  work: Pick<Job, "library" | "data" | "cases">,
  { onEntry, signal }: { onEntry(entry: Entry): number | undefined; readonly signal: AbortSignal },
): Promise<Ending> {
  const spelled = (path: string): string => lane.pathFor?.(path) ?? path;
  const { slowdown = 1, foreign } = lane;
  const folder = mkdtempSync(join(scratch, "worker-"));
  const job: Job = {
    ...work,
    journal: spelled(join(folder, "journal")),
    scratch: spelled(folder),
    library: spelled(work.library),
    target: lane.compiler.target.name,
    slowdown,
    foreign: foreign === undefined || foreign === "koffi" ? foreign : spelled(foreign),
  };
  writeFileSync(join(folder, "job.json"), JSON.stringify(job));
  const [journal, output] = [openSync(join(folder, "journal"), "a+"), openSync(join(folder, "output"), "w+")];
  const newEntries = follow(journal);

  const [command, ...args] = lane.command;
  const worker = lane.worker ?? join(packageRoot(), "dist", "conformance-worker.mjs");
  const child = spawn(command, [...args, spelled(worker), spelled(join(folder, "job.json"))], {
    cwd: folder,
    env: { ...process.env, ...quietRuntimes, ...lane.env },
    stdio: ["ignore", output, output],
    signal,
    killSignal: "SIGKILL",
  });

  let deadline = performance.now() + startMs * slowdown;
  let unfinished = "";
  let hung = false;
  const readJournal = (): void => {
    const lines = (unfinished + newEntries()).split("\n");
    unfinished = lines.pop() ?? "";
    for (const line of lines) {
      const limit = onEntry(JSON.parse(line));
      if (limit !== undefined) deadline = performance.now() + limit * slowdown;
    }
  };
  const timer = setInterval(() => {
    readJournal();
    if (performance.now() > deadline) hung = child.kill("SIGKILL") || hung;
  }, pollMs);
  try {
    const [status, how] = await new Promise<[number | null, string]>((resolve) => {
      child.on("error", (error) => resolve([null, `could not be started: ${error.message}`]));
      child.on("exit", (code, killer) =>
        resolve([code, killer ? `was ended by ${killer}` : `exited with status ${code}`]),
      );
    });
    signal.throwIfAborted();
    readJournal();
    const last = tailOf(output);
    return { status, hung, text: `the process ${hung ? "ran out of time and was killed" : how}${last && `\n${last}`}` };
  } finally {
    clearInterval(timer);
    closeSync(journal);
    closeSync(output);
  }
}
