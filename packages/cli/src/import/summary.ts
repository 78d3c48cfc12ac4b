import { type Imported, skippedLine } from "@offsetof/bindgen";
import { printable } from "@offsetof/conformance/report/escape";
import { counted } from "@offsetof/toolchain/verify/cures";

const mostLines = 200;

/** What was skipped and why, then the counts. The module itself always ends with the whole list. */
export function summaryOf({ counts, skipped, leftOutFunctions }: Imported): string {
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
    ...(leftOutFunctions > 0
      ? [`Included headers declare ${counted(leftOutFunctions, "more function")}: --only selects from those too.`]
      : []),
    `Imported ${imported.join(", ")}. Skipped ${kinds.join(", ") || "nothing"}.`,
  ].join("\n");
}
