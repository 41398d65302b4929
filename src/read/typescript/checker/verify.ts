// The checker turns a type that it cannot resolve into `any`, and `Omit` of that into a record
// of anything. So before a type is computed, all that it is made from is checked to be sound.
import { ts } from "ts-morph";
import type { Diagnostic } from "../../../model/diagnostic.js";
import { isInstalled } from "../../../model/paths.js";
import type { ReadContext } from "../context.js";
import { missingModule } from "../module-graph.js";
import { fileOf, isTypeDeclaration, positionOf, targetOf } from "./nodes.js";

/** "Cannot find name", with and without a suggestion. */
const UNKNOWN_NAME = [2304, 2552];

export class Verifier {
  readonly #program: ts.Program;
  readonly #checker: ts.TypeChecker;
  readonly #context: ReadContext;
  readonly #sound = new Set<ts.Node>();

  constructor(program: ts.Program, context: ReadContext) {
    this.#program = program;
    this.#checker = program.getTypeChecker();
    this.#context = context;
  }

  /** Reports what is wrong with the declarations, or with any of the project's that they use. */
  verify(declarations: readonly ts.Node[]): boolean {
    const problems: Diagnostic[] = [];
    const reached = new Set(declarations);
    for (const declaration of reached) {
      if (this.#sound.has(declaration) || isInstalled(fileOf(declaration))) continue;
      // Loading the file puts it among those that are searched for stray tags.
      this.#context.graph.scope(fileOf(declaration));
      problems.push(...this.#compilerErrorsIn(declaration));
      for (const name of identifiersIn(declaration)) {
        const symbol = ts.isShorthandPropertyAssignment(name.parent)
          ? this.#checker.getShorthandAssignmentValueSymbol(name.parent)
          : this.#checker.getSymbolAtLocation(name);
        const target = symbol && targetOf(symbol, this.#checker);
        if (target && this.#checker.isUnknownSymbol(target)) {
          problems.push(...this.#brokenImport(symbol));
        }
        for (const used of target?.declarations ?? []) {
          if (isTypeDeclaration(used) || ts.isVariableDeclaration(used)) reached.add(used);
        }
      }
    }
    for (const problem of problems) this.#context.diagnostics.add(problem);
    if (problems.length === 0) for (const declaration of reached) this.#sound.add(declaration);
    return problems.length === 0;
  }

  /** In a value, only an unknown name matters: other errors there leave its type as it is. */
  #compilerErrorsIn(declaration: ts.Node): Diagnostic[] {
    const isType = isTypeDeclaration(declaration) && !ts.isClassDeclaration(declaration);
    return this.#program
      .getSemanticDiagnostics(declaration.getSourceFile())
      .filter(({ start = -1 }) => start >= declaration.getStart() && start < declaration.getEnd())
      .filter(({ code }) => isType || UNKNOWN_NAME.includes(code))
      .map(({ start = 0, length = 0, messageText }) => ({
        code: "unresolved-type",
        message: typeof messageText === "string" ? messageText : messageText.messageText,
        at: { file: fileOf(declaration), start, end: start + length },
        help: "mend this type error, which tsc reports too",
      }));
  }

  #brokenImport(symbol: ts.Symbol): Diagnostic[] {
    const [name] = symbol.declarations ?? [];
    const specifier = ts.findAncestor(name, ts.isImportDeclaration)?.moduleSpecifier;
    if (!name || !specifier) return [];
    const isModuleFound = this.#checker.getSymbolAtLocation(specifier) !== undefined;
    return [
      isModuleFound
        ? {
            code: "unresolved-type",
            message: `${specifier.getText()} does not export ${name.getText()}`,
            at: positionOf(name),
            help: "export it there, or check its name",
          }
        : missingModule(specifier.getText().slice(1, -1), positionOf(specifier)),
    ];
  }
}

/** Leaves out function bodies, which have no say in a type. */
function identifiersIn(root: ts.Node): ts.Identifier[] {
  const found: ts.Identifier[] = [];
  const visit = (node: ts.Node): void => {
    if (ts.isIdentifier(node)) found.push(node);
    else if (!ts.isBlock(node)) node.forEachChild(visit);
  };
  visit(root);
  return found;
}
