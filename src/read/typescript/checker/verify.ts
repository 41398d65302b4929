// The checker turns a type that it cannot resolve into `any`, and `Omit` of that into a record
// of anything. So before a type is computed, all that it is made from is checked to be sound.
import { ts } from "ts-morph";
import type { Diagnostic } from "../../../model/diagnostic.js";
import { isInstalled } from "../../../model/paths.js";
import type { ReadContext } from "../context.js";
import { missingModule } from "../module-graph.js";
import { fileOf, isBuiltInFile, isTypeDeclaration, positionOf, targetOf } from "./nodes.js";
import { checksNulls } from "./options.js";

/** "Cannot find name", with and without a suggestion. */
const UNKNOWN_NAME = [2304, 2552];
/** "Is not assignable", in its forms. The checker here tells null from other values, as not all projects do. */
const NOT_ASSIGNABLE = [2320, 2322, 2344, 2411, 2413, 2430];

export class Verifier {
  readonly #program: ts.Program;
  readonly #context: ReadContext;
  readonly #sound = new Set<ts.Node>();

  constructor(program: ts.Program, context: ReadContext) {
    this.#program = program;
    this.#context = context;
  }

  /** Reports what is wrong with the declarations, or with any of the project's that they use. */
  verify(declarations: readonly ts.Node[]): boolean {
    const { graph, diagnostics } = this.#context;
    const { problems, examined } = examine(declarations, this.#program, this.#context, this.#sound);
    // Loading a file puts it among those that are searched for stray tags.
    for (const declaration of examined) graph.scope(fileOf(declaration));
    for (const problem of problems) diagnostics.add(problem);
    if (problems.length === 0) for (const declaration of examined) this.#sound.add(declaration);
    return problems.length === 0;
  }
}

/** Examines the declarations and the project's others that they use, but for those known to be `sound`. */
export function examine(
  declarations: readonly ts.Node[],
  program: ts.Program,
  { disk, graph }: Pick<ReadContext, "disk" | "graph">,
  sound: ReadonlySet<ts.Node> = new Set(),
): { problems: Diagnostic[]; examined: ts.Node[] } {
  const checker = program.getTypeChecker();
  const { tsconfig } = graph.project;
  const ignored = tsconfig && !checksNulls(tsconfig, disk) ? NOT_ASSIGNABLE : [];
  const problems: Diagnostic[] = [];
  const examined: ts.Node[] = [];
  const reached = new Set(declarations);
  for (const declaration of reached) {
    if (sound.has(declaration) || isInstalled(fileOf(declaration))) continue;
    examined.push(declaration);
    problems.push(...compilerErrorsIn(declaration, program, ignored));
    for (const name of identifiersIn(declaration)) {
      const symbol = ts.isShorthandPropertyAssignment(name.parent)
        ? checker.getShorthandAssignmentValueSymbol(name.parent)
        : checker.getSymbolAtLocation(name);
      const target = symbol && targetOf(symbol, checker);
      if (target && checker.isUnknownSymbol(target)) {
        problems.push(...brokenImport(symbol, checker));
      }
      for (const used of target?.declarations ?? []) {
        if (isTypeDeclaration(used) || ts.isVariableDeclaration(used)) reached.add(used);
      }
    }
  }
  return { problems, examined };
}

/** Unlike `examine`, this looks into packages, whose types may rely on a global such as `File`. */
export function usesUnknownName(declarations: readonly ts.Node[], program: ts.Program): boolean {
  const checker = program.getTypeChecker();
  const reached = new Set(declarations);
  for (const declaration of reached) {
    for (const name of identifiersIn(declaration)) {
      if (!ts.isTypeNode(name.parent) && !ts.isQualifiedName(name.parent)) continue;
      const symbol = checker.getSymbolAtLocation(name);
      const used = symbol && targetOf(symbol, checker).declarations;
      if (!used && ts.isTypeReferenceNode(name.parent)) return true;
      for (const one of used ?? []) {
        if (isTypeDeclaration(one) && !isBuiltInFile(one.getSourceFile())) reached.add(one);
      }
    }
  }
  return false;
}

/** In a value, only an unknown name matters: other errors there leave its type as it is. */
function compilerErrorsIn(
  declaration: ts.Node,
  program: ts.Program,
  ignored: readonly number[],
): Diagnostic[] {
  const isType = isTypeDeclaration(declaration) && !ts.isClassDeclaration(declaration);
  return program
    .getSemanticDiagnostics(declaration.getSourceFile())
    .filter(({ start = -1 }) => start >= declaration.getStart() && start < declaration.getEnd())
    .filter(({ code }) => (isType ? !ignored.includes(code) : UNKNOWN_NAME.includes(code)))
    .map(({ start = 0, length = 0, messageText }) => ({
      code: "unresolved-type",
      message: typeof messageText === "string" ? messageText : messageText.messageText,
      at: { file: fileOf(declaration), start, end: start + length },
      help: "mend this type error, which tsc reports too",
    }));
}

function brokenImport(symbol: ts.Symbol, checker: ts.TypeChecker): Diagnostic[] {
  const [name] = symbol.declarations ?? [];
  const specifier = ts.findAncestor(name, ts.isImportDeclaration)?.moduleSpecifier;
  if (!name || !specifier) return [];
  const isModuleFound = checker.getSymbolAtLocation(specifier) !== undefined;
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
