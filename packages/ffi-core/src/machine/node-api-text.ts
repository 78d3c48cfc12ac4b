// Node-API functions that convert and check a string in one crossing. On Node each of `Buffer`'s methods costs more
// than a whole call.
import type { Assembler } from "./assembler.ts";
import { assign, callWith, inRegister, storedAt } from "./calling.ts";
import { type NodeApi, takeArguments } from "./node-api.ts";
import { asciiScan, utf16Scan } from "./text-scans.ts";

/** What JavaScript and these functions tell each other. */
export const TextCells = {
  address: 0,
  /** The code units that there is room for, with the terminator; or those that are to be read. */
  room: 8,
  /** The code units that were written, or -1 if one of them is a NUL. */
  size: 16,
  /** Not zero if the conversion may have replaced something with U+FFFD, or met a NUL. */
  isInDoubt: 24,
  /** Not zero if text that is not in doubt is to be freed once it is read. */
  frees: 28,
  /** For a crossing that converts its argument: the offsets in scratch of the text and of its pointer. */
  textAt: 32,
  slotAt: 36,
  /** Not zero if the crossing has not made its call. */
  isRefused: 40,
  total: 48,
} as const;

export interface TextSetting {
  readonly api: NodeApi;
  /** Addresses. */
  readonly cells: number;
  readonly strlen: number;
  readonly strchr: number;
  readonly free: number;
}

/** They follow the stack arguments of the routine's calls. */
const Locals = { count: 32, value: 40, size: 48 } as const;

/** The first byte of U+FFFD in UTF-8. */
const REPLACEMENT_LEAD = 0xef;

/** A routine of one string. `check` finds the cells in the first saved register. */
function writing(asm: Assembler, name: string, convert: string, { api, cells }: TextSetting, check: () => void): void {
  const { results, saved, stack, homeSpace } = asm.registers;
  const [base] = saved;
  const value = homeSpace + Locals.value;
  asm.routine(name, Locals.size, () => {
    takeArguments(asm, api, 1, homeSpace + Locals.count);
    asm.set(base, cells);
    const [address, room] = [storedAt(base, TextCells.address), storedAt(base, TextCells.room, 4)];
    callWith(asm, api.addressOf(convert), api.env, storedAt(stack, value), address, room, cells + TextCells.size);
    assign(asm, 4, base, TextCells.isInDoubt, 0);
    check();
    asm.set(results[0], 0);
  });
}

/** Leaves the result register zero if a search found as many bytes as were written. */
function compareSize(asm: Assembler, search: number | string, unit: 1 | 2): void {
  const { results, saved, temporaries } = asm.registers;
  const [base] = saved;
  const [, size] = temporaries;
  callWith(asm, search, storedAt(base, TextCells.address));
  asm.load(8, size, base, TextCells.size);
  for (let each = 0; each < unit; each++) asm.combine("sub", results[0], size);
}

function refuseIfShorter(asm: Assembler): void {
  const { results, saved } = asm.registers;
  asm.when("nonzero", results[0], () => {
    assign(asm, 4, saved[0], TextCells.size, 0xffffffff);
    assign(asm, 4, saved[0], TextCells.isInDoubt, 1);
  });
}

/** A routine that gives a string, or `undefined` if the engine refuses to make one so long. */
function reading(
  asm: Assembler,
  name: string,
  setting: TextSetting,
  convert: (using: (name: string) => void) => void,
): void {
  const { api, cells, free } = setting;
  const { results, saved, temporaries, stack, homeSpace } = asm.registers;
  const [base, length] = saved;
  const value = homeSpace + Locals.value;
  const address = storedAt(base, TextCells.address);
  asm.routine(name, Locals.size, () => {
    asm.set(base, cells);
    assign(asm, 8, stack, value, 0);
    assign(asm, 4, base, TextCells.isInDoubt, 0);
    convert((create) =>
      callWith(asm, api.addressOf(create), api.env, address, inRegister(length), inRegister(stack, value)),
    );
    asm.load(8, length, stack, value);
    for (const [cell, condition] of [
      [TextCells.frees, "zero"],
      [TextCells.isInDoubt, "nonzero"],
    ] as const) {
      asm.load(4, temporaries[1], base, cell);
      asm.jumpIf(condition, temporaries[1], `${name}.done`);
    }
    asm.when("nonzero", length, () => callWith(asm, free, address));
    asm.label(`${name}.done`);
    asm.move(results[0], length);
  });
}

/** V8 reads UTF-16 in aligned words, and at an odd address it would read past the end. */
function declineOddAddress(asm: Assembler, name: string): void {
  const [base, result] = asm.registers.saved;
  const [address, odd] = asm.registers.temporaries;
  asm.load(8, address, base, TextCells.address);
  asm.set(odd, 1);
  asm.combine("and", odd, address);
  asm.set(result, 0);
  asm.jumpIf("nonzero", odd, `${name}.done`);
}

/** `putUtf8`, `getUtf8` and `getSizedUtf8`. */
export function utf8Routines(asm: Assembler, setting: TextSetting): void {
  const { results, saved, temporaries } = asm.registers;
  const [base, length] = saved;
  const [, spare] = temporaries;
  const address = storedAt(base, TextCells.address);
  asciiScan(asm);

  writing(asm, "putUtf8", "napi_get_value_string_utf8", setting, () => {
    compareSize(asm, "asciiSize", 1);
    asm.when("nonzero", results[0], () => {
      compareSize(asm, setting.strlen, 1);
      refuseIfShorter(asm);
      callWith(asm, setting.strchr, address, REPLACEMENT_LEAD);
      asm.when("nonzero", results[0], () => assign(asm, 4, base, TextCells.isInDoubt, 1));
    });
  });

  reading(asm, "getUtf8", setting, (using) => {
    callWith(asm, "asciiSize", address);
    asm.move(length, results[0]);
    asm.load(8, spare, base, TextCells.address);
    asm.combine("add", spare, length);
    asm.load(1, spare, spare, 0);
    asm.when("zero", spare, () => {
      using("napi_create_string_latin1");
      asm.jump("getUtf8.made");
    });
    callWith(asm, setting.strlen, address);
    asm.move(length, results[0]);
    assign(asm, 4, base, TextCells.isInDoubt, 1);
    using("napi_create_string_utf8");
    asm.label("getUtf8.made");
  });
  reading(asm, "getSizedUtf8", setting, (using) => {
    asm.load(4, length, base, TextCells.room);
    assign(asm, 4, base, TextCells.isInDoubt, 1);
    using("napi_create_string_utf8");
  });
}

/** `putUtf16`, `getUtf16` and `getSizedUtf16`. */
export function utf16Routines(asm: Assembler, setting: TextSetting): void {
  const { results, saved } = asm.registers;
  const [base, length] = saved;
  const address = storedAt(base, TextCells.address);
  utf16Scan(asm);

  writing(asm, "putUtf16", "napi_get_value_string_utf16", setting, () => {
    compareSize(asm, "utf16Size", 2);
    refuseIfShorter(asm);
  });

  reading(asm, "getSizedUtf16", setting, (using) => {
    declineOddAddress(asm, "getSizedUtf16");
    asm.load(4, length, base, TextCells.room);
    using("napi_create_string_utf16");
  });
  reading(asm, "getUtf16", setting, (using) => {
    declineOddAddress(asm, "getUtf16");
    callWith(asm, "utf16Size", address);
    asm.halve(length, results[0]);
    using("napi_create_string_utf16");
  });
}
