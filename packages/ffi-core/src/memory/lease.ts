// Memory that is passed in place, as generated calls see it: a few numbers to test, and no scope to keep.
import { formOf } from "@offsetof/layout-core/codec/bytes";
import { backend } from "../backend.ts";
import { Uses } from "./lending.ts";

/** A bit for each kind of thing that can be leased. The forms of typed arrays follow. */
export const Kind = { block: 1, handle: 2, callback: 4, any: -1 } as const;

const formBits = new Map<string | undefined, number>(
  "Int8 Uint8 Uint8Clamped Int16 Uint16 Int32 Uint32 BigInt64 BigUint64 Float32 Float64"
    .split(" ")
    .map((name, index) => [`${name}Array`, 8 << index]),
);

export const kindsOfForms = (forms: readonly string[]): number =>
  forms.reduce((kinds, form) => kinds | (formBits.get(form) ?? 0), 0);

/** What must be looked at after each call that had a lease. */
export interface Watched {
  readonly hasStrayed: boolean;
  expectNoStray(): void;
}

interface Terms {
  readonly unit?: number;
  readonly name?: string;
  readonly watched?: Watched;
}

export class Lease extends Uses {
  /** Its bit of {@link Kind}. */
  readonly kind: number;
  readonly address: number;
  readonly low: number;
  readonly high: number;
  /** In bytes, and `Infinity` for what is not data. It is 0 once the lender is closed, and no test passes that. */
  size: number;
  /** Not 0 for a typed array, whose size is this times the length that it has now. */
  readonly unit: number;
  /** A handle's kind, or a callback's outline. */
  readonly name: string | undefined;
  readonly #watched: Watched | undefined;

  constructor(kind: number, address: number, size: number, { unit = 0, name, watched }: Terms = {}) {
    super();
    this.kind = kind;
    this.address = address;
    this.low = address | 0;
    this.high = (address / 2 ** 32) | 0;
    this.size = size;
    this.unit = unit;
    this.name = name;
    this.#watched = watched;
  }

  /** Ends a call's use, and tells whether {@link settle} has work to do. */
  giveBack(): boolean {
    return this.leave() || this.#watched?.hasStrayed === true;
  }

  settle(): void {
    try {
      this.#watched?.expectNoStray();
    } finally {
      this.releaseIfIdle();
    }
  }
}

const nullLease: Lease = new Lease(Kind.any, 0, Infinity);

/** Asking a backend for an address costs more than a whole call. */
const known = new WeakMap<object, Lease>();
let misses = 0;

function newLease(value: unknown): Lease | undefined {
  const kind = ArrayBuffer.isView(value) ? formBits.get(formOf(value)) : undefined;
  const view = value as Uint8Array;
  if (!kind || view.length === 0) return undefined;
  const lease = new Lease(kind, backend.addressOf(view), 0, { unit: view.BYTES_PER_ELEMENT });
  // Remembering costs more than asking, and many arrays are passed once. One that is passed often is soon met here.
  if (++misses % 7 === 0 && !canMove(view.buffer)) known.set(view, lease);
  return lease;
}

/** An engine may move what it resizes, as JavaScriptCore does with a WebAssembly memory. */
const canMove = (buffer: object): boolean =>
  Boolean(Reflect.get(buffer, "resizable") || Reflect.get(buffer, "growable"));

/** The lease of null or of a typed array that has elements, or undefined for any other value. */
export function plainLease(value: unknown): Lease | undefined {
  if (value === null) return nullLease;
  return known.get(value as object) ?? newLease(value);
}
