// The case that each canonical spec gets: its layout, its bytes, and its samples to C and back in every way.
import { c, encode, type Target, type Type } from "@offsetof/layout-core";
import { expectedImage, hexOf } from "@offsetof/layout-core/canonical/image";
import type { Sample, Spec } from "@offsetof/layout-core/canonical/spec";
import { printC } from "@offsetof/toolchain/print-c";
import type { Case, CaseContext } from "../../case.ts";
import { type Difference, differences } from "../../differences.ts";
import { kitFor } from "../../foreign/adapter.ts";
import { pictureOf } from "../../report/picture.ts";
import { Skip } from "../../worker/skip.ts";
import { imageDifferences } from "./image-check.ts";
import { foreignLayoutDifferences, layoutDifferences } from "./layout-check.ts";
import { type NativeSample, nativeReport } from "./native-report.ts";

type Bind = (symbol: string, args: Type[], returns?: Type) => (...values: unknown[]) => unknown;

const byteCount = ({ image }: NativeSample): number => image.split(" ").length;

function binder({ api, library, target }: CaseContext): Bind {
  return (symbol, args, returns = c.void) =>
    api.dlopen(library, { [symbol]: { args, returns } }, { target }).symbols[symbol] as ReturnType<Bind>;
}

/** What a `check_` function of the library found: a line for each member. */
function foundByC(root: string, lines: unknown): Difference[] {
  if (typeof lines !== "string") return differences(root, "C's list of differences", lines);
  return lines
    .split("\n")
    .filter(Boolean)
    .map((line) => {
      const [member, expected = "", actual = ""] = line.split("\t");
      return { path: member ? `${root}.${member}` : root, expected, actual };
    });
}

/** koffi lays types out by itself, so it is a second witness wherever it can express one. Bun never loads it. */
async function askKoffi({ type }: Spec, samples: readonly NativeSample[], context: CaseContext): Promise<void> {
  const { default: koffiAdapter } = await import("../../foreign/koffi.ts");
  try {
    context.compared(
      "koffi's layout",
      foreignLayoutDifferences(koffiAdapter(kitFor(context.target)).layoutOf(type), samples),
    );
  } catch (error) {
    if (!(error instanceof Skip)) throw error;
  }
}

function checkEncoded({ type }: Spec, sample: Sample, inC: NativeSample, { compared, target }: CaseContext): void {
  const stored = expectedImage(sample.name, target) ?? "";
  compared("the stored image", imageDifferences(inC, inC.image, stored));
  compared("encoded bytes", imageDifferences(inC, stored, hexOf(encode(type, sample.encodable(target), target))));
}

function checkByPointer({ name, type }: Spec, sample: Sample, inC: NativeSample, context: CaseContext): void {
  const { compared, target } = context;
  const bind = binder(context);
  const value = sample.value(target);
  const seen = bind("native_bytes", [c.ptr(type), c.int], c.string)(value, byteCount(inC));
  compared("bytes that C gets", imageDifferences(inC, inC.image, String(seen)));
  compared("to C by pointer", foundByC(name, bind(`check_${sample.name}`, [c.ptr(type)], c.string)(value)));
  compared("from C by pointer", differences(name, value, bind(`point_to_${sample.name}`, [], c.ptr(type))()));
}

function checkCopies({ name, type }: Spec, sample: Sample, context: CaseContext): void {
  const { compared, target } = context;
  const bind = binder(context);
  const [value, filled] = [sample.value(target), {}];
  bind(`fill_${sample.name}`, [c.out(type)])(filled);
  compared("from C in an out parameter", differences(name, value, filled));

  const check = bind(`check_value_${sample.name}`, [type], c.string);
  compared("to C by value", foundByC(name, check(value)));
  compared("from C by value", differences(name, value, bind(`make_${sample.name}`, [], type)()));
}

async function run(spec: Spec, context: CaseContext): Promise<void> {
  const { api, compared, foreign, target } = context;
  const samples = nativeReport(context).samples.filter(({ type }) => type === spec.name);
  const absence = spec.absence(target);
  if (absence !== undefined && samples.length === 0) context.notRun(absence);
  const names = (list: readonly { name: string }[]): string => list.map(({ name }) => name).join(", ");
  const listed = differences(spec.name, names(samples), absence === undefined ? names(spec.samples) : "");
  if (listed.length > 0) return compared("samples", listed);

  const pairs = spec.samples.map((sample, at) => [sample, samples[at] as NativeSample] as const);
  let wrong: Difference[];
  if (foreign === undefined) {
    wrong = layoutDifferences(spec, samples, target);
    compared("layout", wrong);
    if (context.runtime === "node" && wrong.length === 0) await askKoffi(spec, samples, context);
    for (const [sample, inC] of pairs) checkEncoded(spec, sample, inC, context);
  } else {
    const layout = api.layoutOf?.(spec.type);
    wrong = layout ? foreignLayoutDifferences(layout, samples) : [];
    if (layout) compared("layout", wrong);
  }
  // With a wrong layout, a call would touch memory that is not its own, and say nothing new.
  for (const [sample, inC] of wrong.length === 0 ? pairs : []) {
    checkByPointer(spec, sample, inC, context);
    // A flexible array has no room in a zeroed out parameter, and C itself leaves it behind in a copy.
    if (byteCount(inC) === inC.size) checkCopies(spec, sample, context);
  }
}

/** The case for a spec whose C the library has under the same name. */
export function typeCase(spec: Spec): Case {
  const { name, type, samples } = spec;
  return {
    name,
    declaration: (target: Target) => printC(type, target).trim(),
    picture: (target: Target) => ({
      ...pictureOf(type, target, name),
      bytes: expectedImage(samples[0]?.name ?? name, target),
    }),
    run: (context) => run(spec, context),
  };
}
