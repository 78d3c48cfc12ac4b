// Which pages of a loaded object can be written, and writing to those that cannot.
import { backend } from "../../backend.ts";
import { once } from "../../once.ts";
import { linux } from "../../system/linux.ts";
import { memcpy } from "../../system/snapshot.ts";
import { systemFunction } from "../../system/symbols.ts";
import { type ElfObject, SegmentKind } from "./object.ts";
import { LoadedObjects } from "./process.ts";

const mprotect = systemFunction("mprotect");
const pageSize = once(systemFunction("getpagesize"));

const { PROT_READ: READ, PROT_WRITE: WRITE, PROT_EXEC: EXECUTE } = linux.constants;

const pageOf = (address: number): number => address - (address % pageSize());

/** What `mprotect` must be told to leave a page as the loader left it. */
function protectionOf(object: ElfObject, address: number): number {
  const relro = object.segmentAt(address, SegmentKind.GNU_RELRO);
  // The loader leaves that segment's last page writable, unless the segment fills it.
  if (relro && address < pageOf(relro.end)) return READ;
  const segment = object.segmentAt(address);
  return READ | (segment?.isWritable === false ? 0 : WRITE) | (segment?.isExecutable ? EXECUTE : 0);
}

export function isReadOnly(address: number): boolean {
  const owner = new LoadedObjects().ownerOf(address);
  return owner !== undefined && (protectionOf(owner, address) & WRITE) === 0;
}

/** Pointers to store: `addresses[i]` is to be written at `slots[i]`. */
export interface Stores {
  readonly slots: number[];
  readonly addresses: number[];
}

/** Adds a slot's page to `unlocked`, with its protection, if it has to be made writable. */
function unlock(object: ElfObject, slot: number, unlocked: Map<number, number>): void {
  const page = pageOf(slot);
  const protection = unlocked.has(page) ? WRITE : protectionOf(object, slot);
  if (protection & WRITE) return;
  if (mprotect(page, pageSize(), protection | WRITE) !== 0)
    throw new Error(`the system refuses to make the tables of ${object.path} writable`);
  unlocked.set(page, protection);
}

/**
 * Adjacent slots are written by one `memcpy`. If the object `isInUse` each is written alone, so that no thread sees
 * half an address.
 */
export function storeAll(object: ElfObject, { slots, addresses }: Stores, isInUse: boolean): void {
  if (slots.length === 0) return;
  const halves = new Uint32Array(new ArrayBuffer(slots.length * 8));
  const source = backend.addressOf(halves);
  const copy = memcpy();
  const size = pageSize();
  const unlocked = new Map<number, number>();
  try {
    for (let next = 0, page = -size; next < slots.length; ) {
      const first = next;
      const start = slots[first] as number;
      if (start < page || start >= page + size) {
        page = pageOf(start);
        unlock(object, start, unlocked);
      }
      let end = start;
      do {
        halves[next * 2] = addresses[next] as number;
        halves[next * 2 + 1] = (addresses[next] as number) / 2 ** 32;
        next++;
        end += 8;
      } while (!isInUse && slots[next] === end && end < page + size);
      copy(start, source + first * 8, end - start);
    }
  } finally {
    for (const [page, protection] of unlocked) mprotect(page, size, protection);
    // Using it again here stops it being collected during a copy.
    halves.fill(0);
  }
}
