// Binding an address, for programs that do it on every call: all that depends on the signature alone is kept.
import { located } from "@offsetof/layout-core/fault";
import type { Target } from "@offsetof/layout-core/targets";
import type { Type } from "@offsetof/layout-core/types/model";
import type { Callable } from "../calls/c-function.ts";
import { bindFunction, bindShared, named } from "../calls/function.ts";
import { expectAddress } from "../memory/foreign.ts";
import type { Prepared } from "../signatures/prepared.ts";
import { expectSignature, type Signature } from "../signatures/signature.ts";
import { prepareAs, withVariants } from "./bind.ts";
import { TypeList } from "./type-lists.ts";

/** The most bound functions that are cached for one signature. */
const MOST_FUNCTIONS = 64;

/** The cache for one list of result and parameter types. */
class Shelf {
  prepared: Prepared | undefined;
  /** The signature that `functions` were bound with, and how many options it has. */
  signature: Signature | undefined;
  options = 0;
  readonly functions = new Map<number, Callable>();
}

const [withResult, withoutResult] = [new TypeList<Shelf>(), new TypeList<Shelf>()];

function shelfOf({ args, returns, variadic }: Signature): Shelf | undefined {
  if (variadic !== undefined || (args !== undefined && !Array.isArray(args))) return undefined;
  let list = returns === undefined ? withoutResult : withResult.followedBy(returns);
  for (let index = 0; args && index < args.length; index++) list = list?.followedBy(args[index] as Type);
  if (list) list.kept ??= new Shelf();
  return list?.kept;
}

/** Whether a signature has the same options as the cached one, whose types it is known to have. */
function hasSameOptions(signature: Signature, { signature: known, options }: Shelf): boolean {
  let count = 0;
  for (const key in signature) {
    count++;
    const isTypes = key === "args" || (key === "returns" && signature.returns !== undefined);
    const value = isTypes || signature[key as keyof Signature];
    if (!isTypes && (value === undefined || value !== known?.[key as keyof Signature])) return false;
  }
  return count === options && (signature.args === undefined) === (known?.args === undefined) && known !== undefined;
}

/** The first address of a signature gets code of its own, which is the fastest. The others share one copy. */
export function bindAddress(given: unknown, signature: Signature, target: Target): Callable {
  const name = signature?.symbol ?? "function pointer";
  const shelf = (typeof signature === "object" && signature && shelfOf(signature)) || new Shelf();
  const isFirst = shelf.prepared?.linker.target !== target;
  if (isFirst || !hasSameOptions(signature, shelf)) {
    const checked = expectSignature(signature, name);
    if (isFirst) shelf.prepared = prepareAs(name, checked, target);
    [shelf.signature, shelf.options] = [checked, Object.keys(checked).length];
    shelf.functions.clear();
  }
  try {
    const address = expectAddress(given);
    return shelf.functions.get(address) ?? bindAnew(shelf, name, address, isFirst);
  } catch (error) {
    throw located(error, name);
  }
}

function bindAnew(shelf: Shelf, name: string, address: number, isFirst: boolean): Callable {
  const [signature, prepared] = [shelf.signature as Signature, shelf.prepared as Prepared];
  const { errno, win32Error, async, check } = signature;
  const callee = { name, address, library: undefined, errno, win32Error, async, check };
  const bound = isFirst ? bindFunction(prepared, callee) : named(bindShared(prepared, callee), callee);
  if (shelf.functions.size === MOST_FUNCTIONS) shelf.functions.clear();
  shelf.functions.set(address, withVariants(bound, signature, callee, prepared.linker.target));
  return bound;
}
