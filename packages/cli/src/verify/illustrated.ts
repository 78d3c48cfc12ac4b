import type { CaseResult } from "@offsetof/conformance/report/model";
import { pictureOf } from "@offsetof/conformance/report/picture";
import { type Type, targetOf } from "@offsetof/layout-core";
import { storageOf } from "@offsetof/layout-core/types/resolve";
import type { Finding } from "@offsetof/toolchain/verify/findings";

/** A record that differs from the header gets a picture of its bytes for the HTML report. */
export function illustrated(finding: Finding, module: Readonly<Record<string, unknown>>, name: string): CaseResult {
  const [type, target] = [module[finding.name] as Type, targetOf(name)];
  const isRecord = finding.suite === "types" && finding.mismatches && "members" in storageOf(type, target);
  return isRecord ? { ...finding, picture: pictureOf(type, target) } : finding;
}
