import { basename } from "node:path";
import { type Imported, skippedLine } from "@offsetof/bindgen";
import { printable } from "@offsetof/conformance/report/escape";
import { counted } from "@offsetof/toolchain/verify/cures";

const mostLines = 200;

/** Such as "3 functions", for each count that is not zero. */
const countsOf = (counts: Readonly<Record<string, number>>): string[] =>
  Object.entries(counts).flatMap(([kind, count]) => (count > 0 ? counted(count, kind) : []));

function leftOutLines({ excluded, unchosen, largestFiles }: Imported["leftOut"]): string[] {
  const others = countsOf(unchosen).join(", ");
  const files = largestFiles.slice(0, 3).map((file) => printable(basename(file)));
  const where = files.length > 0 ? ` Most functions are in ${files.join(", ")}.` : "";
  return [
    ...(others
      ? [`Left out ${others} that were not chosen: --only and --from select from included headers too.${where}`]
      : []),
    ...(excluded > 0 ? [`Excluded ${counted(excluded, "name")}.`] : []),
  ];
}

const mostNames = 40;

function namesLines(title: string, byKind: Imported["differing"]): string[] {
  return Object.entries(byKind).flatMap(([kind, names]) => {
    const more = names.length > mostNames ? ` and ${names.length - mostNames} more` : "";
    return names.length > 0 ? printable(`${title} (${kind}): ${names.slice(0, mostNames).join(", ")}${more}`) : [];
  });
}

/** What was skipped and why, then the counts. The module itself always ends with the whole list. */
export function summaryOf({ counts, skipped, leftOut, warnings, undecided, differing, lacking }: Imported): string {
  const listed =
    skipped.length > mostLines ? skipped.filter(({ kind }) => kind !== "macro").slice(0, mostLines) : skipped;
  const kinds = (["record", "type", "function", "variable", "macro"] as const).map(
    (kind) => [kind, skipped.filter((it) => it.kind === kind).length] as const,
  );
  const imported = [
    counted(counts.records, "record"),
    counted(counts.otherTypes, "other type"),
    counted(counts.constants, "constant"),
    counted(counts.functions, "function"),
    ...countsOf({ "inline function": counts.inlines, variable: counts.variables, macro: counts.macros }),
  ];
  return [
    ...listed.map((it) => printable(`skipped ${skippedLine(it)}`)),
    ...(listed.length < skipped.length ? [`and ${skipped.length - listed.length} more: the module ends with all`] : []),
    ...Array.from(warnings, ([name, warning]) => printable(`warning: ${name}: ${warning}`)),
    ...(undecided.length > 0
      ? ["Text with a length beside it may have no NUL, so each of these is a pointer until you add a rule:"]
      : []),
    ...undecided.map((rule) => printable(`  ${rule}`)),
    ...namesLines("Differs by target", differing),
    ...namesLines("Only on some targets", lacking),
    ...leftOutLines(leftOut),
    `Imported ${imported.join(", ")}. Skipped ${countsOf(Object.fromEntries(kinds)).join(", ") || "nothing"}.`,
  ].join("\n");
}
