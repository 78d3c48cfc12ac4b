// Node and Deno make V8's fast calls only to a function that they have looked up by name. So a stub library lends its one
// symbol to a routine of ours for the length of that lookup.
import { backend } from "../../backend.ts";
import { once } from "../../once.ts";
import { linux } from "../../system/linux.ts";
import { memcpy, Snapshot } from "../../system/snapshot.ts";
import { cString, system, systemAddress, systemFunction } from "../../system/symbols.ts";
import { atThreadEnd } from "../../system/thread-end.ts";
import { descriptorFolder, MemoryFiles } from "./memory-files.ts";
import { LinkMap } from "./object.ts";
import { STUB_SYMBOL, stubLibrary } from "./stub.ts";

// The stub has no constructor, so it may be loaded on any stack.
const dlopen = systemFunction("dlopen");
const dlclose = systemFunction("dlclose");

/** The path of this thread's stub, or "". It stays open, so that no other thread's gets the same path. */
const stubPath = once((): string => {
  if (system !== linux || !descriptorFolder()) return "";
  const files = new MemoryFiles();
  const path = files.add(stubLibrary([], 0));
  for (const descriptor of files.descriptors) atThreadEnd(systemAddress("close"), descriptor);
  // glibc knows a library by the spelling of its path. This one may outlive its descriptor, and must not be taken for
  // the stub of before-constructors.ts that gets the same number.
  return path.replace("/fd/", `/task/${path.split("/")[2]}/fd/`);
});

const symbolValue = new BigInt64Array(new ArrayBuffer(8));

/** Gives `bind` a library and a name under which it finds the routine at an address. Undefined if there can be none. */
export function bindByName<Bound>(routine: number, bind: (path: string, name: string) => Bound): Bound | undefined {
  const path = stubPath();
  const handle = path && dlopen(cString(path), linux.constants.RTLD_NOW);
  if (!handle) return undefined;
  try {
    const base = new Snapshot().i64(handle + LinkMap.l_addr);
    symbolValue[0] = BigInt(routine - base);
    memcpy()(base + STUB_SYMBOL.valueAt, backend.addressOf(symbolValue), 8);
    return bind(path, STUB_SYMBOL.name);
  } finally {
    dlclose(handle);
  }
}
