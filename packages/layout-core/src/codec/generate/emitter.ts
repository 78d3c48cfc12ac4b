// Straight-line code for a codec's usual values. Every other value goes to the careful codec, which writes it or says
// what is wrong with it. The same emitter serves records, array loops, calls and callbacks.
import { zero } from "../bytes.ts";
import { type Codec, type Field, type NumberShape, nowhere, type Shape } from "../codec.ts";
import { HIDDEN, keepText } from "../hidden.ts";
import { areStorable, isStorable, loadNumber, storeNumber } from "./numbers.ts";
import { lines, quote, type Source } from "./source.ts";
import { stepping } from "./stepping.ts";

/** Where a value lies: `offset` bytes after the expression `base`. `path` is its path in errors, such as ".a[1]". */
export interface Spot {
  readonly base: string;
  readonly offset: number;
  readonly path: string;
  /** For a record of numbers that is split over registers: maps an offset in the record to its place in the frame. */
  readonly moved?: (offset: number) => number;
}

/**
 * Lets a caller write some members its own way, such as strings. It returns a statement that stores the variable `value`
 * at the offset `where`, or undefined to decline. It may fall back to the statement `otherwise`, which is the careful write.
 */
export type MemberWriter = (codec: Codec, value: string, where: string, otherwise: string) => string | undefined;

/** The names of the variables that hold a value's members, by each member's quoted key. */
export type Members = Readonly<Record<string, string>>;

export interface WriteOptions {
  readonly member?: MemberWriter | undefined;
  /** For a record that is split over registers: where the careful code writes it whole, and the code that splits it. */
  readonly unusual?: { readonly spot: Spot; readonly moves: string } | undefined;
  /** Statements for each record or array in the variable `value`, once its members are read and before any is stored. */
  readonly afterReading?: (codec: Codec, value: string, members: Members) => string;
}

/**
 * The most numbers that a value may have for its code to be inlined in another's, or to be generated at all. Engines do
 * not optimise much larger functions.
 */
const INLINE_LIMIT = 64;
const ROOT_LIMIT = 512;

const weights = new WeakMap<Codec, number>();

/** How many numbers and calls the code for a codec has. A part that is too large to inline counts as one call. */
function weigh(codec: Codec): number {
  const { shape } = codec;
  if (!shape || shape.kind === "number") return 1;
  const asPart = (part: Codec): number => (canInline(part) ? weigh(part) : 1);
  let weight = weights.get(codec);
  if (weight === undefined) {
    if (shape.kind === "struct") weight = shape.fields.reduce((sum, field) => sum + asPart(field.codec), 0);
    else weight = shape.count > 16 ? Infinity : Math.max(shape.count * asPart(shape.element), 1);
    weights.set(codec, weight);
  }
  return weight;
}

export const canInline = (codec: Codec): boolean => weigh(codec) <= INLINE_LIMIT;
export const canBeRoot = (codec: Codec): boolean => weigh(codec) <= ROOT_LIMIT;

/** A record's field or an array's element. `key` is code for its property, and `step` its part of an error's path. */
interface Part extends Pick<Field, "codec" | "offset" | "isBits"> {
  readonly key: string;
  readonly step: string;
}

/** A number that is not an address. The value of an address may be an object, such as a Block. */
const isPlainNumber = (shape: Shape | undefined): shape is NumberShape & { value: "number" | "boolean" | "bigint" } =>
  shape?.kind === "number" && shape.value !== "address";

export function partsOf(shape: Exclude<Shape, NumberShape>): Part[] {
  if (shape.kind === "struct")
    return shape.fields.map((field) => ({ ...field, key: quote(field.name), step: `.${field.name}` }));
  const { element: codec, count } = shape;
  return Array.from({ length: count }, (_, index) => ({
    codec,
    offset: index * codec.size,
    isBits: false,
    key: `${index}`,
    step: `[${index}]`,
  }));
}

const hasText = (shape: Shape | undefined): boolean =>
  shape?.kind === "struct" && shape.fields.some(({ codec }) => codec.hides);

