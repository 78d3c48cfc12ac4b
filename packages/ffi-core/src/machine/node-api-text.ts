// Node-API functions that convert and check a string in one crossing. On Node each of `Buffer`'s methods costs more
// than a whole call.
import { limits } from "@offsetof/layout-core/limits";
import type { Assembler } from "./assembler.ts";
import { type Argument, assign, callWith, inRegister, storedAt } from "./calling.ts";
import { type NodeApi, takeArguments } from "./node-api.ts";
import { asciiScan, utf16Scan } from "./text-scans.ts";
import { decodeUtf8, encodeUtf8, OVERRUN } from "./utf8.ts";

/** What JavaScript and these functions tell each other. */
export const TextCells = {
  address: 0,
  /** The code units that there is room for, with the terminator; or those that are to be read. */
  room: 8,
  /** The code units that were written, or -1 if the text is refused. */
  size: 16,
  /** Not zero if the writing may have replaced something with U+FFFD, or met a NUL. */
  isInDoubt: 24,
  /** Not zero if text is to be freed once it is read. */
  frees: 28,
  /** For a crossing that converts its argument: the offsets in scratch of the text and of its pointer. */
  textAt: 32,
  slotAt: 36,
  /** Not zero if the crossing has not made its call. */
  isRefused: 40,
  /** For a crossing that passes a typed array: the bits that must be zero in its address. */
  misalignment: 44,
  total: 48,
} as const;

export interface TextSetting {
  readonly api: NodeApi;
  /** This and the rest are addresses. */
  readonly cells: number;
  readonly strlen: number;
  readonly strchr: number;
  readonly malloc: number;
  readonly free: number;
}

/** UTF-8 text of up to so many units is held on the stack as UTF-16, on its way in or out. */
const SHORT = 1023;

/** From V8 14, Node's own conversion to UTF-8 is faster than ours for all but the shortest text. */
const mostToEncode = (): number =>
  Number.parseInt(process.versions.v8, 10) >= 14 && !process.versions.deno ? 32 : SHORT;

/** Offsets of the routine's locals, after the room for the stack arguments of its calls. */
const Locals = { count: 32, value: 40, heap: 48, units: 64, size: 64 + (SHORT + 1) * 2 + OVERRUN } as const;

/** The first byte of U+FFFD in UTF-8. */
const REPLACEMENT_LEAD = 0xef;

/** A Node-API function that takes one string. In `write`, the first saved register points to the cells. */
function writing(asm: Assembler, name: string, { api, cells }: TextSetting, write: () => void): void {
  const { results, saved, homeSpace } = asm.registers;
  const [base] = saved;
  asm.routine(name, Locals.size, () => {
    takeArguments(asm, api, 1, homeSpace + Locals.count);
    asm.set(base, cells);
    assign(asm, 4, base, TextCells.isInDoubt, 0);
    write();
    asm.label(`${name}.done`);
    asm.set(results[0], 0);
  });
}

/** Has Node-API encode the string argument. `place` is an address and a capacity, by default those in the cells. */
function convert(asm: Assembler, { api, cells }: TextSetting, encoding: string, ...place: Argument[]): void {
  const { saved, stack, homeSpace } = asm.registers;
  const [address = storedAt(saved[0], TextCells.address), room = storedAt(saved[0], TextCells.room, 4)] = place;
  const [write, value] = [api.addressOf(`napi_get_value_string_${encoding}`), homeSpace + Locals.value];
  callWith(asm, write, api.env, storedAt(stack, value), address, room, cells + TextCells.size);
}

/**
 * Measures the written text with `search`. The result register is zero unless that stopped early, as at a NUL inside
 * it.
 */
function compareSize(asm: Assembler, search: number | string, unit: 1 | 2): void {
  const { results, saved, temporaries } = asm.registers;
  const [base] = saved;
  const [, size] = temporaries;
  callWith(asm, search, storedAt(base, TextCells.address));
  asm.load(8, size, base, TextCells.size);
  for (let each = 0; each < unit; each++) asm.combine("sub", results[0], size);
}

function refuse(asm: Assembler): void {
  const [base] = asm.registers.saved;
  assign(asm, 4, base, TextCells.size, 0xffffffff);
  assign(asm, 4, base, TextCells.isInDoubt, 1);
}

const refuseIfShorter = (asm: Assembler): void => asm.when("nonzero", asm.registers.results[0], () => refuse(asm));

/** Makes the string to return, from `from` or else the cells' address. Its length is in the second saved register. */
function create(asm: Assembler, { api }: TextSetting, encoding: string, from?: Argument): void {
  const { saved, stack, homeSpace } = asm.registers;
  const [base, length] = saved;
  const [make, value] = [api.addressOf(`napi_create_string_${encoding}`), homeSpace + Locals.value];
  callWith(asm, make, api.env, from ?? storedAt(base, TextCells.address), inRegister(length), inRegister(stack, value));
}

/** A routine that gives a string, or `undefined` if `read` has made none, or the engine refuses to make one so long. */
function reading(asm: Assembler, name: string, { cells, free }: TextSetting, read: () => void): void {
  const { results, saved, temporaries, stack, homeSpace } = asm.registers;
  const [base, made] = saved;
  asm.routine(name, Locals.size, () => {
    asm.set(base, cells);
    assign(asm, 8, stack, homeSpace + Locals.value, 0);
    read();
    asm.label(`${name}.done`);
    asm.load(8, made, stack, homeSpace + Locals.value);
    asm.load(4, temporaries[1], base, TextCells.frees);
    asm.when("nonzero", temporaries[1], () =>
      asm.when("nonzero", made, () => callWith(asm, free, storedAt(base, TextCells.address))),
    );
    asm.move(results[0], made);
  });
}

