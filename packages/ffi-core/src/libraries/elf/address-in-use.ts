// `dlsym` gives a library's own definition of a name. That is not always the one in use: a program that uses a variable
// of libc's holds a copy that replaces it, and a preloaded allocator replaces `malloc`.
import { symbolIn } from "../../system/symbols.ts";
import type { FoundSymbol } from "../loader.ts";
import { LoadedObjects, programHandle } from "./process.ts";
import { referencesOf } from "./references.ts";
import { isAllocator } from "./shared-names.ts";

export function addressInUse({ handle, name, own, kind }: FoundSymbol, hasOwnAllocator: boolean): number {
  if (kind === "function" && !isAllocator(name)) return own;
  const inProcess = symbolIn(programHandle(), name);
  if (inProcess === 0 || inProcess === own) return own;
  const loaded = new LoadedObjects();
  const owner = loaded.ownerOf(own);
  if (isAllocator(name)) {
    // A program that opens an allocator's own library wants that `malloc`, and not the process's.
    const isMeant = hasOwnAllocator || owner === loaded.withHandle(handle);
    return isMeant && !loaded.isStartUp(owner) ? own : inProcess;
  }
  // By address and not by name, since libc reaches `timezone` through its alias `__timezone`.
  const use = (owner ? referencesOf(owner, (kind) => kind === "address") : []).find(
    (it) => it.isVariable && it.definition === own,
  );
  if (use) return use.held;
  const isCopied = referencesOf(loaded.program, (kind, held) => kind === "copy" && held === inProcess).length > 0;
  return isCopied && loaded.isStartUp(owner) ? inProcess : own;
}
