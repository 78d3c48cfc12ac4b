// The canonical specs, and first the library that judges them.
import { c } from "@offsetof/layout-core";
import { specs } from "@offsetof/layout-core/canonical/specs";
import type { Case, Suite } from "../../case.ts";
import { differences } from "../../differences.ts";
import { nativeReport } from "./native-report.ts";
import { typeCase } from "./type-case.ts";

const library: Case = {
  name: "the library itself",
  declaration:
    "const char *native_report(void);\nvoid *native_alloc(size_t);\nvoid native_free(void *);\nint native_live_allocations(void);",
  run(context): void {
    const { api, compared, target } = context;
    const report = nativeReport(context);
    compared(`the target of ${report.compiler}`, differences("target", target.name, report.target));
    const unspecified = report.samples.filter(({ type }) => !specs.some(({ name }) => name === type));
    compared(
      "a spec for each type",
      differences(
        "samples without one",
        [],
        unspecified.map(({ name }) => name),
      ),
    );

    const { symbols } = api.dlopen(context.library, {
      native_alloc: { args: [c.size_t], returns: c.address },
      native_free: { args: [c.address] },
      native_live_allocations: { args: [], returns: c.int },
    });
    const before = symbols.native_live_allocations();
    const address = symbols.native_alloc(1);
    compared("an allocation is counted", differences("count", before + 1, symbols.native_live_allocations()));
    symbols.native_free(address);
  },
};

export const typesSuite: Suite = { name: "types", portable: true, cases: () => [library, ...specs.map(typeCase)] };
