import { dirname, join, normalize, sep } from "node:path";
import ts from "typescript6";
import { projectRoot } from "../support/files.ts";

const dist = join(projectRoot, "dist");
const printer = ts.createPrinter({ removeComments: true });

/**
 * For each built declaration file: the names that it exports, and without comments every declaration of ours
 * that they lead to. Other packages' types appear by name alone, so they need not be loaded.
 */
export function publicTypes(entries: string[]) {
  const options = { noLib: true, types: [] };
  const host = ts.createCompilerHost(options);
  host.resolveModuleNameLiterals = (literals, from) =>
    literals.map(({ text }) => ({
      resolvedModule: text.startsWith(".")
        ? { resolvedFileName: join(dirname(from), text.replace(/\.[jt]s$/, ".d.ts")), extension: ".d.ts" }
        : undefined,
    }));
  host.resolveTypeReferenceDirectiveReferences = (references) => references.map(() => ({}));
  const paths = entries.map((entry) => join(dist, entry));
  const program = ts.createProgram(paths, options, host);
  return paths.map((path) => describeEntry(program.getSourceFile(path), program.getTypeChecker()));
}

function describeEntry(entry: ts.SourceFile, checker: ts.TypeChecker) {
  const statements = new Set<ts.Node>();
  const packages = new Set<string>();

  function follow(symbol: ts.Symbol | undefined) {
    const isAlias = symbol !== undefined && symbol.flags & ts.SymbolFlags.Alias;
    const from = ts.findAncestor(symbol?.declarations?.[0], ts.isImportDeclaration)?.moduleSpecifier.text;
    if (from !== undefined && !from.startsWith(".")) packages.add(from);
    for (const declaration of (isAlias ? checker.getAliasedSymbol(symbol) : symbol)?.declarations ?? []) {
      const statement = ts.findAncestor(declaration, ({ parent }) => parent && ts.isSourceFile(parent));
      const isOurs = normalize(declaration.getSourceFile().fileName).startsWith(dist + sep);
      if (statement === undefined || !isOurs || statements.has(statement)) continue;
      statements.add(statement);
      visit(statement);
    }
  }
  function visit(node: ts.Node) {
    if (ts.isIdentifier(node)) follow(checker.getSymbolAtLocation(node));
    ts.forEachChild(node, visit);
  }

  const exported = checker.getExportsOfModule(checker.getSymbolAtLocation(entry));
  for (const symbol of exported) follow(symbol);
  const names = exported.map((symbol) => {
    const own = symbol.declarations[0].propertyName?.text;
    return own === undefined ? symbol.name : `${own} as ${symbol.name}`;
  });
  const declarations = [...statements].map((node) =>
    printer
      .printNode(ts.EmitHint.Unspecified, node, node.getSourceFile())
      .replace(/^(export )?(declare )?/, ""),
  );
  const nameOf = (text: string) => text.replace(/^(abstract )?\w+ /, "");
  return [
    `// Uses types of: ${[...packages].sort().join(", ")}`,
    `export {\n${names
      .sort()
      .map((name) => `    ${name},\n`)
      .join("")}};`,
    ...declarations.sort((a, b) => (nameOf(a) < nameOf(b) ? -1 : 1)),
  ].join("\n\n");
}
