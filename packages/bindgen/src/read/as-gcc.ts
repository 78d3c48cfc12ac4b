// The flags that make clang read a header as GCC does.

/** Attributes that clang drops or refuses. Each becomes an annotation with its own text, which clang keeps. */
const withArguments = ["access", "malloc", "counted_by", "counted_by_or_null", "sized_by", "sized_by_or_null"];
const plain = ["nonstring"];

const mostInOneList = 6;

/**
 * `access` and `malloc` are also functions, so they can be replaced only inside `__attribute__((…))`. That becomes a
 * macro, which pastes a prefix to each attribute. Where the result is a macro, it expands to two arguments, and the
 * second is taken in the attribute's place.
 */
export const attributeFlags: readonly string[] = [
  "__attribute__(list)=__attribute__((offsetof_each0 list))",
  ...Array.from({ length: mostInOneList }, (_, at) => {
    const rest = at + 1 < mostInOneList ? `offsetof_each${at + 1}(__VA_ARGS__)` : "__VA_ARGS__";
    return `offsetof_each${at}(first,...)=offsetof_choose(offsetof_is_##first, first), ${rest}`;
  }),
  "offsetof_choose(...)=offsetof_second(__VA_ARGS__,)",
  "offsetof_second(first,second,...)=second",
  ...[...withArguments, ...plain].flatMap((name) =>
    [name, `__${name}__`].map((spelling) =>
      plain.includes(name)
        ? `offsetof_is_${spelling}=~,annotate("gcc: ${name}")`
        : `offsetof_is_${spelling}(...)=~,annotate("gcc: ${name}(" #__VA_ARGS__ ")")`,
    ),
  ),
].map((definition) => `-D${definition}`);

/** The attribute that {@link attributeFlags} made an annotation of, or else the attribute itself. */
export const restored = (attribute: string): string => /^annotate\("gcc: (.*)"\)$/s.exec(attribute)?.[1] ?? attribute;

/** clang says that it is GCC 4.2, so headers would give it other declarations than the compiler that builds the library. */
export const versionFlags: readonly string[] = [
  "-fgnuc-version=12.2.0",
  "-U__clang__",
  // Headers take these for keywords of such a GCC.
  ...["32=float", "64=double", "32x=double", "64x=long double"].map((it) => `-D_Float${it}`),
];
