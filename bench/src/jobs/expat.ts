// A whole job of callbacks: parse XML with expat, and collect each element's name, attributes and text.
import koffi from "koffi";
import { c, callback, dlopen } from "offsetof";

const ELEMENTS = 20_000;

const items = Array.from(
  { length: ELEMENTS / 2 },
  (_, id) => `<book id="${id}" lang="en"><title>The collected works, volume ${id}</title></book>`,
);
const xml = Buffer.from(`<books>${items.join("")}</books>`);

function withOffsetof(): () => unknown[] {
  const Start = c.fn({ args: [c.address, c.string, c.ptr(c.array(c.string, { terminated: true }))] });
  const End = c.fn({ args: [c.address, c.string] });
  const Text = c.fn({ args: [c.address, c.ptr(c.chars({ arg: 2 }, { terminated: false })), c.int] });
  const { symbols } = dlopen(
    { name: "expat", version: 1 },
    {
      XML_ParserCreate: { args: [c.string], returns: c.address },
      XML_SetElementHandler: { args: [c.address, Start, End] },
      XML_SetCharacterDataHandler: { args: [c.address, Text] },
      XML_Parse: { args: [c.address, c.ptr(c.bytes({ arg: 2 })), c.int, c.int], returns: c.int },
      XML_ParserFree: { args: [c.address] },
    },
  );
  let events: unknown[] = [];
  const start = callback(Start, (_data, name, attributes) => void events.push(name, attributes));
  const end = callback(End, (_data, name) => void events.push(name));
  const text = callback(Text, (_data, characters) => void events.push(characters));
  return () => {
    events = [];
    const parser = symbols.XML_ParserCreate(null);
    symbols.XML_SetElementHandler(parser, start, end);
    symbols.XML_SetCharacterDataHandler(parser, text);
    symbols.XML_Parse(parser, xml, xml.length, 1);
    symbols.XML_ParserFree(parser);
    return events;
  };
}

function withKoffi(): () => unknown[] {
  const library = koffi.load("libexpat.so.1");
  const create = library.func("void *XML_ParserCreate(const char *)");
  const onElement = library.func("void XML_SetElementHandler(void *, void *, void *)");
  const onText = library.func("void XML_SetCharacterDataHandler(void *, void *)");
  const parse = library.func("int XML_Parse(void *, const void *, int, int)");
  const free = library.func("void XML_ParserFree(void *)");
  const string = koffi.type("const char *");
  const register = (prototype: string, run: (...args: never[]) => void): bigint =>
    koffi.register(run, koffi.pointer(koffi.proto(prototype)));
  let events: unknown[] = [];
  const start = register("void Start(void *, const char *, void *)", (_data, name, list) => {
    const attributes = [];
    for (let each = koffi.decode(list, string); each !== null; each = koffi.decode(list, attributes.length * 8, string))
      attributes.push(each);
    events.push(name, attributes);
  });
  const end = register("void End(void *, const char *)", (_data, name) => void events.push(name));
  const text = register(
    "void Text(void *, void *, int)",
    (_data, characters, length) => void events.push(koffi.decode.string(characters, length)),
  );
  return () => {
    events = [];
    const parser = create(null);
    onElement(parser, start, end);
    onText(parser, text);
    parse(parser, xml, xml.length, 1);
    free(parser);
    return events;
  };
}

export const expatJobs = (): Map<string, () => unknown> =>
  new Map([
    ["offsetof", withOffsetof()],
    ["koffi", withKoffi()],
  ]);
