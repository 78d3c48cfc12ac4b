// Which pages of a loaded object can be written, and writing to those that cannot.
import { once } from "../../once.ts";
import { storeAddress } from "../../system/snapshot.ts";
import { systemFunction } from "../../system/symbols.ts";
import { type ElfObject, SegmentKind } from "./object.ts";
import { LoadedObjects } from "./process.ts";

const mprotect = systemFunction("mprotect", ["pointer", "pointer", "i32"], "i32");
const pageSize = once(systemFunction("getpagesize", [], "i32"));

const [READ, WRITE, EXECUTE] = [1, 2, 4];

const pageOf = (address: number): number => address - (address % pageSize());

/** What `mprotect` must be told to leave a page as the loader left it. */
function protectionOf(object: ElfObject, address: number): number {
  const relro = object.segmentAt(address, SegmentKind.relro);
  // The loader leaves that segment's last page writable, unless the segment fills it.
  if (relro && address < pageOf(relro.end)) return READ;
  const segment = object.segmentAt(address);
  return READ | (segment?.isWritable === false ? 0 : WRITE) | (segment?.isExecutable ? EXECUTE : 0);
}

export function isReadOnly(address: number): boolean {
  const owner = new LoadedObjects().ownerOf(address);
  return owner !== undefined && (protectionOf(owner, address) & WRITE) === 0;
}

/** Stores each address in its slot. */
export function storeAll(object: ElfObject, stores: ReadonlyMap<number, number>): void {
  const unlocked = new Map<number, number>();
  try {
    for (const [slot, address] of stores) {
      const page = pageOf(slot);
      const protection = unlocked.has(page) ? WRITE : protectionOf(object, slot);
      if ((protection & WRITE) === 0) {
        if (mprotect(page, pageSize(), protection | WRITE) !== 0)
          throw new Error(`the system refuses to make the tables of ${object.path} writable`);
        unlocked.set(page, protection);
      }
      storeAddress(slot, address);
    }
  } finally {
    for (const [page, protection] of unlocked) mprotect(page, pageSize(), protection);
  }
}