const inside = (spot: Spot, { offset, step }: Part): Spot => ({
  ...spot,
  offset: spot.offset + offset,
  path: spot.path + step,
});

function addressOf({ base, offset, moved }: Spot): string {
  const distance = moved ? moved(offset) : offset;
  return distance ? `${base} + ${distance}` : base;
}

interface EmitterOptions {
  /** The codec that is being generated. It is inlined whatever its size, since calling it would never end. */
  readonly root?: Codec;
  /** An update does not store a float that has not changed, since V8 may allocate for each store. */
  readonly sparesFloats?: boolean;
}

export class Emitter {
  readonly #source: Source;
  readonly #bytes: string;
  readonly #scope: string;
  readonly #root: Codec | undefined;
  readonly #sparesFloats: boolean;

  /** `bytes` and `scope` name a DataView and a PointerScope. */
  constructor(source: Source, bytes: string, scope: string, { root, sparesFloats = false }: EmitterOptions = {}) {
    this.#sparesFloats = sparesFloats;
    this.#source = source;
    this.#bytes = bytes;
    this.#scope = scope;
    this.#root = root;
  }

  /** Statements that write the variable `value`. */
  write(codec: Codec, value: string, spot: Spot, options: WriteOptions = {}): string {
    const shape = this.#shapeOf(codec);
    const callee = shape && shape.kind !== "number" ? shape.careful : codec;
    const careful = this.#writeCarefully(codec, `${this.#source.constant(callee)}.write`, value, spot, options);
    if (!shape) return options.member?.(codec, value, addressOf(spot), careful) ?? careful;
    const { test, statements } = this.usualWrite(codec, value, spot, options);
    return `if (${test}) {\n${statements}\n} else ${careful}`;
  }

