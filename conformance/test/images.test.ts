import { targetOf, targets } from "@offsetof/layout-core";
import { expect, test } from "vitest";
import { needs } from "../../test/support/needs.ts";
import { compiledImages } from "../src/images/compiled.ts";
import { judgeOf, staleImages } from "../src/images/judge.ts";

test.for(targets)("the compiler of $name confirms the stored images", (target, context) => {
  const compiled = compiledImages(needs(context, () => judgeOf(target)));
  expect(staleImages(compiled, target)).toEqual([]);
  // The same comparison does object to another target's images.
  expect(staleImages(compiled, targetOf(target.littleEndian ? "s390x-linux-gnu" : "linux-x64"))).toContain("MYPOINT");
});
