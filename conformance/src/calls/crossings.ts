// The ways in which a signature's values cross, with each side checking what it gets.
import { c, decode, encode } from "@offsetof/layout-core";
import type { CaseContext } from "../case.ts";
import { Skip } from "../worker/skip.ts";
import { compareBytes, compareLog, type Finding } from "./compare.ts";
import { type Image, imagesOf } from "./images.ts";
import { argumentsOf, type Signature, type Typed, typed } from "./sketch.ts";
import { drainLog, type Log, withoutAlignment } from "./witness.ts";

type Bound = (...values: unknown[]) => unknown;

// Each library stays open for its log, which also spares loading it again for every case.
const logReaders = new Map<string, () => number>();

function takeLog(library: string, { api, target }: CaseContext): Log {
  const nextWord =
    logReaders.get(library) ??
    api.dlopen(library, { calls_next_word: { args: [], returns: c.int } }, { target }).symbols.calls_next_word;
  logReaders.set(library, nextWord);
  return drainLog(nextWord);
}

/** One built signature in a running case. */
export class Crossing {
  readonly #context: CaseContext;
  /** The subject's own, if it has any: only the copy of offsetof that read a union knows its bytes. */
  readonly #codecs: Pick<CaseContext["api"], "decode" | "encode">;
  readonly #library: string;
  readonly #id: number;
  readonly #types: Typed;
  readonly #images: readonly Image[];
  readonly #args: readonly Image[];
  readonly #result: Image | undefined;

  constructor(signature: Signature, library: string, id: number, context: CaseContext) {
    this.#context = context;
    this.#codecs = context.foreign === undefined ? context.api : { decode, encode };
    this.#library = library;
    this.#id = id;
    this.#types = typed(signature, context.target);
    this.#images = imagesOf(signature, this.#types, context.target);
    this.#args = this.#images.slice(0, argumentsOf(signature).length);
    this.#result = this.#images[this.#args.length];
    takeLog(library, context);
  }

  #valueOf({ type, bytes }: Image): unknown {
    return this.#codecs.decode(type, bytes, this.#context.target);
  }

  #arrived(image: Image, value: unknown): Finding[] {
    const expected = typeof this.#valueOf(image);
    if (typeof value !== expected) return [{ path: image.name, expected, actual: typeof value }];
    return compareBytes(image, this.#codecs.encode(image.type, value, this.#context.target), this.#images);
  }

  #checkedByC(count: number): Finding[] {
    return compareLog(takeLog(this.#library, this.#context), count, this.#images);
  }

  async #using(symbol: string, signature: object, work: (bound: Bound) => Promise<void>): Promise<void> {
    const { api, target, foreign } = this.#context;
    let opened: { symbols: Record<string, unknown>; close(): void };
    try {
      opened = api.dlopen(this.#library, { [symbol]: signature }, { target });
    } catch (error) {
      // Another FFI that refuses a declaration has given no wrong value. For ours, a refusal is a failure.
      throw foreign === undefined || error instanceof Skip ? error : new Skip("unsupported", String(error));
    }
    await work(opened.symbols[symbol] as Bound);
    if (foreign === undefined) opened.close();
  }

  /** JavaScript calls C, after `warmUp` calls whose results are dropped. */
  call({ async = false, warmUp = 0 }): Promise<void> {
    const { compared } = this.#context;
    const how = async ? ", async" : "";
    return this.#using(`call_${this.#id}`, { ...this.#types, async }, async (call) => {
      const given = this.#args.map((image) => this.#valueOf(image));
      for (let count = 0; count < warmUp; count++) call(...given);
      const returned = await call(...given);
      compared(`arguments checked by C${how}`, this.#checkedByC(given.length * (warmUp + 1)));
      if (this.#result) compared(`result read from C${how}`, this.#arrived(this.#result, returned));
    });
  }

  /** C calls JavaScript. */
  callBack({ threadsafe = false }): Promise<void> {
    const { api, compared, target } = this.#context;
    const how = threadsafe ? ", from another thread" : "";
    const fn = c.fn(this.#types);
    const received: unknown[][] = [];
    const listener: Bound = (...values) => {
      received.push(values);
      return this.#result && this.#valueOf(this.#result);
    };
    return this.#using(`back_${this.#id}`, { args: [fn], async: threadsafe }, async (back) => {
      const lasting = threadsafe ? api.callback(fn, listener as never, { threadsafe, target }) : undefined;
      await back(lasting ?? listener);
      lasting?.close();
      const [expected, actual] = [[this.#args], received].map(
        (calls) => `calls of [${calls.map(({ length }) => length)}] values`,
      ) as [string, string];
      const findings = (): Finding[] => this.#args.flatMap((image, at) => this.#arrived(image, received[0]?.[at]));
      compared(
        `callback's arguments read from C${how}`,
        expected === actual ? findings() : [{ path: "f", expected, actual }],
      );
      if (this.#result) compared(`callback's result checked by C${how}`, this.#checkedByC(1));
    });
  }

  /** The C of the library `caller` calls this one's. What goes wrong is evidence and no failure of ours: it is noted. */
  callFromC(caller: string, callerId: number): void {
    const context = this.#context;
    const { api, target } = context;
    takeLog(caller, context);
    const callee = api.dlopen(this.#library, {}, { target });
    const calling = api.dlopen(caller, { back: { args: [c.address], symbol: `back_${callerId}` } }, { target });
    calling.symbols.back(callee.addressOf(`call_${this.#id}`));
    const counts = new Map([[this.#library, this.#args.length]]);
    counts.set(caller, (counts.get(caller) ?? 0) + (this.#result ? 1 : 0));
    for (const [library, count] of counts) {
      const [found] = compareLog(withoutAlignment(takeLog(library, context)), count, this.#images);
      if (found) context.note(`${found.path} should be ${found.expected} and is ${found.actual}`);
    }
    calling.close();
    callee.close();
  }
}
