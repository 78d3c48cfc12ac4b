// What Windows knows of the pages at an address.
import { backend } from "../backend.ts";
import { systemFunction } from "./symbols.ts";
import { windows, windowsRecords } from "./windows.ts";

const virtualQuery = systemFunction("VirtualQuery");

/** A run of pages that have the same attributes. */
export interface PageRun {
  /** The start of the allocation that they are part of. */
  readonly allocation: number;
  readonly end: number;
  /** A `PAGE_` constant. */
  readonly protection: number;
  /** They belong to no file or DLL. */
  readonly isPrivate: boolean;
}

/** The run that starts at the page of an address. */
export function pagesAt(address: number): PageRun | undefined {
  const members = windowsRecords.MEMORY_BASIC_INFORMATION;
  const answer = new DataView(new ArrayBuffer(members.sizeof));
  if (!virtualQuery(address, backend.addressOf(answer), members.sizeof)) return undefined;
  const word = (offset: number): number => Number(answer.getBigUint64(offset, true));
  return {
    allocation: word(members.AllocationBase),
    end: word(members.BaseAddress) + word(members.RegionSize),
    protection: answer.getUint32(members.Protect, true),
    isPrivate: answer.getUint32(members.Type, true) === windows.constants.MEM_PRIVATE,
  };
}
