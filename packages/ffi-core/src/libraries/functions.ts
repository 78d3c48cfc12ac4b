// A table of signatures, as a library's `symbols`.
import { Fault, located, locating } from "@offsetof/layout-core/fault";
import { forwardingMacro } from "@offsetof/layout-core/macros/forward";
import { show } from "@offsetof/layout-core/show";
import type { Target } from "@offsetof/layout-core/targets";
import { spellingsOf } from "@offsetof/layout-core/types/signatures";
import type { Callable } from "../calls/c-function.ts";
import { isOrdinary } from "../signatures/precheck.ts";
import { expectSignature, type Signature, type Signatures } from "../signatures/signature.ts";
import { bindSignature, prepareAs, retrying } from "./bind.ts";
import { missingError, type SymbolSource } from "./symbol-source.ts";
import { symbolTable } from "./symbol-table.ts";
import { targetFault } from "./targets.ts";

/** A checked copy of a table. */
export interface DeclaredFunctions {
  readonly names: readonly string[];
  readonly signatures: readonly Signature[];
  readonly target: Target;
}

const isDeferred = ({ lazy, macro, targets }: Signature, target: Target): boolean =>
  lazy === true || macro !== undefined || targetFault(targets, target) !== undefined;

/** Refuses a bad signature before the library is loaded, which runs its code. */
export function declareFunctions(table: Signatures, target: Target): DeclaredFunctions {
  if (typeof table !== "object" || table === null)
    throw new TypeError(`dlopen: expected a table of signatures, got ${show(table)}`);
  const names = Object.keys(table);
  const signatures = names.map((name) => {
    const signature = expectSignature(table[name] as Signature, name);
    if (!isDeferred(signature, target) && !isOrdinary(signature, target)) prepareAs(name, signature, target);
    return signature;
  });
  return { names, signatures, target };
}

const findIn = (source: SymbolSource, name: string, signature: Signature): number =>
  spellingsOf(name, signature).reduce((found, spelling) => found || source.find(spelling), 0);

const missingLine = (source: SymbolSource, name: string, signature: Signature): string =>
  `${spellingsOf(name, signature).join(" or ")}: ${source.whyMissing()}`;

/** The address of each function that is not lazy. It throws if one that is needed is missing. */
function findAll(source: SymbolSource, { names, signatures, target }: DeclaredFunctions): number[] {
  const find = source.finderOf(signatures.map(({ symbol }, index) => symbol ?? (names[index] as string)));
  const missing: string[] = [];
  const addresses = signatures.map((signature, index) => {
    const name = names[index] as string;
    if (isDeferred(signature, target)) return 0;
    const address = signature.charset ? findIn(source, name, signature) : find(index);
    if (!address && !signature.optional) missing.push(missingLine(source, name, signature));
    return address;
  });
  if (missing.length > 0) throw missingError(source, missing);
  return addresses;
}

export function bindFunctions(source: SymbolSource, declared: DeclaredFunctions): object {
  const { names, signatures, target } = declared;
  const addresses = findAll(source, declared);
  let table: Signatures | undefined;

  function bindAt(name: string, signature: Signature, own: number): Callable {
    const symbol = signature.symbol ?? name;
    if (source.definitionOf(symbol, own)?.kind === "variable")
      throw new Fault(
        "the library has a variable of this name, not a function: list it in variables, as a c.fn if it points to one",
      );
    const address = source.inUse(symbol, own, "function");
    return bindSignature(signature, { name, address, library: source.state }, target);
  }

  function bindDeferred(name: string, signature: Signature): Callable | undefined {
    source.state.expectOpen();
    const fault = targetFault(signature.targets, target);
    if (fault) throw fault;
    if (signature.macro !== undefined) {
      table ??= Object.fromEntries(names.map((key, index) => [key, signatures[index] as Signature]));
      return forwardingMacro(name, table, (callee) => Reflect.get(symbols, callee), target);
    }
    const address = findIn(source, name, signature);
    if (address) return bindAt(name, signature, address);
    if (signature.optional) return undefined;
    throw missingError(source, [missingLine(source, name, signature)]);
  }

  const symbols = symbolTable(names, (index) => {
    const [name, signature, address] = [names[index] as string, signatures[index] as Signature, addresses[index]];
    const bind = (): Callable | undefined =>
      isDeferred(signature, target)
        ? bindDeferred(name, signature)
        : address
          ? bindAt(name, signature, address)
          : undefined;
    try {
      return bind();
    } catch (error) {
      return retrying(() => {
        const bound = locating(name, bind);
        if (bound) return bound;
        throw located(error, name);
      });
    }
  });
  return symbols;
}
