import { type Imported, skippedLine } from "@offsetof/bindgen";
import { printable } from "@offsetof/conformance/report/escape";

const mostLines = 200;
const counted = (count: number, noun: string): string => `${count} ${noun}${count === 1 ? "" : "s"}`;

/** What was skipped and why, then the counts. The module itself always ends with the whole list. */
export function summaryOf({ counts, skipped }: Imported): string {
  const listed =
    skipped.length > mostLines ? skipped.filter(({ kind }) => kind !== "macro").slice(0, mostLines) : skipped;
  const kinds = (["record", "type", "function", "variable", "macro"] as const).flatMap((kind) => {
    const count = skipped.filter((it) => it.kind === kind).length;
    return count > 0 ? counted(count, kind) : [];
  });
  const imported = [
    counted(counts.records, "record"),
    counted(counts.otherTypes, "other type"),
    counted(counts.constants, "constant"),
    counted(counts.functions, "function"),
  ];
  return [
    ...listed.map((it) => printable(`skipped ${skippedLine(it)}`)),
    ...(listed.length < skipped.length ? [`and ${skipped.length - listed.length} more: the module ends with all`] : []),
    `Imported ${imported.join(", ")}. Skipped ${kinds.join(", ") || "nothing"}.`,
  ].join("\n");
}
