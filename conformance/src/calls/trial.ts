// One built signature as a case.
import type { Target } from "@offsetof/layout-core/targets";
import type { Case } from "../case.ts";
import { pictureOf } from "./compare.ts";
import { Crossing } from "./crossings.ts";
import { generateSignature } from "./generate.ts";
import type { Signature } from "./sketch.ts";
import { declarationOf } from "./source.ts";

/** A signature, or what generates it. */
export type Source = Signature | { readonly seed: number; readonly index: number; readonly numeric?: boolean };

/** A signature that has been built. */
export interface Trial {
  readonly name: string;
  readonly source: Source;
  readonly library: string;
  /** Its number in the library. */
  readonly id: number;
  /** Makes it C against C: the same library, or its twin from another compiler, does the calling. */
  readonly caller?: Pick<Trial, "library" | "id">;
  /** Why there is no library. */
  readonly unbuilt?: string;
  /** Compilers are expected to disagree on it, so it waits for the review: a failure would cost a new worker. */
  readonly held?: boolean;
}

/** The signature that a source stands for. */
export function signatureOf(source: Source, target: Target): Signature {
  return "seed" in source ? generateSignature(source.seed, source.index, target, source.numeric) : source;
}

/** The case of a trial. Another FFI is only asked to call C. */
export function caseOf({ name, source, library, id, caller, unbuilt, held }: Trial): Case {
  return {
    name,
    declaration: (target) => declarationOf(signatureOf(source, target), target),
    // Thousands of generated signatures would swamp a report with pictures, so they get one only when they fail.
    ...(!("seed" in source) && { picture: (target) => pictureOf(source, target) }),
    async run(context): Promise<void> {
      if (unbuilt || held) context.notRun(unbuilt ?? "it is held for the review");
      const signature = signatureOf(source, context.target);
      const crossing = new Crossing(signature, library, id, context);
      if (caller) return crossing.callFromC(caller.library, caller.id);
      if (context.foreign !== undefined) return crossing.call({});
      await crossing.call({ warmUp: signature.warmUp });
      await crossing.callBack({});
      // Threads are slow, so one signature in eight crosses on them too.
      if ((signature.salt ?? 0) % 8 !== 0) return;
      await crossing.call({ async: true });
      await crossing.callBack({ threadsafe: true });
    },
  };
}
