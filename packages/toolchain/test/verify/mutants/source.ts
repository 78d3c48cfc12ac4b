// The C of a sketch. The function compares each number that it gets with a constant, and gives constants back.
import { integerInC } from "@offsetof/toolchain/c-names";
import { count, nodesOf, widthOf } from "./sketch.ts";

export const headerStart = "#include <stdint.h>\n";
export const sourceStart = `
#include <stdio.h>
#include <string.h>
#ifdef _WIN32
#define EXPORT __declspec(dllexport)
#else
#define EXPORT
#endif
static char complaints[1 << 16], taken[1 << 16];
static void check(int holds, const char *what) { if (!holds) { strcat(complaints, what); strcat(complaints, ";"); } }
static int is_aligned(const void *pointer, size_t align) { volatile uintptr_t at = (uintptr_t)pointer; return at % align == 0; }
EXPORT const char *take_complaints(void) { strcpy(taken, complaints); complaints[0] = 0; return taken; }
`;

const tagOf = ({ isUnion, tag }) => `${isUnion ? "union" : "struct"} ${tag}`;

function spelling(node) {
  if (node.kind === "record") return tagOf(node);
  if (node.enumName ?? node.unionName) return node.enumName ?? node.unionName;
  if (node.kind === "number") return node.name.replace(/^(?:i|(u))(\d+)$/, "$1int$2_t").replace("bool", "_Bool");
  if (node.kind === "callback") return `__typeof__(void (*)(${spelling(node.of)}))`;
  if (node.kind === "array")
    return `__typeof__(${spelling(node.of)}[${node.length === "counted" ? count : node.length}])`;
  return `${spelling(node.of.kind === "array" ? node.of.of : node.of)} *`;
}

function definition(record) {
  const members = record.members.map(
    ({ name, type, isPadding }) => `${spelling(type)} ${isPadding ? "" : name}${type.bits ? ` : ${type.bits}` : ""};`,
  );
  const attributes = [record.packed && "packed", record.align && `aligned(${record.align})`].filter(Boolean);
  return `${tagOf(record)} { ${members.join(" ")} } __attribute__((${attributes}));
struct ${record.tag}_longer { ${tagOf(record)} base; int extra; };\n`;
}

/** The typedef of a number whose attribute decides how it is stored or passed. */
function attributed({ name, enumName, unionName }) {
  const mode = { i8: "QI", i16: "HI", i64: "DI" }[name];
  if (enumName) return `typedef enum { ${enumName}_low = -1 } ${enumName} __attribute__((mode(${mode})));\n`;
  const arms = `${spelling({ kind: "number", name })} first; uint${widthOf(name)}_t raw;`;
  return `typedef union { ${arms} } ${unionName} __attribute__((transparent_union));\n`;
}

const prototypeOf = ({ name, args, returns }) =>
  `${returns ? spelling(returns) : "void"} ${name}(${args.map((node, at) => `${spelling(node)} a${at}, `).join("")}int n)`;

export function declarationsOf(signature) {
  const records = nodesOf(signature).filter(({ kind }) => kind === "record");
  const typedefs = nodesOf(signature).filter(({ enumName, unionName }) => enumName ?? unionName);
  return `${typedefs.map(attributed).join("")}${records.reverse().map(definition).join("")}${prototypeOf(signature)};\n`;
}

const membersIn = (node, value) => node.members.filter(({ name }) => name in value);

function initializer(node, value) {
  if (node.kind === "pointer") return `(${spelling(node.of)}[]){ ${initializer(node.of, value)} }`;
  if (node.kind === "array") return `{ ${value.map((item) => initializer(node.of, item)).join(", ")} }`;
  if (node.kind === "record")
    return `{ ${membersIn(node, value).map(({ name, type }) => `.${name} = ${initializer(type, value[name])}`)} }`;
  return typeof value === "bigint" ? integerInC(value) : `${Number(value)}`;
}

const alignmentCheck = (place) => `check(is_aligned(${place}, __alignof__(__typeof__(*${place}))), "alignment");`;

function checks(node, value, place) {
  if (node.kind === "array") return value.flatMap((item, at) => checks(node.of, item, `${place}[${at}]`));
  if (node.kind === "record")
    return membersIn(node, value).flatMap(({ name, type }) => checks(type, value[name], `${place}.${name}`));
  if (node.kind === "number")
    return [`check(${place}${node.unionName ? ".first" : ""} == ${initializer(node, value)}, "${place} ");`];
  const within =
    node.direction === "out" ? [] : checks(node.of, value, node.of.kind === "array" ? place : `${place}[0]`);
  return [alignmentCheck(place), ...within];
}

/** `given` are the values that JavaScript passes, and `answers` those that C gives: for each parameter, then the result. */
export function functionOf({ signature, given, answers }) {
  const { name, args, returns } = signature;
  const constants = [];
  const constant = (node, at) => {
    constants.push(`static ${spelling(node)} ${name}_answer${at} = ${initializer(node, answers[at])};\n`);
    return `${name}_answer${at}`;
  };
  const body = [
    `check(n == ${count}, "n");`,
    ...args.flatMap((node, at) => (node.kind === "callback" ? [] : checks(node, given[at], `a${at}`))),
    ...args.flatMap((node, at) => {
      if (node.kind === "callback") return `a${at}(${constant(node.of, at)});`;
      if (node.kind !== "pointer" || node.direction === "ptr") return [];
      return `memcpy(a${at}, &${constant(node.of, at)}, sizeof ${name}_answer${at});`;
    }),
    returns ? `return ${constant(returns, args.length)};` : "",
  ];
  return `${constants.join("")}EXPORT ${prototypeOf(signature)} {\n${body.join("\n")}\n}\n`;
}
