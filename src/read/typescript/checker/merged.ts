// Puts together a type that several `declare module` blocks add to. For a block that names a barrel,
// TypeScript adds to a copy of the type, so the type's own name may lead to only some of the blocks.
import { ts } from "ts-morph";
import type { Diagnostics } from "../../../model/diagnostic.js";
import { isTypeDeclaration, namePositionOf } from "./nodes.js";

/** The copy that has every block. If there is none, the type has no one form, which is reported. */
export function mergedSymbol(
  symbol: ts.Symbol,
  program: ts.Program,
  diagnostics: Diagnostics,
): ts.Symbol {
  const [first, second] = symbol.declarations ?? [];
  if (!first || !second) return symbol;
  const copies = augmentedSymbols(program).filter((one) => one.declarations?.includes(first));
  const count = (one: ts.Symbol): number => one.declarations?.length ?? 0;
  const fullest = copies.reduce((best, one) => (count(one) > count(best) ? one : best), symbol);
  const blocks = new Set(copies.flatMap((one) => one.declarations ?? []));
  for (const block of blocks) {
    if (fullest.declarations?.includes(block)) continue;
    diagnostics.add({
      code: "unsupported-type",
      message: `${symbol.name} is added to through more than one module, so its fields depend on where it is imported from`,
      at: namePositionOf(block),
      help: `in each \`declare module\` that adds to it, name the file that declares ${symbol.name}, not a barrel`,
    });
  }
  return fullest;
}

const augmented = new WeakMap<ts.Program, ts.Symbol[]>();

function augmentedSymbols(program: ts.Program): ts.Symbol[] {
  const checker = program.getTypeChecker();
  const symbols =
    augmented.get(program) ??
    program
      .getSourceFiles()
      .filter((file) => ts.isExternalModule(file))
      .flatMap(({ statements }) => statements.filter(ts.isModuleDeclaration))
      .flatMap(({ name, body }) =>
        ts.isStringLiteral(name) && body && ts.isModuleBlock(body) ? body.statements : [],
      )
      .filter(isTypeDeclaration)
      .flatMap(({ name }) => (name && checker.getSymbolAtLocation(name)) ?? []);
  augmented.set(program, symbols);
  return symbols;
}
