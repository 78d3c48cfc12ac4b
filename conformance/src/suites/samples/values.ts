// The samples that pass records and unions, and hand over no memory.
import { c } from "@offsetof/layout-core";
import { MYARRAYSTRUCT, MYPERSON3, MYPOINT, MYUNION, MYUNION2 } from "@offsetof/layout-core/canonical/interop";
import { STRRET } from "@offsetof/layout-core/win32";
import type { Case } from "../../case.ts";
import { sample } from "./sample.ts";

export const valueSamples: readonly Case[] = [
  sample(
    "02 struct by value",
    "const char *TestStructInStruct3(MYPERSON3)",
    MYPERSON3,
    ({ api, library, target }, expect) => {
      const { symbols } = api.dlopen(
        library,
        { TestStructInStruct3: { args: [MYPERSON3], returns: c.string } },
        { target },
      );
      const given = { person: { first: "John", last: "Evans" }, age: 27 };
      expect("what C saw", symbols.TestStructInStruct3(given), "John Evans, 27");
      expect("MYPERSON3", given, { person: { first: "John", last: "Evans" }, age: 27 });
    },
  ),

  sample(
    "06 array in a struct",
    "void TestArrayInStruct(MYARRAYSTRUCT *)",
    MYARRAYSTRUCT,
    ({ api, library, target }, expect) => {
      const { symbols } = api.dlopen(library, { TestArrayInStruct: { args: [c.inout(MYARRAYSTRUCT)] } }, { target });
      const record = { flag: false, vals: [1, 4, 9] };
      symbols.TestArrayInStruct(record);
      expect("MYARRAYSTRUCT", record, { flag: true, vals: [101, 104, 109] });
    },
  ),

  sample(
    "07 array of structs, in and out",
    "int TestArrayOfStructs(MYPOINT *, int)",
    MYPOINT,
    ({ api, library, target }, expect) => {
      const TestArrayOfStructs = { args: [c.inout(c.array(MYPOINT, { arg: 1 })), c.int], returns: c.int } as const;
      const { symbols } = api.dlopen(library, { TestArrayOfStructs }, { target });
      const points = [1, 2, 3].map((n) => ({ x: n, y: n }));
      expect("the result", symbols.TestArrayOfStructs(points, points.length), 12);
      expect(
        "points",
        points,
        [1, 2, 3].map((x) => ({ x, y: 0 })),
      );
    },
  ),

  sample(
    "10 union of values",
    "const char *TestUnion(MYUNION, int type)",
    MYUNION,
    ({ api, library, target }, expect) => {
      const { symbols } = api.dlopen(library, { TestUnion: { args: [MYUNION, c.int], returns: c.string } }, { target });
      expect("MYUNION.number", symbols.TestUnion({ number: 99 }, 1), "integer 99");
      expect("MYUNION.d", symbols.TestUnion({ d: 99.99 }, 2), "double 99.99");
    },
  ),

  sample(
    "11 union of a value and text",
    "const char *TestUnion2(MYUNION2, int type)",
    MYUNION2,
    ({ api, library, target }, expect) => {
      const { symbols } = api.dlopen(
        library,
        { TestUnion2: { args: [MYUNION2, c.int], returns: c.string } },
        { target },
      );
      expect("MYUNION2.i", symbols.TestUnion2({ i: 99 }, 1), "integer 99");
      expect("MYUNION2.str", symbols.TestUnion2({ str: "*** string ***" }, 2), "string *** string ***");
    },
  ),

  sample(
    "12 layout by platform",
    "const char *TestStrret(const STRRET *)",
    STRRET,
    ({ api, library, target }, expect) => {
      const { symbols } = api.dlopen(library, { TestStrret: { args: [c.ptr(STRRET)], returns: c.string } }, { target });
      const layout = target.pointerSize === 8 ? "272 bytes, union at 8" : "264 bytes, union at 4";
      expect("STRRET.pOleStr", symbols.TestStrret({ uType: 0, pOleStr: "a€😀" }), `${layout}: a<20ac><d83d><de00>`);
      expect("STRRET.uOffset", symbols.TestStrret({ uType: 1, uOffset: 4_000_000_000 }), `${layout}: 4000000000`);
      const longest = "x".repeat(259);
      expect("STRRET.cStr", symbols.TestStrret({ uType: 2, cStr: longest }), `${layout}: ${longest}`);
    },
  ),
];
