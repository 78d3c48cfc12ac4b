// Live views: objects whose properties are the memory itself. Records and arrays nest as views; all else, what a
// pointer leads to included, is read and written as a whole value.

import { cachedPerTarget } from "../cache.ts";
import type { Codec } from "../codec/codec.ts";
import { linkCounts, linkedAt } from "../codec/count-members.ts";
import { enclosed } from "../codec/enclosed.ts";
import { type CodecOf, codedFieldsOf } from "../codec/fields.ts";
import { frozen } from "../codec/frozen.ts";
import { plainCodecOf } from "../codec/plain-codecs.ts";
import type { Target } from "../targets.ts";
import type { ArrayType, BytesType, RecordType, Type } from "../types/model.ts";
import { peel } from "../types/resolve.ts";
import { u8 } from "../types/scalars.ts";
import type { Anchor } from "./anchor.ts";
import { type Cell, type Content, getCell } from "./cell.ts";
import { elementsView } from "./elements.ts";
import { type Behind, followerOf, nothingBehind } from "./followers.ts";
import { boxView, recordView, type ViewMember } from "./record-view.ts";

/** How many views of elements one array caches. Each takes some hundreds of bytes. */
const KEPT_ELEMENTS = 4096;

type Container = RecordType | ArrayType | BytesType;

/** What an anonymous record's members inherit from the records around it. `at` is where it starts in the view. */
interface Surroundings {
  readonly at: number;
  readonly inUnion: boolean;
  readonly isSealed: boolean;
}

function containerIn(type: Type, target: Target): Container | undefined {
  const it = peel(type, target, ["typedef", "tagged"]);
  return it.kind === "struct" || it.kind === "union" || it.kind === "array" || it.kind === "bytes" ? it : undefined;
}

function hasTag(given: Type, target: Target): boolean {
  const type = peel(given, target, ["typedef"]);
  return type.kind === "array" ? hasTag(type.element, target) : type.kind === "tagged";
}

/** Makes live views with one family of codecs. */
export function viewFactory(
  codecOf: CodecOf,
  behind: Behind = nothingBehind,
): (type: Type, target: Target, anchor: Anchor, at: number, path: string) => unknown {
  function contentOf(type: Type, target: Target, codec: Codec, isSealed: boolean): Content {
    const container = containerIn(type, target);
    const views = isSealed ? sealedViews : openViews;
    const freeze = (value: unknown): unknown => (typeof value === "object" ? frozen(value, type, target) : value);
    return { codec, freeze, isBits: false, isSealed, open: container && ((cell) => views(container, target)(cell)) };
  }

  function membersOf(record: RecordType, target: Target, outer: Surroundings): ViewMember[] {
    const inUnion = outer.inUnion || record.kind === "union";
    const fields = linkCounts(codedFieldsOf(record, target, codecOf), target);
    const deciding = new Set(fields.map(({ codec, count }) => codec.release && count?.field.name));
    const counts = new Map(
      fields.flatMap(({ count }) => (count && !count.isTag ? [[count.field.name, count] as const] : [])),
    );
    return fields.flatMap((field): ViewMember | ViewMember[] => {
      const { name, step, codec, isBits, member } = field;
      const isSealed = outer.isSealed || deciding.has(name) || Boolean(codec.release && hasTag(member.type, target));
      const offset = outer.at + field.offset;
      if (field.lifted)
        return membersOf(containerIn(member.type, target) as RecordType, target, { at: offset, inUnion, isSealed });
      return {
        ...contentOf(member.type, target, codec, isSealed),
        ...{ name, step, offset, isBits, isListed: !(inUnion && codec.follows) },
        // A count that decides which memory is freed does not follow its array: it changes only with its whole record.
        count: field.count && !deciding.has(field.count.field.name) ? field.count : undefined,
        counted: counts.get(name)?.counted,
        start: outer.at,
        follow: followerOf(member.type, target, behind),
        linked: (bytes, at) => linkedAt(field, bytes, at + outer.at, undefined),
      };
    });
  }

  function viewsOf(container: Container, target: Target, isSealed: boolean): (cell: Cell) => object {
    if (container.kind !== "array" && container.kind !== "bytes")
      return recordView(membersOf(container, target, { at: 0, inUnion: false, isSealed }));
    const element = container.kind === "array" ? container.element : u8;
    return elementsView(contentOf(element, target, enclosed(codecOf(element, target)), isSealed), container.length);
  }
  const openViews = cachedPerTarget((container: Container, target) => viewsOf(container, target, false));
  const sealedViews = cachedPerTarget((container: Container, target) => viewsOf(container, target, true));

  const wholes = cachedPerTarget((type: Type, target): Content => {
    const content = contentOf(type, target, codecOf(type, target), false);
    return content.open ? content : { ...content, open: boxView(content) };
  });

  return (type, target, anchor, at, path) =>
    getCell({ content: wholes(type, target), anchor, at, path, keeps: KEPT_ELEMENTS, linked: () => undefined });
}

/** Views of bytes that belong to no process. */
export const plainView: ReturnType<typeof viewFactory> = viewFactory(plainCodecOf);