/** V8 reads UTF-16 in aligned words, and at an odd address it would read past the end. */
function declineOddAddress(asm: Assembler, name: string): void {
  const [address, odd] = asm.registers.temporaries;
  asm.load(8, address, asm.registers.saved[0], TextCells.address);
  asm.set(odd, 1);
  asm.combine("and", odd, address);
  asm.jumpIf("nonzero", odd, `${name}.done`);
}

function putShortUtf8(asm: Assembler, setting: TextSetting): void {
  const { args, saved, temporaries, stack, homeSpace } = asm.registers;
  const [[out, next], [base, end], [value]] = [args, saved, temporaries];
  const units = homeSpace + Locals.units;
  convert(asm, setting, "utf16", inRegister(stack, units), SHORT + 1);
  asm.load(8, out, base, TextCells.address);
  asm.move(next, stack, units);
  asm.load(8, end, base, TextCells.size);
  asm.combine("add", end, end);
  asm.combine("add", end, next);
  encodeUtf8(asm, end, { ascii: "putUtf8.done", long: "putUtf8.long", refused: "putUtf8.refused" });
  asm.load(8, value, base, TextCells.address);
  asm.combine("sub", out, value);
  asm.store(4, base, TextCells.size, out);
  asm.jump("putUtf8.done");
  asm.label("putUtf8.refused");
  refuse(asm);
}

function putLongUtf8(asm: Assembler, setting: TextSetting): void {
  const { results, saved } = asm.registers;
  const [base] = saved;
  convert(asm, setting, "utf8");
  compareSize(asm, "asciiSize", 1);
  asm.jumpIf("zero", results[0], "putUtf8.done");
  compareSize(asm, setting.strlen, 1);
  refuseIfShorter(asm);
  callWith(asm, setting.strchr, storedAt(base, TextCells.address), REPLACEMENT_LEAD);
  asm.when("nonzero", results[0], () => assign(asm, 4, base, TextCells.isInDoubt, 1));
}

function getNonAscii(asm: Assembler, setting: TextSetting): void {
  const { results, saved, stack, homeSpace } = asm.registers;
  const [base, length] = saved;
  const [address, heap] = [storedAt(base, TextCells.address), homeSpace + Locals.heap];
  const decodeInto = (units: Argument, ifInvalid: string): void => {
    callWith(asm, "decodeUtf8", units, address, inRegister(length));
    asm.move(length, results[0]);
    asm.jumpIf("negative", length, ifInvalid);
    create(asm, setting, "utf16", units);
  };
  callWith(asm, setting.strlen, address);
  asm.move(length, results[0]);
  asm.jumpIfBelow(length, SHORT + 1, "getUtf8.short");
  asm.jumpIfBelow(length, limits.stringSize + 1, "getUtf8.long");
  asm.jump("getUtf8.done");

  asm.label("getUtf8.short");
  decodeInto(inRegister(stack, homeSpace + Locals.units), "getUtf8.done");
  asm.jump("getUtf8.done");

  asm.label("getUtf8.long");
  asm.shift(length, length, 1);
  callWith(asm, setting.malloc, inRegister(length, 2));
  asm.shift(length, length, -1);
  asm.jumpIf("zero", results[0], "getUtf8.done");
  asm.store(8, stack, heap, results[0]);
  decodeInto(storedAt(stack, heap), "getUtf8.free");
  asm.label("getUtf8.free");
  callWith(asm, setting.free, storedAt(stack, heap));
}

/** `putUtf8`, `getUtf8` and `getSizedUtf8`. Only the last replaces invalid bytes with U+FFFD. */
export function utf8Routines(asm: Assembler, setting: TextSetting): void {
  const { results, saved, temporaries } = asm.registers;
  const [base, length] = saved;
  const [, spare] = temporaries;
  asciiScan(asm);
  decodeUtf8(asm);

  writing(asm, "putUtf8", setting, () => {
    asm.load(4, spare, base, TextCells.room);
    asm.jumpIfBelow(spare, mostToEncode() * 3 + 2, "putUtf8.short");
    asm.label("putUtf8.long");
    putLongUtf8(asm, setting);
    asm.jump("putUtf8.done");
    asm.label("putUtf8.short");
    putShortUtf8(asm, setting);
  });

  reading(asm, "getUtf8", setting, () => {
    callWith(asm, "asciiSize", storedAt(base, TextCells.address));
    asm.move(length, results[0]);
    asm.load(8, spare, base, TextCells.address);
    asm.combine("add", spare, length);
    asm.load(1, spare, spare, 0);
    asm.when("zero", spare, () => {
      create(asm, setting, "latin1");
      asm.jump("getUtf8.done");
    });
    getNonAscii(asm, setting);
  });
  reading(asm, "getSizedUtf8", setting, () => {
    asm.load(4, length, base, TextCells.room);
    create(asm, setting, "utf8");
  });
}

/** `putUtf16`, `getUtf16` and `getSizedUtf16`. */
export function utf16Routines(asm: Assembler, setting: TextSetting): void {
  const { results, saved } = asm.registers;
  const [base, length] = saved;
  utf16Scan(asm);

  writing(asm, "putUtf16", setting, () => {
    convert(asm, setting, "utf16");
    compareSize(asm, "utf16Size", 2);
    refuseIfShorter(asm);
  });

  reading(asm, "getSizedUtf16", setting, () => {
    declineOddAddress(asm, "getSizedUtf16");
    asm.load(4, length, base, TextCells.room);
    create(asm, setting, "utf16");
  });
  reading(asm, "getUtf16", setting, () => {
    declineOddAddress(asm, "getUtf16");
    callWith(asm, "utf16Size", storedAt(base, TextCells.address));
    asm.shift(length, results[0], -1);
    create(asm, setting, "utf16");
  });
}
