// Sorts what `verify` finds between Win32's metadata and MinGW's headers, by what each difference means for a call.
import type { Finding, Mismatch } from "@offsetof/toolchain/verify/findings";

const integerOf = (text: string): bigint | undefined =>
  /^-?\d+n?$/.test(text) ? BigInt(text.replace("n", "")) : undefined;

function hasSameBits({ check, expected, actual }: Mismatch): boolean {
  const [inC, ours] = [integerOf(expected), integerOf(actual)];
  if (check === "value")
    return (
      inC !== undefined &&
      ours !== undefined &&
      [32, 64].some((bits) => BigInt.asUintN(bits, inC) === ours || inC === BigInt.asUintN(bits, ours))
    );
  return (
    check === "signedness" || (check === "kind" && [expected, actual].every((it) => /^an? (pointer|integer)$/.test(it)))
  );
}

type Test = (mismatch: Mismatch, all: readonly Mismatch[], finding: Finding) => boolean;

/** A finding has the last of these that one of its mismatches has. */
const kinds: Readonly<Record<string, Test>> = {
  "uses a record that differs": ({ check }) => check === "type",
  "same bits, with another sign or as a pointer": hasSameBits,
  "members or bit-fields under other names, or in one version only": ({ check }, all) =>
    check.startsWith("not in the") ||
    (check === "size" &&
      all.some((it) => it.check.startsWith("not in the")) &&
      all.every((it) => it.check !== "offset")),
  "an array with one element for any number, or one dimension for two": ({ check }, all) =>
    /^(length|size)$/.test(check) &&
    all.some((it) => it.check === "length") &&
    all.every((it) => it.check !== "offset"),
  "a limit or a mask that grows with each Windows": ({ check, path }) =>
    check === "value" && /max|last|_end$|valid|mask|_bits$|count|version/i.test(path),
  other: () => true,
};

const isAbsent = ({ status, mismatches = [], name }: Finding): boolean =>
  status === "not-run" || mismatches.some(({ check, path }) => check === "not in the header" && path === name);

export function report(findings: readonly Finding[]): string {
  const compared = findings.filter((it) => it.suite !== "others" && !isAbsent(it));
  const failed = compared.filter(({ status }) => status === "failed");
  const interfaceOf = ({ name }: Finding): string => name.replace(/\..*/, "");
  // Some of MinGW's tables for C lack the methods of their bases, so they do not even start with QueryInterface.
  const cutTables = new Set(
    failed.filter(({ name }) => name.endsWith(".QueryInterface") || name.endsWith(".AddRef")).map(interfaceOf),
  );
  const passed = new Set(compared.filter(({ status }) => status === "passed").map(({ name }) => name));
  const names = Object.keys(kinds);
  const kindOf = (finding: Finding): string => {
    const { suite, name, mismatches = [] } = finding;
    if (suite === "methods" && cutTables.has(interfaceOf(finding))) return "MinGW's table lacks the base's methods";
    if (suite === "methods" && mismatches[0]?.check === "slot" && passed.has(`${name}_2`))
      return "an overload under another name";
    const each = mismatches.map((it) => names.findIndex((kind) => kinds[kind]?.(it, mismatches, finding)));
    return names[each.length > 0 ? Math.max(...each) : names.length - 1] as string;
  };
  const suites = ["types", "constants", "functions", "methods"];
  const row = (title: string, all: readonly Finding[]): string =>
    `| ${title} | ${suites.map((suite) => all.filter((it) => it.suite === suite).length).join(" | ")} |`;
  const groups = Map.groupBy(failed, kindOf);
  const line = ({ name, reason, mismatches = [] }: Finding): string =>
    mismatches
      .filter((it) => !hasSameBits(it) && it.check !== "type")
      .slice(0, 2)
      .map(({ path, check, expected, actual }) => `${path}: ${check}: MinGW ${expected}, ours ${actual}`)
      .join("; ") || `${name}: ${reason}`;
  return [
    ...(groups.get("other") ?? []).map(line),
    `\n| | ${suites.join(" | ")} |`,
    row("in both", compared),
    row(
      "equal",
      compared.filter(({ status }) => status === "passed"),
    ),
    ...Array.from(groups, ([kind, all]) => row(kind, all)),
  ].join("\n");
}
