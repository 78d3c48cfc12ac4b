// Copying memory and finding a typed array's address, each in the cheapest way that the runtime has.
import { backend } from "../backend.ts";
import { nodeApi } from "../machine/node-api.ts";
import { copyRoutine, locateRoutine, MemoryCells } from "../machine/node-api-memory.ts";
import { program } from "../machine/program.ts";
import { bindSystem, systemAddress } from "../system/symbols.ts";
import { Cells } from "./cells.ts";

const cells: Cells = new Cells(MemoryCells.total);

type Copy = (to: number, from: number, size: number) => unknown;
type Locate = (array: ArrayBufferView) => number;

function newCopy(): Copy {
  const [api, memmove] = [nodeApi(), systemAddress("memmove")];
  if (!api) return bindSystem("memmove");
  const run = api.functionOf(program((asm) => copyRoutine(asm, memmove, cells.address))("copy"));
  return (to, from, size) => {
    cells.setPointer(MemoryCells.to, to);
    cells.setPointer(MemoryCells.from, from);
    cells.setPointer(MemoryCells.size, size);
    run();
  };
}

function newLocate(): Locate {
  const api = nodeApi();
  if (!api) return backend.addressOf;
  const run = api.functionOf(
    program((asm) => locateRoutine(asm, api, "locate", cells.address + MemoryCells.address))("locate"),
  );
  return (array) => {
    run(array);
    // An older Node-API may not know a newer kind of array.
    return cells.getPointer(MemoryCells.address) || backend.addressOf(array);
  };
}

let copy: Copy | undefined;
let locate: Locate | undefined;

/** Copies `size` bytes between two addresses. */
export function copyMemory(to: number, from: number, size: number): void {
  copy ??= newCopy();
  copy(to, from, size);
}

/** The address of a typed array that has elements. */
export function addressOfArray(array: ArrayBufferView): number {
  locate ??= newLocate();
  return locate(array);
}
