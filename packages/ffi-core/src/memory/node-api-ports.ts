// Text ports over Node-API. They need no buffer over the text, so they also serve Electron.
import { hasReplacement, isWellFormed } from "@offsetof/layout-core/codec/text/text-encoding";
import { type NodeApi, nodeApi } from "../machine/node-api.ts";
import { TextCells, utf8Routines, utf16Routines } from "../machine/node-api-text.ts";
import { program } from "../machine/program.ts";
import { once } from "../once.ts";
import { systemAddress } from "../system/symbols.ts";
import { Cells } from "./cells.ts";
import type { TextPort, TextPorts } from "./text-port.ts";

const cells: Cells = new Cells(TextCells.total);

export { cells as textCells };

function pointAt(address: number, cell: number, value: number): void {
  cells.setPointer(TextCells.address, address);
  cells.set(cell, value);
}

const isInDoubt = (): boolean => cells.get(TextCells.isInDoubt) !== 0;

function assembled(write: typeof utf8Routines): (label: string) => number {
  const library = {
    strlen: systemAddress("strlen"),
    strchr: systemAddress("strchr"),
    malloc: systemAddress("malloc"),
    free: systemAddress("free"),
  };
  return program((asm) => write(asm, { api: nodeApi() as NodeApi, cells: cells.address, ...library }));
}

/** The addresses of the routines. Most programs need those of only one encoding. */
const routines = { utf8: once(() => assembled(utf8Routines)), utf16: once(() => assembled(utf16Routines)) };

export const textRoutineAt = (verb: "put" | "get" | "getSized", port: keyof TextPorts): number =>
  routines[port]()(`${verb}${port === "utf8" ? "Utf8" : "Utf16"}`);

/** The reading half of a port. */
function readers(api: NodeApi, port: keyof TextPorts): Omit<TextPort, "put"> {
  const [get, getSized] = [api.functionOf(textRoutineAt("get", port)), api.functionOf(textRoutineAt("getSized", port))];
  const unit = port === "utf8" ? 1 : 2;
  return {
    get(address) {
      pointAt(address, TextCells.frees, 0);
      return get() as string | undefined;
    },
    take(address) {
      pointAt(address, TextCells.frees, 1);
      return get() as string | undefined;
    },
    getSized(address, size) {
      pointAt(address, TextCells.room, size / unit);
      cells.set(TextCells.frees, 0);
      const text = getSized() as string | undefined;
      return unit === 1 && text && hasReplacement(text) ? undefined : text;
    },
  };
}

export function nodeApiUtf8Port(api: NodeApi): TextPort {
  const write = api.functionOf(textRoutineAt("put", "utf8"));
  return {
    ...readers(api, "utf8"),
    put(text, address) {
      pointAt(address, TextCells.room, text.length * 3 + 1);
      write(text);
      return isInDoubt() && !isWellFormed(text) ? -1 : cells.get(TextCells.size) | 0;
    },
  };
}

export function nodeApiUtf16Port(api: NodeApi): TextPort {
  const write = api.functionOf(textRoutineAt("put", "utf16"));
  return {
    ...readers(api, "utf16"),
    put(text, address) {
      pointAt(address, TextCells.room, text.length + 1);
      write(text);
      return (cells.get(TextCells.size) | 0) < 0 ? -1 : text.length * 2;
    },
  };
}
