// How cost grows with size, and what a call takes from the native heap. Usage: growth LIBRARY, with the counter of
// allocations preloaded and `gc` exposed.
import { alloc, c, decode, dlopen, encode } from "offsetof";
import { bareBackend } from "./contenders/bare.ts";
import { floor } from "./contenders/floor.ts";
import { offsetof } from "./contenders/offsetof.ts";
import { loopOver, race } from "./timing.ts";
import { particles, works } from "./works.ts";

const path = process.argv[2] ?? "";
const ours = offsetof(path);
const collect = (): void => (process.versions.bun ? Bun.gc(true) : void globalThis.gc?.());

function bestOf(times: number, work: () => unknown): number {
  return Math.min(
    ...Array.from({ length: times }, () => {
      const start = performance.now();
      work();
      return (performance.now() - start) * 1e6;
    }),
  );
}

function row(title: string, sizes: readonly number[], measure: (size: number) => number): void {
  const cells = sizes.map(
    (size) => `${measure(size).toLocaleString("en", { maximumSignificantDigits: 3 })} at ${size.toLocaleString("en")}`,
  );
  console.log(`| ${title} | ${cells.join("; ")} |`);
}

console.log("| Measure | By size |\n|---|---|");

const { first_byte } = dlopen(path, { first_byte: { args: [c.ptr(c.bytes())], returns: c.u8 } }).symbols;
const lengths = [16, 2 ** 20, 2 ** 30];
const passing = race(
  new Map(lengths.map((size) => [`${size}`, loopOver(first_byte, Array(8).fill([new Uint8Array(size)]))])),
);
row("A typed array: ns a call", lengths, (size) => passing.get(`${size}`) as number);

row("Records in and out: resident bytes that the first call adds, a record", [100_000, 1_000_000], (count) => {
  const records = particles(count);
  collect();
  const before = process.memoryUsage.rss();
  ours.step?.(records, count);
  return (process.memoryUsage.rss() - before) / count;
});

for (const [name, contender] of [
  ["", ours],
  [", the floor", floor(await bareBackend(path))],
] as const) {
  row(`Records in and out${name}: ns a record`, [1000, 10_000, 100_000, 1_000_000], (count) => {
    const records = particles(count);
    return bestOf(Math.max(2e6 / count, 8), () => contender.step?.(records, count)) / count;
  });
}

type Node = { value: number; next: Node | null };
const Node: c.Type<Node> = c.struct("Node", { value: c.int, next: c.ptr(() => Node) });
row("A linked list, written and read: ns a node", [10_000, 100_000, 1_000_000], (count) => {
  let list: Node | null = null;
  for (let value = 0; value < count; value++) list = { value, next: list };
  const roundTrip = (): void => {
    const block = alloc(Node, list as Node);
    block.read();
    block.free();
  };
  return bestOf(3, roundTrip) / count;
});

row("Text, encoded and decoded: ns a character", [100_000, 1_000_000, 10_000_000], (length) => {
  const text = "né".repeat(length / 2);
  return bestOf(3, () => decode(c.chars(), encode(c.chars(), text))) / length;
});

row("A struct, defined and first decoded: ns a member", [600, 6000, 60_000], (count) => {
  const members = Object.fromEntries(Array.from({ length: count }, (_, nth) => [`m${nth}`, c.int]));
  return bestOf(3, () => decode(c.struct("Wide", members), new Uint8Array(count * 4))) / count;
});

const { allocations } = dlopen(null, { allocations: { returns: c.int } }).symbols;
const CALLS = 20_000;
const taken = works.map(({ method, args }) => {
  const loop = loopOver(
    ours[method] as () => unknown,
    Array.from({ length: 8 }, (_, nth) => args(nth)),
  );
  const count = (): number => {
    const before = allocations();
    loop(CALLS);
    return allocations() - before;
  };
  // The engine's compiler and collector allocate too, now and then.
  return Math.min(count(), count(), count());
});
console.log(
  `| Native allocations in ${CALLS.toLocaleString("en")} calls of each work, the engine's own included | ${taken.join(", ")} |`,
);
