// The code for a parameter that is given null, a typed array, a Block, a Handle or a Callback.

import { expectAttached } from "@offsetof/layout-core/codec/bytes";
import { lines, quote } from "@offsetof/layout-core/codec/generate/source";
import { Fault } from "@offsetof/layout-core/fault";
import type { Target } from "@offsetof/layout-core/targets";
import { linkIn, peel, storageOf } from "@offsetof/layout-core/types/resolve";
import { backend } from "../../backend.ts";
import { offsetInFrame } from "../../machine/frame.ts";
import { Kind, kindsOfForms, type Lease, plainLease } from "../../memory/lease.ts";
import { isLendable, lease, lend } from "../../memory/lending.ts";
import { Scope } from "../../memory/scope.ts";
import { leastBehind } from "../../pointers/addresses.ts";
import type { Pointee } from "../../pointers/pointee.ts";
import type { Usage } from "../operands.ts";
import { type Operand, type Prepared, prepared } from "../prepared.ts";
import { type ArgumentCode, type CallContext, piecesOf, stepping } from "./context.ts";

/** What a lease must be for a parameter. Whatever fails these goes on to code that knows why. */
export interface Terms {
  readonly kinds: number;
  /** An expression for the fewest bytes, or NaN. */
  readonly least: string;
  readonly align?: number;
  readonly name?: string;
}

function pointeeTerms({ codec, run, align }: Pointee, { direction, linkedArg }: Usage): Terms | undefined {
  const kinds = Kind.block | kindsOfForms(codec.forms);
  const link = run && linkIn(run.length);
  // C would look for a terminator, or trust a count, that lies in the memory itself.
  if (!link && codec.flexible && !codec.flexible.open && direction !== "out") return undefined;
  if (!link || !run) return { kinds, align, least: `${codec.size}` };
  const count = `Number(a${linkedArg})`;
  const isWhole = link.unit && run.stride !== 1 ? ` && ${count} % ${run.stride} === 0` : "";
  return { kinds, align, least: `(${count} >= 0${isWhole} ? ${count} * ${link.unit ? 1 : run.stride} : NaN)` };
}

function termsOfType(usage: Usage, target: Target): Terms | undefined {
  const type = peel(usage.type, target, ["typedef"]);
  if (usage.pointee) return usage.direction === "result" ? undefined : pointeeTerms(usage.pointee, usage);
  if (type.kind === "address") return { kinds: Kind.any, least: `${leastBehind(type, target)}` };
  if (type.kind === "handle") return { kinds: Kind.handle, least: "0", name: type.name };
  return type.kind === "fn" ? { kinds: Kind.callback, least: "0", name: prepared(type, target).outline } : undefined;
}

/** Whether a call follows pointers that C gives it. Its scope must then know the size of all that was lent. */
function followsPointers({ params, result, target }: Prepared): boolean {
  const written = params.flatMap(({ usage }) => (usage.direction === "in" ? [] : (usage.pointee ?? [])));
  return [...written, ...(result ? [result.usage] : [])].some(
    ({ codec, type }) => codec.follows && storageOf(type, target).kind !== "string",
  );
}

/** Undefined for a parameter that takes no lease. */
export function termsOf({ usage }: Operand, signature: Prepared): Terms | undefined {
  try {
    return followsPointers(signature) ? undefined : termsOfType(usage, signature.target);
  } catch {
    // What it points to is refused, and its codec says so if it is given one.
    return undefined;
  }
}

/** For a lease whose size is not what was tested. `isEnough` is whether that test would still pass. */
function expectUsable(held: Lease, value: ArrayBufferView, isEnough: boolean): void {
  if (isLendable(value)) value[lend](new Scope("foreign"));
  expectAttached(value);
  if (!isEnough) throw new Fault("the buffer is too short: it shrank while an earlier argument was read", RangeError);
  if (backend.addressOf(value) !== held.address) throw new Fault("the buffer moved while an earlier argument was read");
}

/** Whether writing the arguments before this one may run a getter or a conversion, after all tests have been made. */
const followsUserCode = (operand: Operand, { params }: Prepared): boolean =>
  params.slice(0, params.indexOf(operand)).some(({ usage }) => usage.codec.shape?.kind !== "number");

/** `usual` is the code for the parameter's other values, if it has any. They are tried first. */
export function leaseCode(
  context: CallContext,
  operand: Operand,
  name: string,
  { kinds, least, align = 1, name: kindName }: Terms,
  usual: ArgumentCode | undefined,
  usualLastTests: readonly string[],
): ArgumentCode {
  const { source, bytes } = context;
  const [held, size] = [source.local("lease"), source.local("size")];
  // Each way through this has a load or a call, so JavaScriptCore leaves it all out until it has run.
  const found = `${name}?.[${source.constant(lease, "lease")}] ?? ${source.constant(plainLease, "plainLease")}(${name})`;
  const sizeNow = `(${held}.unit === 0 ? ${held}.size : ${name}.length * ${held}.unit)`;
  const tests = [
    `(${held}.kind & ${kinds}) !== 0`,
    `(${size} = ${sizeNow}) > 0`,
    least !== "0" && `${size} >= ${least}`,
    align > 1 && `(${held}.low & ${align - 1}) === 0`,
    kindName !== undefined && `(${held}.name === ${quote(kindName)} || ${name} === null)`,
  ];
  const otherwise = usualLastTests.join(" && ") || "true";
  context.lastTests.push(`(${held} === undefined ? ${otherwise} : ${tests.filter(Boolean).join(" && ")})`);
  context.leases.push({ held, lender: name });
  const stores = (context.isDirect ? [] : piecesOf(operand)).map(({ place }) => {
    const at = `at + ${offsetInFrame(place, false)}`;
    return `${bytes}.setInt32(${at}, ${held}.low, true); ${bytes}.setInt32(${at} + 4, ${held}.high, true);`;
  });
  if (followsUserCode(operand, context.signature)) {
    const expect = `${source.constant(expectUsable, "expectUsable")}(${held}, ${name}, ${sizeNow} >= ${least});`;
    stores.unshift(`if (${sizeNow} !== ${size}) ${stepping(source, operand.step, expect)}`);
  }
  const unlessHeld = (code: string | undefined): string | undefined =>
    code && `if (${held} === undefined) {\n${code}\n}`;
  const [word = "pointer", usualWord] = usual?.word ?? [];
  return {
    locals: lines([`let ${held}, ${size};`, usual?.locals]),
    test: `(${usual ? `${usual.test} || ` : ""}(${held} = ${found}) !== undefined)`,
    slowTest: usual?.slowTest && `(${held} !== undefined || ${usual.slowTest})`,
    before: lines([unlessHeld(usual?.before), stores.length > 0 && `if (${held} !== undefined) { ${lines(stores)} }`]),
    word: [word, usualWord ? `${held} === undefined ? (${usualWord}) : ${held}.address` : `${held}.address`],
    after: unlessHeld(usual?.after),
    needsScope: usual?.needsScope,
  };
}
