import type { Command } from "../command.ts";
import { layout } from "./layout.ts";
import { verify } from "./verify.ts";

export const commands: readonly Command[] = [layout, verify];
