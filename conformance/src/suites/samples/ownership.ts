// The samples in which memory changes hands. The runner's count of allocations shows a leak, and a bad free aborts.
import { c, sizeOf } from "@offsetof/layout-core";
import { MYPERSON, MYPERSON2, MYSTRSTRUCT2 } from "@offsetof/layout-core/canonical/interop";
import type { Case } from "../../case.ts";
import { countedHeap, sample } from "./sample.ts";

const structInStruct = "int TestStructInStruct(MYPERSON2 *)";
const outArray = "void TestOutArrayOfStructs(int *size, MYSTRSTRUCT2 **)";
const fiveStars = Array(5).fill({ buffer: "***", size: 4 });

export const ownershipSamples: readonly Case[] = [
  sample("05 pointer to a struct, copied", structInStruct, MYPERSON2, (context, expect) => {
    const { api, library, target } = context;
    const Person = c.struct("MYPERSON", { first: c.string, last: c.owned(c.string, countedHeap(context)) });
    const Outer = c.struct("MYPERSON2", { person: c.ptr(Person), age: c.int });
    const { symbols } = api.dlopen(
      library,
      { TestStructInStruct: { args: [c.inout(Outer)], returns: c.int } },
      { target },
    );
    const person = { first: "Mark", last: "Lee" };
    const outer = { person, age: 30 };
    expect("the result", symbols.TestStructInStruct(outer), 30);
    expect("MYPERSON2", outer, { person: { first: "Mark", last: "McLee" }, age: 30 });
    expect("the caller's own MYPERSON", person, { first: "Mark", last: "McLee" });
  }),

  sample("05 pointer to a struct, by hand", structInStruct, MYPERSON2, (context, expect) => {
    const { api, library, target } = context;
    const heap = countedHeap(context);
    const RawPerson = c.struct("MYPERSON", { first: c.address, last: c.address });
    const RawOuter = c.struct("MYPERSON2", { person: c.address, age: c.int });
    const { symbols } = api.dlopen(library, { TestStructInStruct: { args: [c.address], returns: c.int } }, { target });
    const copied = (text: string): bigint => {
      const address = heap.alloc(text.length + 1) as bigint;
      api.write(c.chars(text.length + 1), address, text);
      return address;
    };

    const person = api.alloc(RawPerson, { first: copied("Mark"), last: copied("Lee") });
    const outer = api.alloc(RawOuter, { person: person.address, age: 30 });
    expect("the result", symbols.TestStructInStruct(outer.address), 30);
    expect("MYPERSON2", api.read(MYPERSON2, outer.address), { person: { first: "Mark", last: "McLee" }, age: 30 });
    const { first, last } = person.read();
    heap.free(first);
    heap.free(last);
    person.free();
    outer.free();
  }),

  sample(
    "08 array of structs with strings",
    "int TestArrayOfStructs2(MYPERSON *, int)",
    MYPERSON,
    (context, expect) => {
      const { api, library, target } = context;
      const Person = c.struct("MYPERSON", { first: c.string, last: c.owned(c.string, countedHeap(context)) });
      const TestArrayOfStructs2 = { args: [c.inout(c.array(Person, { arg: 1 })), c.int], returns: c.int } as const;
      const { symbols } = api.dlopen(library, { TestArrayOfStructs2 }, { target });
      const people = [
        { first: "Ada", last: "Kay" },
        { first: "Zoë", last: "Neil" },
        { first: "", last: "Coy" },
      ];
      expect("the bytes of text that C saw", symbols.TestArrayOfStructs2(people, people.length), 17);
      expect("people", people, [
        { first: "Ada", last: "McKay" },
        { first: "Zoë", last: "McNeil" },
        { first: "", last: "McCoy" },
      ]);
    },
  ),

  sample("09 array that C allocates, copied", outArray, MYSTRSTRUCT2, (context, expect) => {
    const { api, library, target } = context;
    const heap = countedHeap(context);
    const Entry = c.struct("MYSTRSTRUCT2", { buffer: c.owned(c.string, heap), size: c.uint });
    const Entries = c.owned(c.ptr(c.array(Entry, { arg: 0 })), heap);
    const { symbols } = api.dlopen(
      library,
      { TestOutArrayOfStructs: { args: [c.out(c.int), c.out(Entries)] } },
      { target },
    );
    const [size, entries] = [{}, {}];
    symbols.TestOutArrayOfStructs(size, entries);
    expect("size", size, { value: 5 });
    expect("entries", entries, { value: fiveStars });
  }),

  sample("09 array that C allocates, by hand", outArray, MYSTRSTRUCT2, (context, expect) => {
    const { api, library, target } = context;
    const heap = countedHeap(context);
    const { symbols } = api.dlopen(library, { TestOutArrayOfStructs: { args: [c.address, c.address] } }, { target });
    const [size, array] = [api.alloc(c.int), api.alloc(c.address)];
    symbols.TestOutArrayOfStructs(size.address, array.address);

    const start = array.read() as bigint;
    const addresses = Array.from({ length: size.read() }, (_, at) => start + BigInt(at * sizeOf(MYSTRSTRUCT2, target)));
    expect(
      "entries",
      addresses.map((address) => api.read(MYSTRSTRUCT2, address)),
      fiveStars,
    );
    for (const address of addresses) heap.free(api.read(c.address, address));
    heap.free(start);
    size.free();
    array.free();
  }),
];