  /** The parts of {@link write} for a codec with a shape. `test` runs no getter; where it holds, `statements` write. */
  usualWrite(
    codec: Codec,
    value: string,
    spot: Spot,
    options: WriteOptions = {},
  ): { test: string; statements: string } {
    const shape = codec.shape as Shape;
    if (shape.kind === "number")
      return { test: isStorable(shape, value), statements: storeNumber(shape, this.#bytes, addressOf(spot), value) };
    const statements = this.withMembers(codec, value, (members) =>
      lines([options.afterReading?.(codec, value, members), this.#writeMembers(codec, value, members, spot, options)]),
    );
    return { test: this.isHolder(codec, value), statements };
  }

  /** Statements that read each member of a record or an array once, followed by those that `use` gives. */
  withMembers(codec: Codec, value: string, use: (members: Members) => string): string {
    const parts = partsOf(codec.shape as Exclude<Shape, NumberShape>);
    const members = Object.fromEntries(parts.map(({ key }) => [key, this.#source.local("m")]));
    return lines([...parts.map(({ key }) => `const ${members[key]} = ${value}[${key}];`), use(members)]);
  }

  /** An expression for the value. Statements that must run before it are added to `before`. */
  read(codec: Codec, spot: Spot, before: string[]): string {
    const shape = this.#shapeOf(codec);
    if (shape?.kind === "number") return loadNumber(shape, this.#bytes, addressOf(spot));
    if (shape) {
      const values = partsOf(shape).map((part) => {
        const value = this.read(part.codec, inside(spot, part), before);
        return shape.kind === "struct" ? `${part.key}: ${value}` : value;
      });
      if (shape.kind === "array") return `[${values.join(", ")}]`;
      const texts = partsOf(shape).filter(({ codec }) => codec.hides);
      if (texts.length === 0) return `{ ${values.join(", ")} }`;
      const record = this.#source.local("r");
      before.push(`const ${record} = { ${values.join(", ")} };`);
      for (const text of texts)
        before.push(`if (${this.#hides(record, text, spot)}) ${this.#keep(record, text, spot)}`);
      return record;
    }
    const local = this.#source.local("r");
    const call = `${local} = ${this.#source.constant(codec)}.read(${this.#bytes}, ${addressOf(spot)}, ${this.#scopeFor(codec)});`;
    before.push(`let ${local};`, this.#call(spot, call));
    return local;
  }

  /** Statements that read into the object at `place`, or put a new value there. */
  update(codec: Codec, place: string, spot: Spot): string {
    const shape = this.#shapeOf(codec);
    if (isPlainNumber(shape)) {
      const stored = loadNumber(shape, this.#bytes, addressOf(spot));
      if (!this.#sparesFloats || !shape.accessor.startsWith("Float")) return `${place} = ${stored};`;
      // Zeros that are equal may differ by sign.
      return `{ const float = ${stored}; if (${place} !== float || float === 0) ${place} = float; }`;
    }
    const call = (callee: object, old: string): string =>
      this.#call(
        spot,
        `${place} = ${this.#source.constant(callee)}.update(${this.#bytes}, ${addressOf(spot)}, ${old}, ${this.#scopeFor(codec)});`,
      );
    if (!shape) return call(codec, place);
    const old = this.#source.local("o");
    // An old object may be a Block that the pointer still points to, which the codec keeps. All else is replaced.
    if (shape.kind === "number") {
      const stored = loadNumber(shape, this.#bytes, addressOf(spot));
      const isObject = `typeof ${old} === "object" && ${old} !== null`;
      return `const ${old} = ${place};\nif (${isObject}) { ${call(codec, old)} } else ${place} = ${stored};`;
    }
    const before: string[] = [];
    // A new object is built inline only if it has no nested ones, or each level would repeat the code of all below it.
    const isFlat = partsOf(shape).every((part) => (this.#shapeOf(part.codec)?.kind ?? "number") === "number");
    const fresh = isFlat
      ? this.read(codec, spot, before)
      : `${this.#source.constant(codec)}.read(${this.#bytes}, ${addressOf(spot)}, ${this.#scopeFor(codec)})`;
    const replace = isFlat ? lines([...before, `${place} = ${fresh};`]) : this.#call(spot, `${place} = ${fresh};`);
    return lines([
      `const ${old} = ${place};`,
      `if (${this.isHolder(codec, old)}) {`,
      this.updateParts(codec, old, spot),
      `} else if (${old} === undefined) {`,
      replace,
      `} else ${call(shape.careful, old)}`,
    ]);
  }

  /** Statements that read into `holder`, which is known to be the right kind of object. */
  updateParts(codec: Codec, holder: string, spot: Spot): string {
    const update = (part: Part): string => {
      const place = `${holder}[${part.key}]`;
      const statements = this.update(part.codec, place, inside(spot, part));
      if (!part.codec.hides) return statements;
      return `{ const old = ${place};\n${statements}\nif (${this.#hides(holder, part, spot)}) ${this.#keep(holder, part, spot, "old")} }`;
    };
    return lines(partsOf(codec.shape as Exclude<Shape, NumberShape>).map(update));
  }

  /** A test for the kind of object that holds a codec's value; without a codec, for any plain object. */
  isHolder(codec: Codec | undefined, value: string): string {
    if (codec?.shape?.kind === "array") return `Array.isArray(${value}) && ${value}.length === ${codec.shape.count}`;
    const hidesNothing = hasText(codec?.shape)
      ? ` && ${value}[${this.#source.constant(HIDDEN, "HIDDEN")}] === undefined`
      : "";
    // Typed arrays, Maps and Blocks have a tag, and properties such as `length` and `size` that could pass for members.
    return `typeof ${value} === "object" && ${value} !== null && ${value}[Symbol.toStringTag] === undefined && !Array.isArray(${value})${hidesNothing}`;
  }

  /** Statements that zero `size` bytes. */
  zero(size: number, spot: Spot): string {
    if (size > 64) return `${this.#source.constant(zero, "zero")}(${this.#bytes}, ${addressOf(spot)}, ${size});`;
    const statements: string[] = [];
    let done = 0;
    for (const [step, accessor] of [
      [8, "Float64"],
      [4, "Int32"],
      [2, "Int16"],
      [1, "Int8"],
    ] as const) {
      for (; done + step <= size; done += step) {
        statements.push(
          `${this.#bytes}.set${accessor}(${addressOf({ ...spot, offset: spot.offset + done })}, 0, true);`,
        );
      }
    }
    return lines(statements);
  }

  #writeMembers(codec: Codec, value: string, members: Members, spot: Spot, options: WriteOptions): string {
    const shape = codec.shape as Exclude<Shape, NumberShape>;
    const parts = partsOf(shape).map((part) => ({ ...part, local: members[part.key] as string }));
    const numbers = parts.flatMap(({ codec: { shape }, local }) =>
      isPlainNumber(shape) ? [[shape, local] as const] : [],
    );
    const tests = [
      ...areStorable(numbers),
      ...parts.filter(({ codec }) => !isPlainNumber(codec.shape)).map(({ local }) => `${local} !== undefined`),
    ];
    const stores = parts.map((part) =>
      isPlainNumber(part.codec.shape)
        ? storeNumber(part.codec.shape, this.#bytes, addressOf(inside(spot, part)), part.local)
        : this.write(part.codec, part.local, inside(spot, part), { ...options, unusual: undefined }),
    );
    const list = `[${parts.map(({ local }) => local).join(", ")}]`;
    const careful =
      shape.kind === "struct"
        ? this.#writeCarefully(
            codec,
            `${this.#source.constant(shape)}.writeMembers`,
            `${value}, ${list}`,
            spot,
            options,
          )
        : this.#writeCarefully(codec, `${this.#source.constant(shape.careful)}.write`, list, spot, options);
    const usual = lines([...this.#zeroGaps(parts, codec.size, spot), ...stores]);
    return `if (${tests.join("\n  && ") || "true"}) {\n${usual}\n} else ${careful}`;
  }

  /** A test that the inline text which has just been read into `holder` has bytes that its string does not show. */
  #hides(holder: string, text: Part, spot: Spot): string {
    return `${this.#source.constant(text.codec.hides, "hides")}(${this.#bytes}, ${addressOf(inside(spot, text))}, ${holder}[${text.key}])`;
  }

  #keep(holder: string, text: Part, spot: Spot, old = "undefined"): string {
    const args = [holder, text.key, this.#source.constant(text.codec), this.#bytes, addressOf(inside(spot, text)), old];
    return `${this.#source.constant(keepText, "keepText")}(${args.join(", ")});`;
  }

  /** One statement, which calls a careful function with `values`. */
  #writeCarefully(codec: Codec, callee: string, values: string, usual: Spot, { unusual }: WriteOptions): string {
    const spot = unusual?.spot ?? usual;
    const call = this.#call(
      spot,
      `${callee}(${this.#bytes}, ${addressOf(spot)}, ${values}, ${this.#scopeFor(codec)});`,
    );
    return `{ ${lines([call, unusual?.moves])} }`;
  }

  /** Evaluating the caller's scope may allocate one, so a codec with no pointers gets `nowhere`. */
  #scopeFor({ pointers }: Codec): string {
    return pointers ? this.#scope : this.#source.constant(nowhere, "nowhere");
  }

  #shapeOf(codec: Codec): Shape | undefined {
    return codec === this.#root || canInline(codec) ? codec.shape : undefined;
  }

  #call({ path }: Spot, statement: string): string {
    return path ? stepping(this.#source, path, statement) : statement;
  }

  /** Zeroes the padding, and the bytes that bit-fields share. */
  #zeroGaps(parts: readonly Part[], size: number, spot: Spot): string[] {
    const whole = parts.filter(({ isBits }) => !isBits).sort((a, b) => a.offset - b.offset);
    let done = 0;
    return [...whole, { offset: size, codec: { size: 0 } }].map(({ offset, codec }) => {
      const gap = this.zero(offset - done, { ...spot, offset: spot.offset + done });
      done = Math.max(done, offset + codec.size);
      return gap;
    });
  }
}
