import type { Command } from "../command.ts";
import { layout } from "./layout.ts";

export const commands: readonly Command[] = [layout];
