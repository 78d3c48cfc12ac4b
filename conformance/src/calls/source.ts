// The C of generated signatures. `call_N` checks its arguments and returns the result; `back_N` calls a function
// pointer with the arguments and checks what it returns.
import { c } from "@offsetof/layout-core";
import { scalarOf } from "@offsetof/layout-core/layout/scalars";
import { floatUnitOf } from "@offsetof/layout-core/plans/homogeneous";
import { promoted } from "@offsetof/layout-core/plans/plan-call";
import { shapeOf } from "@offsetof/layout-core/plans/shape";
import type { Target } from "@offsetof/layout-core/targets";
import type { Type } from "@offsetof/layout-core/types/model";
import { storageOf } from "@offsetof/layout-core/types/resolve";
import { cPrelude, cPrinter } from "@offsetof/toolchain/print-c";
import { type Image, imagesOf } from "./images.ts";
import { argumentsOf, type Signature, typed } from "./sketch.ts";
import { witnessSource } from "./witness.ts";

/** Cut into short literals, as MSVC requires. */
function literal(bytes: Uint8Array): string {
  const escaped = Buffer.from(bytes).toString("hex").replace(/../g, "\\x$&");
  return `"${escaped.replace(/.{2048}(?=.)/g, '$&"\n"')}"`;
}

function valueInC({ type, bytes, mask }: Image, target: Target): string {
  const shape = shapeOf(type, target);
  // A large record is used where the other side put it. A typedef may lower the alignment of that place, and
  // AAPCS64 aligns an aggregate of floats on the stack to 16 bytes at most.
  const isLowered = type.kind === "typedef" || (target.arch === "aarch64" && floatUnitOf(shape, target));
  const align = shape.size > 16 && !isLowered ? shape.align : 1;
  return `{ ${bytes.length}, ${align}, ${literal(bytes)}, ${mask.every((byte) => byte === 0xff) ? 0 : literal(mask)} }`;
}

function functionsOf(signature: Signature, id: number, target: Target): string {
  const printer = cPrinter(target, { prefix: `n${id}_` });
  const types = typed(signature, target, "c");
  const { args, variadic, returns } = types;
  const all = argumentsOf(types);
  const images = imagesOf(signature, typed(signature, target), target);
  const values = `values_${id}`;
  const name = (index: number): string => images[index]?.name ?? "";

  const filled = (type: Type, index: number): string =>
    `${printer.declare(type, name(index))}; fill(${values}, ${index}, &${name(index)}, sizeof ${name(index)});`;
  function checked(type: Type, index: number): string {
    const bytes = `check(${values}, ${index}, &${name(index)}, sizeof ${name(index)});`;
    const scalar = scalarOf(type, target);
    if (!scalar || scalar.class === "float" || scalar.size >= 4) return bytes;
    const unsigned = Buffer.from(images[index]?.bytes ?? []).readUIntLE(0, scalar.size);
    const value = scalar.signed ? BigInt.asIntN(scalar.size * 8, BigInt(unsigned)) : unsigned;
    return `check_extended(${index}, ${name(index)}, ${value}); ${bytes}`;
  }
  // C promotes no _Float16. Where a convention does, va_arg must undo that.
  const passed = (type: Type): Type => (storageOf(type, target) === c.float16 ? type : promoted(type, target));
  const fetched = (type: Type, index: number): string =>
    `${printer.declare(type, name(args.length + index))} = va_arg(rest, ${printer.typeName(passed(type))});`;

  const callee = [
    ...(variadic
      ? [`va_list rest; va_start(rest, a${args.length - 1});`, ...variadic.map(fetched), "va_end(rest);"]
      : []),
    ...all.map(checked),
    ...(returns ? [filled(returns, all.length), "return result;"] : []),
  ];
  const call = `f(${all.map((_, index) => name(index)).join(", ")});`;
  const caller = [
    ...all.map(filled),
    ...(returns ? [`${printer.declare(returns, "result")} = ${call}`, checked(returns, all.length)] : [call]),
  ];
  const body = (lines: readonly string[]): string => `{\n${lines.map((line) => `  ${line}\n`).join("")}}\n`;
  const table = images.map((image) => `${valueInC(image, target)},`);
  const functions = [
    images.length ? `static const calls_value ${values}[] = ${body(table).trimEnd()};\n` : "",
    `EXPORT ${printer.prototype(types, `call_${id}`)} ${body(callee)}`,
    `EXPORT void back_${id}(${printer.prototype(types, "(*f)", () => "")}) ${body(caller)}`,
  ];
  return printer.definitions() + functions.join("");
}

/** One C file for some signatures, whose functions are numbered from 0. */
export function sourceOf(signatures: readonly Signature[], target: Target): string {
  return [cPrelude + witnessSource, ...signatures.map((signature, id) => functionsOf(signature, id, target))].join(
    "\n",
  );
}

/** A signature as a C prototype, after the types that it needs. */
export function declarationOf(signature: Signature, target: Target): string {
  const printer = cPrinter(target);
  const types = typed(signature, target, "c");
  const passed = types.variadic?.map((type, index) => printer.declare(type, `a${types.args.length + index}`));
  const head = `${printer.prototype(types, "f")};${passed?.length ? ` /* ${passed.join(", ")} */` : ""}`;
  return printer.definitions() + head;
}
