// Arrays, records with text, unions and linked lists.
import koffi from "koffi";
import { c } from "offsetof";
import type { Binders, Row, Run } from "../row.ts";

/** On Deno, `koffi.decode` gives a wrong value for these rows' records. */
const exceptOnDeno = (run: Run): Run[] => (process.versions.deno ? [] : [run]);

export function arrayRows({ ours, theirs }: Binders): Row[] {
  const Counted = c.array(c.i32, { arg: 1 });
  const filled =
    (fill: (values: number[], count: number) => unknown) =>
    (count: number): number[] => {
      const values = Array<number>(count).fill(0);
      fill(values, count);
      return values;
    };
  return [
    {
      title: "An array of 16 numbers, in",
      args: (nth) => [Array.from({ length: 16 }, (_, index) => index * nth), 16],
      offsetof: ours("total", { args: [c.ptr(Counted), c.int], returns: c.i32 }),
      koffi: [theirs("int32_t total(const int32_t *, int)")],
    },
    {
      title: "An array of 16 numbers, out",
      args: () => [16],
      offsetof: filled(ours("count_up", { args: [c.out(Counted), c.int] })),
      koffi: [filled(theirs("void count_up(_Out_ int32_t *, int)"))],
    },
    {
      title: "An array of five strings",
      args: (nth) => [["git", "commit", "--message", `Fix ${nth}`, "README.md"], 5],
      offsetof: ours("first_of_last", { args: [c.ptr(c.array(c.string, { arg: 1 })), c.int], returns: c.int }),
      koffi: [theirs("int first_of_last(const char **, int)")],
    },
  ];
}

export function recordRows({ ours, theirs }: Binders): Row[] {
  const User = c.struct("User", { id: c.i32, name: c.string, mail: c.string, score: c.double });
  const Entry = c.struct("Entry", { inode: c.asNumber(c.u64), name: c.chars(256) });
  const TheirUser = koffi.struct("User", {
    id: "int32_t",
    name: "const char *",
    mail: "const char *",
    score: "double",
  });
  koffi.struct("Entry", { inode: "uint64_t", name: koffi.array("char", 256, "String") });
  const getUser = theirs("const User *get_user(int)");
  const filled =
    (fill: (inode: number, entry: object) => unknown) =>
    (inode: number): object => {
      const entry = {};
      fill(inode, entry);
      return entry;
    };
  return [
    {
      title: "A record with two strings, in",
      args: (id) => [{ id, name: "Olivia Okafor", mail: "olivia.okafor@example.org", score: 0.5 }],
      offsetof: ours("user_check", { args: [c.ptr(User)], returns: c.int }),
      koffi: [theirs("int user_check(const User *)")],
    },
    {
      title: "A record with two strings, behind a result",
      args: (id) => [id],
      offsetof: ours("get_user", { args: [c.int], returns: c.ptr(User) }),
      koffi: exceptOnDeno((id: number) => koffi.decode(getUser(id), TheirUser)),
    },
    {
      title: "A record with inline text, out",
      args: (inode) => [inode],
      offsetof: filled(ours("next_entry", { args: [c.int, c.out(Entry)] })),
      koffi: [filled(theirs("void next_entry(int, _Out_ Entry *)"))],
    },
  ];
}

export function manyRecordRows({ ours, theirs }: Binders): Row[] {
  const Particle = c.struct("Particle", { id: c.i32, flags: c.i32, x: c.double, y: c.double, z: c.double });
  const Point = c.struct("Point", { x: c.i32, y: c.i32 });
  const Compare = c.fn({ args: [c.ptr(Point), c.ptr(Point)], returns: c.int });
  koffi.struct("Particle", { id: "int32_t", flags: "int32_t", x: "double", y: "double", z: "double" });
  const TheirPoint = koffi.struct("Point", { x: "int32_t", y: "int32_t" });
  koffi.proto("int Compare(const void *, const void *)");
  const sort = theirs("int32_t sort_points(Point *, int32_t, Compare *)");
  const byX = (a: { x: number }, b: { x: number }): number => a.x - b.x;
  const decodedByX = (a: unknown, b: unknown): number => byX(koffi.decode(a, TheirPoint), koffi.decode(b, TheirPoint));
  return [
    {
      title: "1,000 records, in and out",
      args: () => [Array.from({ length: 1000 }, (_, id) => ({ id, flags: 1, x: id + 0.5, y: 0.25, z: 0.5 })), 1000],
      offsetof: ours("step", { args: [c.inout(c.array(Particle, { arg: 1 })), c.i32] }),
      koffi: [theirs("void step(_Inout_ Particle *, int32_t)")],
    },
    {
      title: "qsort of 100 records, with a callback",
      args: (nth) => [Array.from({ length: 100 }, (_, y) => ({ x: ((y + nth) * 37) % 101, y })), 100, byX],
      offsetof: ours("sort_points", { args: [c.ptr(c.array(Point, { arg: 1 })), c.i32, Compare], returns: c.i32 }),
      koffi: [(points: object[], count: number) => sort(points, count, decodedByX)],
    },
  ];
}

export function unionRows({ ours, theirs }: Binders): Row[] {
  const Numeric = c.union("Number", { i: c.i32, f: c.float, d: c.double });
  koffi.union("Number", { i: "int32_t", f: "float", d: "double" });
  const memberOf = (get: (value: number) => { i: number }) => (value: number) => get(value).i;
  return [
    {
      title: "A union, in",
      args: (i) => [{ i }],
      offsetof: ours("number_in", { args: [c.ptr(Numeric)], returns: c.int }),
      koffi: [theirs("int number_in(const Number *)")],
    },
    {
      title: "A union as a result, and one member of it",
      args: (value) => [value],
      offsetof: memberOf(ours("number_out", { args: [c.int], returns: Numeric })),
      koffi: [memberOf(theirs("Number number_out(int)"))],
    },
  ];
}

interface Link {
  value: number;
  next: Link | null;
}

export function listRows({ ours, theirs }: Binders): Row[] {
  const Link: c.Type<Link> = c.struct("Link", { value: c.i32, next: c.ptr(() => Link) });
  const TheirLink = koffi.struct("Link", { value: "int32_t", next: "Link *" });
  const getList = theirs("const Link *get_list(int)");
  const listOf = (value: number, length: number): Link | null =>
    length === 0 ? null : { value, next: listOf(value + 1, length - 1) };
  const decoded = (address: unknown): Link | null => {
    if (!address) return null;
    const link = koffi.decode(address, TheirLink);
    link.next = decoded(link.next);
    return link;
  };
  return [
    {
      title: "A linked list of ten, in",
      args: (first) => [listOf(first, 10)],
      offsetof: ours("list_total", { args: [c.ptr(Link)], returns: c.int }),
      koffi: [theirs("int list_total(const Link *)")],
    },
    {
      title: "A linked list of ten, as a result",
      args: (first) => [first],
      offsetof: ours("get_list", { args: [c.int], returns: c.ptr(Link) }),
      koffi: exceptOnDeno((first: number) => decoded(getList(first))),
    },
  ];
}
