// Which source files import values from which, and the circles among them.
import { readdirSync, readFileSync } from "node:fs";
import { join, posix } from "node:path";
import ts from "typescript";

/** The relative paths that a file's text loads at run time. `import type` loads nothing, but `import { type T }` does. */
export function valueImportsIn(text: string): string[] {
  const found: string[] = [];
  const add = (path: ts.Node | undefined) => path && ts.isStringLiteralLike(path) && found.push(path.text);
  function visit(node: ts.Node): void {
    if (ts.isImportDeclaration(node) && !node.importClause?.isTypeOnly) add(node.moduleSpecifier);
    if (ts.isExportDeclaration(node) && !node.isTypeOnly) add(node.moduleSpecifier);
    if (ts.isCallExpression(node) && node.expression.kind === ts.SyntaxKind.ImportKeyword) add(node.arguments[0]);
    ts.forEachChild(node, visit);
  }
  visit(ts.createSourceFile("file.ts", text, ts.ScriptTarget.Latest));
  return found.filter((path) => path.startsWith("."));
}

/** For each source file under a folder, the files that it imports values from. All paths are from that folder. */
export function valueImportsUnder(folder: string): Map<string, string[]> {
  const files = readdirSync(folder, { recursive: true, encoding: "utf8" })
    .filter((name) => name.endsWith(".ts"))
    .map((name) => name.replaceAll("\\", "/"));
  const importsOf = (file: string) =>
    valueImportsIn(readFileSync(join(folder, file), "utf8")).map((path) => posix.join(posix.dirname(file), path));
  return new Map(files.map((file) => [file, importsOf(file)]));
}

/** The groups of files in which each leads to every other, and back to itself. */
export function circlesIn(imports: Map<string, string[]>): string[][] {
  const reachedFrom = (start: string) => {
    const reached = new Set(imports.get(start));
    for (const file of reached) for (const next of imports.get(file) ?? []) reached.add(next);
    return reached;
  };
  const reach = new Map([...imports.keys()].map((file) => [file, reachedFrom(file)]));
  const circleOf = (file: string) => [...(reach.get(file) ?? [])].filter((other) => reach.get(other)?.has(file)).sort();
  return [...imports.keys()].sort().flatMap((file) => (circleOf(file)[0] === file ? [circleOf(file)] : []));
}
