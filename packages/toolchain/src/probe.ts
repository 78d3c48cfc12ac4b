// Gets constants and the bytes of initialised data out of any target's compiler, without linking or running.
// Each answer is compiled behind a mark and found again in the object file, whatever that file's format is.
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { type CompileOptions, compileObject, inTemporaryFolder } from "./compile.ts";
import type { Compiler } from "./identify.ts";

export interface ProbeRequest extends CompileOptions {
  /** C that declares all that the questions name. */
  readonly source: string;
  /** Integer constant expressions, such as `offsetof(T, x)`. */
  readonly constants?: readonly string[];
  /** Static objects: a type's name (an identifier, or `struct tag`) and an initialiser such as `{ .x = 1 }`. */
  readonly objects?: readonly { readonly type: string; readonly initializer: string }[];
}

export interface ProbeAnswer {
  /** Each as a `long long`. */
  readonly constants: bigint[];
  /** `sizeof` bytes each, with zeros for padding. The bytes of a pointer to other data mean nothing. */
  readonly objects: Uint8Array[];
}

/** Messages place constant `i` at line `i + 1` of the first file, and object `i` at line `i + 1` of the second. */
export const probeFiles = { constants: "offsetof-constants", objects: "offsetof-objects" } as const;

const mark = Buffer.from("9e4f0fb1d7c2583aa6e1147bc90d62f5", "hex");
const markInC = `{${mark.join(",")}}`;
const head = `unsigned char offsetof_mark[${mark.length}]; long long offsetof_index, offsetof_offset, offsetof_size;`;

const oneLine = (text: string): string => text.replace(/[\r\n]+/g, " ");

function opening(index: number, member: string, offsetof: string): string {
  const tag = `struct offsetof_probe${index}`;
  const place = `${index}, ${offsetof}(${tag}, offsetof_value), sizeof(((${tag} *)0)->offsetof_value)`;
  return `${tag} { ${head} ${member}; } offsetof_data${index} = { ${markInC}, ${place},`;
}

function probeSource({ source, constants = [], objects = [] }: ProbeRequest, { family }: Compiler): string {
  // The source may define a `size_t` of its own, which <stddef.h> would contradict.
  const [prelude, offsetof] = family === "msvc" ? ["#include <stddef.h>", "offsetof"] : ["", "__builtin_offsetof"];
  return [
    source,
    prelude,
    `${opening(0, `long long offsetof_value[${constants.length + 1}]`, offsetof)} {`,
    `#line 1 "${probeFiles.constants}"`,
    ...constants.map((expression) => `(long long)(${oneLine(expression)}),`),
    "0 } };",
    `#line 1 "${probeFiles.objects}"`,
    ...objects.map(({ type, initializer }, at) =>
      oneLine(`${opening(at + 1, `${type} offsetof_value`, offsetof)} ${initializer} };`),
    ),
    "",
  ].join("\n");
}

/** Compiles the questions and reads the answers. Throws a `CompileError` if the compiler refuses any. */
export function probe(compiler: Compiler, request: ProbeRequest): ProbeAnswer {
  const file = inTemporaryFolder((folder) => {
    const [source, object] = [join(folder, "probe.c"), join(folder, "probe.obj")];
    writeFileSync(source, probeSource(request, compiler));
    compileObject(compiler, source, object, request);
    return readFileSync(object);
  });
  const integerAt = (bytes: Buffer, at: number): bigint =>
    compiler.target.littleEndian ? bytes.readBigInt64LE(at) : bytes.readBigInt64BE(at);

  const found = new Map<number, Buffer>();
  for (let at = file.indexOf(mark); at >= 0; at = file.indexOf(mark, at)) {
    const field = (position: number): number => Number(integerAt(file, at + mark.length + position * 8));
    const [index, start, size] = [field(0), at + field(1), field(2)];
    found.set(index, file.subarray(start, start + size));
    at = start + size;
  }
  const answer = (index: number): Buffer => {
    const bytes = found.get(index);
    if (!bytes) throw new Error(`the object file that ${compiler.command} made lacks the data that was asked for`);
    return bytes;
  };
  const { constants = [], objects = [] } = request;
  return {
    constants: constants.map((_, at) => integerAt(answer(0), at * 8)),
    objects: objects.map((_, at) => new Uint8Array(answer(at + 1))),
  };
}
