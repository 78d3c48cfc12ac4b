import type { Command } from "../command.ts";
import { conformance } from "./conformance.ts";
import { importCommand } from "./import.ts";
import { layout } from "./layout.ts";
import { report } from "./report.ts";
import { verify } from "./verify.ts";

export const commands: readonly Command[] = [conformance, layout, verify, importCommand, report];
