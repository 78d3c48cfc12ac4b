import { describe, expect, test } from "vitest";
import { expectedImage, hexOf } from "../src/canonical/image.ts";
import { specs } from "../src/canonical/specs.ts";
import { FIND_DATA_FLAT } from "../src/canonical/windows.ts";
import { decode, encode, offsetOf, sizeOf, targets } from "../src/index.ts";
import { OSVERSIONINFOA, STRRET, SYSTEMTIME, WIN32_FIND_DATAA, WIN32_FIND_DATAW } from "../src/win32.ts";

const samples = specs.flatMap((spec) => spec.samples.map((sample) => ({ spec, sample })));
// OVERLAPPED's pointers are plain numbers, which the images mask all the same.
const unmasked = (value) =>
  Object.fromEntries(Object.entries(value).filter(([key]) => !["hEvent", "Pointer"].includes(key)));

describe.each(targets)("$name", (target) => {
  const present = samples.filter(({ spec }) => spec.absence(target) === undefined);

  test("has an image for just the samples that its compiler can declare", () => {
    const imaged = samples.filter(({ sample }) => expectedImage(sample.name, target) !== undefined);
    expect(imaged.map(({ sample }) => sample.name)).toEqual(present.map(({ sample }) => sample.name));
  });

  test("encodes each sample to its image, with zeros for the padding", () => {
    for (const { spec, sample } of present) {
      const bytes = encode(spec.type, unmasked(sample.encodable(target)), target);
      expect(hexOf(bytes), sample.name).toBe(expectedImage(sample.name, target).replaceAll("..", "00"));
    }
  });

  test("decodes each image to its sample", () => {
    for (const { spec, sample } of present) {
      const bytes = Buffer.from(expectedImage(sample.name, target).replaceAll("..", "00").replaceAll(" ", ""), "hex");
      const value = decode(spec.type, bytes, target);
      for (const [key, member] of Object.entries(unmasked(sample.encodable(target)))) {
        expect(value[key], `${sample.name}.${key}`).toEqual(member);
      }
    }
  });

  test("gives the Win32 structs the sizes that Windows documents", () => {
    const sizes = [SYSTEMTIME, OSVERSIONINFOA, WIN32_FIND_DATAA, WIN32_FIND_DATAW].map((type) => sizeOf(type, target));
    expect(sizes).toEqual([16, 148, 320, 592]);
    expect([sizeOf(STRRET, target), offsetOf(STRRET, "cStr", target)]).toEqual(
      target.pointerSize === 4 ? [264, 4] : [272, 8],
    );
  });

  test("gives the nested and the flattened find data the same bytes", () => {
    const bytesOf = (type) => encode(type, specs.find((spec) => spec.type === type).samples[0].value(target), target);
    expect(bytesOf(FIND_DATA_FLAT)).toEqual(bytesOf(WIN32_FIND_DATAW));
  });
});
