// The public surface, a line for each name that a program can depend on.
import { join } from "node:path";
import ts from "typescript";
import { commands } from "../../packages/cli/src/commands/index.ts";
import { root } from "../support/processes.ts";

export const entries = {
  offsetof: "dist/node.d.mts",
  "offsetof/win32": "dist/node-win32.d.mts",
  "offsetof/verify": "dist/verify.d.mts",
  "@offsetof/layout-core": "packages/layout-core/dist/index.d.mts",
  "@offsetof/layout-core/win32": "packages/layout-core/dist/win32.d.mts",
};

/** Exports, the members of exported interfaces, classes, unions and intersections, and each function's parameters and options by place. */
export function apiLines(files) {
  const paths = Object.values(files).map((file) => join(root, file));
  const program = ts.createProgram(paths, { strict: true, module: ts.ModuleKind.NodeNext, types: [] });
  const checker = program.getTypeChecker();
  const ownNames = (type) =>
    type
      .getProperties()
      .filter(
        ({ name, declarations }) =>
          !/^(~|__|#)/.test(name) &&
          declarations?.some((node) => !program.isSourceFileDefaultLibrary(node.getSourceFile())),
      )
      .map(({ name }) => name);

  const parameters = (symbol, path) =>
    checker
      .getTypeOfSymbol(symbol)
      .getCallSignatures()
      .flatMap((signature) =>
        signature.parameters.flatMap((parameter, index) => {
          const type = checker.getNonNullableType(checker.getTypeOfSymbol(parameter));
          const options = /options/i.test(parameter.name)
            ? ownNames(checker.getBaseConstraintOfType(type) ?? type)
            : [];
          return [`${path}(${index})`, ...options.map((name) => `${path}(${index}).${name}`)];
        }),
      );

  const linesOf = (module, prefix) =>
    checker.getExportsOfModule(module).flatMap((exported) => {
      const symbol = exported.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(exported) : exported;
      const path = prefix + exported.name;
      if (symbol.flags & ts.SymbolFlags.Module) return linesOf(symbol, `${path}.`);
      const hasMembers =
        symbol.flags & (ts.SymbolFlags.Interface | ts.SymbolFlags.Class) ||
        (symbol.flags & ts.SymbolFlags.TypeAlias && checker.getDeclaredTypeOfSymbol(symbol).isUnionOrIntersection());
      const members = hasMembers
        ? ownNames(checker.getDeclaredTypeOfSymbol(symbol)).map((name) => `${path}#${name}`)
        : [];
      const isValue = symbol.flags & ts.SymbolFlags.Value;
      return [isValue ? path : `${path} (type)`, ...members, ...(isValue ? parameters(symbol, path) : [])];
    });

  return Object.keys(files).flatMap((name, index) =>
    linesOf(checker.getSymbolAtLocation(program.getSourceFile(paths[index])), `${name}: `),
  );
}

export function commandLines() {
  return commands.flatMap(({ name, operands, flags }) => [
    `command: ${name}`,
    ...operands.map((_, index) => `command: ${name} operand ${index}`),
    ...Object.entries(flags).flatMap(([flag, { short, value }]) =>
      [`--${flag}`, ...(short ? [`-${short}`] : [])].map(
        (spelling) => `command: ${name} ${spelling}${value ? " VALUE" : ""}`,
      ),
    ),
  ]);
}
