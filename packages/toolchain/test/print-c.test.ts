import { c, sizeOf } from "@offsetof/layout-core";
import fc from "fast-check";
import { expect, test } from "vitest";
import { cPrelude, cPrinter, findCompiler, memberNameInC, printC, probe } from "../src/index.ts";

const compiler = findCompiler();
const { target } = compiler;

test.each([
  [c.array(c.array(c.string, 3), 2), "char *x[2][3]"],
  [c.ptr(c.array(c.array(c.int, 3))), "int (*x)[3]"],
  [c.out(c.wstring), "wchar_t **x"],
  [c.array(c.fn({ args: [c.string], variadic: [], returns: c.address }), 2), "void *(*x[2])(char *, ...)"],
  [c.fn({ returns: c.fn({ args: [c.u8] }) }), "void (*(*x)(void))(uint8_t)"],
  [c.asNumber(c.size_t), "size_t x"],
])("%#: declares $1", (type, text) => expect(cPrinter(target).declare(type, "x")).toBe(text));

test("packing and alignment are spelled as the target's compiler spells them", () => {
  const S = c.struct("S", { a: c.member(c.int, { align: 8 }) }, { packed: true });
  expect(printC(S, "linux-x64")).toContain("struct __attribute__((packed)) S {\n  int a __attribute__((aligned(8)));");
  expect(printC(S, "win32-x64")).toContain("#pragma pack(push, 1)\nstruct S {\n  __declspec(align(8)) int a;");
});

test("types that lead back to themselves, or on without end, compile", () => {
  const Node = c.struct("Node", { next: c.ptr(() => Node), visit: c.fn({ args: [c.ptr(() => Node)] }) });
  const endless = () => c.struct("Endless", { next: c.ptr(endless) });
  const printer = cPrinter(target);
  const constants = [Node, endless()].map((type) => `sizeof(${printer.typeName(type)}) / sizeof(void *)`);
  expect(probe(compiler, { source: cPrelude + printer.definitions(), constants }).constants).toEqual([2n, 1n]);
});

test("what C cannot say is refused", () => {
  const Overlaid = c.struct("Overlaid", { a: c.u32, b: c.member(c.u8, { offset: 1 }) });
  expect(() => cPrinter(target).initializer(Overlaid, { a: 1, b: 2 })).toThrow(/members that overlap/);
  const Placed = c.struct("Placed", { a: c.member(c.u8, { offset: 1, bits: 2 }) });
  expect(() => printC(Placed, target)).toThrow(/no way to declare/);
});

test("any name stays a name", () => {
  const words = [
    "int",
    "m_int",
    "m_m_int",
    "linux",
    "NULL",
    "__attribute__",
    "_Pragma",
    "offsetof",
    "size_t",
    "INT8_MAX",
  ];
  const hostile = fc.constantFrom(...words, "*/", "\n#error\n", '"', "};", "\\", "9", "é", "\0");
  const typeName = fc.oneof(
    hostile,
    fc.string({ unit: hostile, minLength: 1 }),
    fc.string({ unit: "binary", minLength: 1 }),
  );
  const memberName = fc.constantFrom(...words, "constructor", "class", "größe", "$", "a$b", "_");
  const samples = fc.sample(fc.tuple(typeName, fc.uniqueArray(memberName, { minLength: 1 })), {
    seed: 1,
    numRuns: 150,
  });

  const printer = cPrinter(target);
  const objects = samples.map(([name, members]) => {
    const Byte = c.typedef(name, c.u8);
    printer.typeName(c.enum(name, Object.fromEntries(members.map((member, at) => [member, at]))));
    const S = c.struct(name, Object.fromEntries(members.map((member) => [member, Byte])));
    const value = Object.fromEntries(members.map((member, at) => [member, at + 1]));
    expect(sizeOf(S, target)).toBe(members.length);
    return { type: printer.typeName(S), initializer: printer.initializer(S, value) };
  });
  const answer = probe(compiler, { source: cPrelude + printer.definitions(), objects });
  expect(answer.objects.map((bytes) => [...bytes])).toEqual(
    samples.map(([, members]) => members.map((_, at) => at + 1)),
  );
  expect(new Set(words.map(memberNameInC)).size).toBe(words.length);
});
