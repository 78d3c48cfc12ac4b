// Bytes against an image.
import type { Difference } from "../../differences.ts";
import { bytesDiffer } from "../../report/failure.ts";
import type { Hex } from "../../report/model.ts";
import type { NativeSample } from "./native-report.ts";

const mostShown = 16;

/** One difference, named for the member of C's that holds the first differing byte; or none. */
export function imageDifferences({ type, members }: NativeSample, expected: Hex, actual: Hex): Difference[] {
  const [left, right] = [expected.split(" "), actual.split(" ")];
  const first = (left.length > right.length ? left : right).findIndex((_, at) => bytesDiffer(left[at], right[at]));
  if (first < 0) return [];
  const member = members.findLast(
    ({ bitOffset, bitSize }) => bitOffset < first * 8 + 8 && first * 8 < bitOffset + bitSize,
  );
  const end = Math.min(first + mostShown, member ? Math.ceil((member.bitOffset + member.bitSize) / 8) : first + 1);
  const from = (bytes: string[]): string => `${bytes.slice(first, end).join(" ") || "the end"} at offset ${first}`;
  const path = member ? `${type}.${member.path}` : type;
  return [{ path, expected: from(left), actual: from(right), bytes: { offset: 0, expected, actual } }];
}
