// The byte images of the samples in native/include/sample_values.h, from a compiler for any target. Nothing is
// linked or run, and no spec or codec of ours takes part.
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { hexOf } from "@offsetof/layout-core/canonical/image";
import { type Compiler, inTemporaryFolder, probe, runCompiler } from "@offsetof/toolchain";
import { nativeIncludeDir } from "../native.ts";

interface Member {
  readonly kind: string;
  readonly path: string;
  readonly value: string;
}
interface Sample {
  readonly type: string;
  readonly name: string;
  readonly members: readonly Member[];
}

const header = '#include "sample_values.h"\n';
const masked = ["WHOLE", "TEXT", "ADDRESS", "POINTEE"];

function flagsFor({ family, target }: Compiler): string[] {
  if (family === "msvc") return ["/nologo", "/std:c11", `/I${nativeIncludeDir()}`];
  // MinGW has the real windows.h, which is the better witness. The others may have no C library at all.
  const hosted = family === "gcc" && target.os === "windows";
  return ["-std=gnu11", `-I${nativeIncludeDir()}`, ...(hosted ? [] : ["-ffreestanding"])];
}

/** Has the preprocessor spell out the lists as they stand for its target. */
function listSamples(compiler: Compiler): Sample[] {
  const source = `${header}#define M(kind, path, ...) @member #kind @ path @ __VA_ARGS__
#define S(type, name) @sample type name SAMPLE_##name(M)
NATIVE_SAMPLES(S)\n`;
  const { stdout } = inTemporaryFolder((folder) => {
    writeFileSync(join(folder, "list.c"), source);
    const mode = compiler.family === "msvc" ? ["/EP"] : ["-E", "-P"];
    return runCompiler(compiler, [...flagsFor(compiler), ...mode, join(folder, "list.c")]);
  });
  const [, ...samples] = stdout.split("@sample");
  return samples.map((text) => {
    const [head = "", ...rows] = text.split("@member");
    const [type = "", name = ""] = head.trim().split(/\s+/);
    const members = rows.map((row): Member => {
      const [kind = "", path = "", value = ""] = row.split("@").map((part) => part.trim());
      return { kind: JSON.parse(kind), path, value };
    });
    return { type, name, members };
  });
}

const initializer = (members: readonly Member[]): string =>
  `{ ${members.map(({ path, value }) => `.${path} = ${value}`).join(", ") || "0"} }`;

/** Each sample's image by its name. A sample that the compiler cannot declare is absent. */
export function compiledImages(compiler: Compiler): Map<string, string> {
  const typedefs: string[] = [];
  const constants: string[] = [];
  const objects: { type: string; initializer: string }[] = [];
  const askConstant = (expression: string): number => constants.push(expression) - 1;
  const askObject = (type: string, initializer: string): number => objects.push({ type, initializer }) - 1;

  const questions = listSamples(compiler).map(({ type, name, members }) => {
    const shown = members.filter(({ kind }) => !masked.includes(kind));
    const whole = askObject(type, initializer(shown.filter(({ kind }) => kind !== "FLEXIBLE")));
    const bitFields = shown.filter(({ kind }) => kind === "BITS");
    const ones = askObject(type, initializer(bitFields.map((member) => ({ ...member, value: "-1" }))));
    const spans = shown
      .filter(({ kind }) => kind !== "BITS")
      .map(({ kind, path, value }) => {
        const offset = askConstant(`offsetof(${type}, ${path})`);
        const size = `${kind === "REAL" ? "NATIVE_REAL_SIZE" : "sizeof"}(((${type} *)0)->${path})`;
        if (kind !== "FLEXIBLE") return { offset, size: askConstant(size) };
        // A nested flexible array cannot be initialised, so its elements are an object of their own.
        const [element, ...elements] = value.split(",");
        typedefs.push(`typedef ${element} ${name}_tail[${elements.length}];`);
        return { offset, size: askConstant(`sizeof(${name}_tail)`), tail: askObject(`${name}_tail`, `{${elements}}`) };
      });
    return { name, whole, ones, spans };
  });

  const answer = probe(compiler, {
    source: header + typedefs.join("\n"),
    constants,
    objects,
    flags: flagsFor(compiler),
  });
  const bytesOf = (object: number): string[] => hexOf(answer.objects[object] ?? []).split(" ");
  return new Map(
    questions.map(({ name, whole, ones, spans }) => {
      const [bytes, bitMask] = [bytesOf(whole), bytesOf(ones)];
      const image = bytes.map((byte, at) => (bitMask[at] === "00" ? ".." : byte));
      for (const span of spans) {
        const [offset, size] = [Number(answer.constants[span.offset]), Number(answer.constants[span.size])];
        image.splice(
          offset,
          size,
          ...(span.tail === undefined ? bytes.slice(offset, offset + size) : bytesOf(span.tail)),
        );
      }
      return [name, image.join(" ")];
    }),
  );
}
