// Text ports over Node-API. They need no buffer over the text, so they also serve Electron.
import { hasReplacement, isWellFormed } from "@offsetof/layout-core/codec/text/text-encoding";
import { limits } from "@offsetof/layout-core/limits";
import { callStubs } from "../machine/call-stubs.ts";
import { type NodeApi, nodeApi } from "../machine/node-api.ts";
import { TextCells, utf8Routines, utf16Routines } from "../machine/node-api-text.ts";
import { program } from "../machine/program.ts";
import { textCrossing } from "../machine/text-crossing.ts";
import { once } from "../once.ts";
import { freeAt } from "../system/heap.ts";
import { system, systemAddress } from "../system/symbols.ts";
import { Cells } from "./cells.ts";
import { SCRATCH_SIZE, scratchAddress } from "./scratch.ts";
import type { TextPort, TextPorts } from "./text-port.ts";

/** Longer text may be over the limit in bytes. */
const LONGEST = limits.stringSize / 3;

const cells: Cells = new Cells(TextCells.total);

export { cells as textCells };

function pointAt(address: number, cell: number, value: number): void {
  cells.setPointer(TextCells.address, address);
  cells.set(cell, value);
}

const isInDoubt = (): boolean => cells.get(TextCells.isInDoubt) !== 0;

/** What a routine has just given, unless that is not the text that was there. */
export function sureText(text: unknown): string | undefined {
  if (typeof text !== "string" || !isInDoubt()) return text as string | undefined;
  return text.length > LONGEST || hasReplacement(text) ? undefined : text;
}

function assembled(write: typeof utf8Routines): (label: string) => number {
  const inC = (name: string): number => systemAddress(name, system.cLibrary);
  const [api, strlen, strchr, free] = [nodeApi() as NodeApi, inC("strlen"), inC("strchr"), inC("free")];
  return program((asm) => write(asm, { api, cells: cells.address, strlen, strchr, free }));
}

/** The addresses of the routines. Most programs need those of only one encoding. */
const routines = { utf8: once(() => assembled(utf8Routines)), utf16: once(() => assembled(utf16Routines)) };

const crossings = new Map<string, (text?: string) => unknown>();

/** A function that makes the next call, passes it a string and gives its result as one, each if it has a port. */
export function textCrossingFor(
  argument: keyof TextPorts | undefined,
  result: keyof TextPorts | undefined,
  isCapturing: boolean,
): (text?: string) => unknown {
  const key = `${argument} ${result} ${isCapturing}`;
  const known = crossings.get(key);
  if (known) return known;
  const api = nodeApi() as NodeApi;
  const setting = {
    env: api.env,
    cells: cells.address,
    scratch: scratchAddress(),
    scratchSize: SCRATCH_SIZE,
    call: callStubs().addressOf(isCapturing ? "callCapturing" : "call"),
    put: argument && routines[argument]()(argument === "utf8" ? "putUtf8" : "putUtf16"),
    get: result && routines[result]()(result === "utf8" ? "getUtf8" : "getUtf16"),
  };
  const made = api.functionOf(program((asm) => textCrossing(asm, setting))("cross"));
  crossings.set(key, made);
  return made;
}

export function nodeApiPorts(api: NodeApi): TextPorts {
  const [utf8, utf16] = [routines.utf8(), routines.utf16()];
  const [putUtf8, putUtf16] = [api.functionOf(utf8("putUtf8")), api.functionOf(utf16("putUtf16"))];
  const [getUtf8, getUtf16] = [api.functionOf(utf8("getUtf8")), api.functionOf(utf16("getUtf16"))];
  const sized = (routine: number, unit: number): TextPort["getSized"] => {
    const get = api.functionOf(routine);
    return (address, size) => {
      pointAt(address, TextCells.room, size / unit);
      cells.set(TextCells.frees, 0);
      return sureText(get());
    };
  };
  return {
    utf8: {
      getSized: sized(utf8("getSizedUtf8"), 1),
      put(text, address) {
        pointAt(address, TextCells.room, text.length * 3 + 1);
        putUtf8(text);
        return isInDoubt() && !isWellFormed(text) ? -1 : cells.get(TextCells.size) | 0;
      },
      get(address) {
        pointAt(address, TextCells.frees, 0);
        return sureText(getUtf8());
      },
      take(address) {
        pointAt(address, TextCells.frees, 1);
        const text = sureText(getUtf8());
        if (text !== undefined && isInDoubt()) freeAt(address);
        return text;
      },
    },
    utf16: {
      getSized: sized(utf16("getSizedUtf16"), 2),
      put(text, address) {
        pointAt(address, TextCells.room, text.length + 1);
        putUtf16(text);
        return (cells.get(TextCells.size) | 0) < 0 ? -1 : text.length * 2;
      },
      get(address) {
        pointAt(address, TextCells.frees, 0);
        return getUtf16() as string | undefined;
      },
      take(address) {
        pointAt(address, TextCells.frees, 1);
        return getUtf16() as string | undefined;
      },
    },
  };
}
