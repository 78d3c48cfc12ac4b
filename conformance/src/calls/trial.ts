// One signature as a case: JavaScript calls C and C calls JavaScript, and each side checks what it gets.
import type { Target } from "@offsetof/layout-core/targets";
import type { Case, CaseContext } from "../case.ts";
import { compareBytes, compareLog } from "./compare.ts";
import { generateSignature } from "./generate.ts";
import { type Image, imagesOf } from "./images.ts";
import { argumentsOf, type Signature, typed } from "./sketch.ts";
import { declarationOf } from "./source.ts";
import { type Log, logSize, readLog, withoutAlignment } from "./witness.ts";

/** A signature, or what generates it. */
export type Source = Signature | { readonly seed: number; readonly index: number };

/** A signature that has been built. */
export interface Trial {
  readonly name: string;
  readonly source: Source;
  readonly library: string;
  /** Its number in the library. */
  readonly id: number;
  /** Makes it C against C: the same library, or its twin from another compiler, does the calling. */
  readonly caller?: string;
}

type Bound = (...values: unknown[]) => unknown;

export function signatureOf(source: Source, target: Target): Signature {
  return "seed" in source ? generateSignature(source.seed, source.index, target) : source;
}

// Each library stays open for its log, which also spares loading it again for every case.
const logTakers = new Map<string, (bytes: Uint8Array) => void>();

function takeLog(library: string, { api, target }: CaseContext): Log {
  const take =
    logTakers.get(library) ??
    api.dlopen(library, { calls_take_log: { args: [api.c.address] } }, { target }).symbols.calls_take_log;
  logTakers.set(library, take);
  const bytes = new Uint8Array(logSize);
  take(bytes);
  return readLog(bytes);
}

/** Runs both directions. With `elsewhere`, C runs on another thread: async calls and a thread-safe callback. */
async function crossBothWays(
  { library, id }: Trial,
  signature: Signature,
  elsewhere: boolean,
  context: CaseContext,
): Promise<void> {
  const { api, target } = context;
  const types = typed(signature, target);
  const images = imagesOf(signature, types, target);
  const args = images.slice(0, argumentsOf(types).length);
  const result = images[args.length];
  const decoded = ({ type, bytes }: Image): unknown => api.decode(type, bytes, target);
  const compare = (check: string, findings: ReturnType<typeof compareLog>): void =>
    context.compared(elsewhere ? `${check}, on another thread` : check, findings);
  const arrived = (image: Image, value: unknown): ReturnType<typeof compareBytes> =>
    typeof value === typeof decoded(image)
      ? compareBytes(image, api.encode(image.type, value, target), images)
      : [{ path: image.name, expected: typeof decoded(image), actual: typeof value }];

  const fn = api.c.fn(types);
  const table = {
    call: { ...types, symbol: `call_${id}`, async: elsewhere },
    back: { args: [fn], symbol: `back_${id}`, async: elsewhere },
  };
  takeLog(library, context);
  const opened = api.dlopen(library, table, { target });
  const { call, back } = opened.symbols as unknown as Record<keyof typeof table, Bound>;

  const given = args.map(decoded);
  const warmUp = elsewhere ? 0 : (signature.warmUp ?? 0);
  for (let count = 0; count < warmUp; count++) call(...given);
  const returned = await call(...given);
  compare("arguments checked by C", compareLog(takeLog(library, context), args.length * (warmUp + 1), images));
  if (result) compare("result read from C", arrived(result, returned));

  const received: unknown[][] = [];
  const listener: Bound = (...values) => {
    received.push(values);
    return result && decoded(result);
  };
  const lasting = elsewhere ? api.callback(fn, listener as never, { threadsafe: true }) : undefined;
  await back(lasting ?? listener);
  lasting?.close();
  opened.close();
  const [values = []] = received;
  const shape = {
    path: "f",
    expected: `1 call with ${args.length} values`,
    actual: `${received.length} with ${values.length}`,
  };
  const whole = received.length === 1 && values.length === args.length;
  compare(
    "callback's arguments read from C",
    whole ? args.flatMap((image, at) => arrived(image, values[at])) : [shape],
  );
  if (result) compare("callback's result checked by C", compareLog(takeLog(library, context), 1, images));
}

/** What goes wrong here is evidence and no failure of ours, so it is noted. */
function crossFromC({ library, id }: Trial, caller: string, signature: Signature, context: CaseContext): void {
  const { api, target } = context;
  const images = imagesOf(signature, typed(signature, target), target);
  const count = argumentsOf(signature).length;
  for (const each of [library, caller]) takeLog(each, context);
  const callee = api.dlopen(library, {}, { target });
  const calling = api.dlopen(caller, { back: { args: [api.c.address], symbol: `back_${id}` } }, { target });
  calling.symbols.back(callee.addressOf(`call_${id}`));
  const expected =
    caller === library ? { [library]: images.length } : { [library]: count, [caller]: images.length - count };
  for (const [each, checked] of Object.entries(expected)) {
    const [found] = compareLog(withoutAlignment(takeLog(each, context)), checked, images);
    if (found) context.note(`${found.path} should be ${found.expected} and is ${found.actual}`);
  }
  calling.close();
  callee.close();
}

/** The case of a trial. */
export function caseOf(trial: Trial): Case {
  return {
    name: trial.name,
    declaration: (target) => declarationOf(signatureOf(trial.source, target), target),
    async run(context): Promise<void> {
      const signature = signatureOf(trial.source, context.target);
      if (trial.caller) return crossFromC(trial, trial.caller, signature, context);
      await crossBothWays(trial, signature, false, context);
      if ((signature.salt ?? 0) % 8 === 0) await crossBothWays(trial, signature, true, context);
    },
  };
}
