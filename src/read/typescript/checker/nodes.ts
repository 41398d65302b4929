// Small questions about the checker's nodes and symbols.
import { normalize } from "node:path";
import { ts } from "ts-morph";
import type { DeclarationKey, Doc } from "../../../model/candidate.js";
import type { Diagnostics, Position } from "../../../model/diagnostic.js";
import { docIn } from "../jsdoc.js";

export type TypeDeclaration =
  ts.InterfaceDeclaration | ts.TypeAliasDeclaration | ts.EnumDeclaration | ts.ClassDeclaration;

export function isTypeDeclaration(node: ts.Node): node is TypeDeclaration {
  return (
    ts.isInterfaceDeclaration(node) ||
    ts.isTypeAliasDeclaration(node) ||
    ts.isEnumDeclaration(node) ||
    ts.isClassDeclaration(node)
  );
}

export function fileOf(node: ts.Node): string {
  return normalize(node.getSourceFile().fileName);
}

export function positionOf(node: ts.Node): Position {
  return { file: fileOf(node), start: node.getStart(), end: node.getEnd() };
}

export function namePositionOf(declaration: ts.Declaration): Position {
  return positionOf(ts.getNameOfDeclaration(declaration) ?? declaration);
}

export function namespacesOf({ parent }: ts.Node): string[] {
  const around = ts.findAncestor(parent, ts.isModuleDeclaration);
  if (!around) return [];
  return [...namespacesOf(around), ...(ts.isIdentifier(around.name) ? [around.name.text] : [])];
}

export function docOf(node: ts.Node, diagnostics: Diagnostics): Doc | undefined {
  const { text } = node.getSourceFile();
  return docIn(
    { file: fileOf(node), text, start: node.getFullStart(), end: node.getStart() },
    diagnostics,
  );
}

/** The symbol that an import or a re-export stands for. */
export function targetOf(symbol: ts.Symbol, checker: ts.TypeChecker): ts.Symbol {
  return symbol.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(symbol) : symbol;
}

/** The declarations of a type that has a name and takes no arguments; otherwise none. */
export function plainDeclarations(symbol: ts.Symbol | undefined): TypeDeclaration[] {
  const declarations = symbol?.declarations?.filter(isTypeDeclaration) ?? [];
  return declarations.some((one) => !ts.isEnumDeclaration(one) && one.typeParameters)
    ? []
    : declarations;
}

/** Defined for a type at the top level of one module, which either reader can find by name. */
export function declarationKeyOf(
  declarations: readonly TypeDeclaration[],
): DeclarationKey | undefined {
  const [first] = declarations;
  const source = first?.getSourceFile();
  if (!first?.name || !source || !ts.isExternalModule(source)) return undefined;
  // The others are beside it, or are what `declare module` adds.
  return first.parent === source ? { file: fileOf(first), name: first.name.text } : undefined;
}

/** Whether it comes with the language or the platform. */
export function isBuiltIn(symbol: ts.Symbol | undefined): boolean {
  return symbol?.declarations?.some((one) => isBuiltInFile(one.getSourceFile())) ?? false;
}

export function isBuiltInFile({ fileName }: ts.SourceFile): boolean {
  return /\/(?:typescript\/lib\/lib\.[\w.]+\.ts$|@types\/node\/|undici-types\/)/.test(fileName);
}
