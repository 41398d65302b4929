// Which of a program's type aliases have rules, and which of its written types lead to one.
import { ts } from "ts-morph";
import { isInstalled } from "../../../model/paths.js";
import type { AliasNotes } from "../../../model/shape.js";
import type { ReadContext } from "../context.js";
import { aliasNotesOf, runsAliasRules } from "../type-notes.js";
import { docOf, fileOf, isTypeDeclaration, targetOf } from "./nodes.js";

const RULE_TAG = /@v(?:alid)?[\s:]/;

export class RuledAliases {
  readonly #checker: ts.TypeChecker;
  readonly #context: ReadContext;
  /** Those whose comments look as if they have rules. */
  readonly #tagged = new Set<ts.TypeAliasDeclaration>();
  readonly #notes = new Map<ts.Node, AliasNotes | undefined>();
  readonly #reaches = new Map<ts.Node, boolean>();
  readonly #entersPackages: boolean;

  constructor(program: ts.Program, context: ReadContext) {
    this.#checker = program.getTypeChecker();
    this.#context = context;
    const visit = (node: ts.Node): void => {
      if (!ts.isTypeAliasDeclaration(node)) {
        if (ts.isModuleDeclaration(node) || ts.isModuleBlock(node)) node.forEachChild(visit);
      } else if (RULE_TAG.test(node.getSourceFile().text.slice(node.pos, node.getStart()))) {
        this.#tagged.add(node);
      }
    };
    for (const file of program.getSourceFiles()) {
      if (RULE_TAG.test(file.text)) file.forEachChild(visit);
    }
    this.#entersPackages = [...this.#tagged].some((alias) => isInstalled(fileOf(alias)));
  }

  /** Undefined unless it has rules that run. */
  notesOf(node: ts.Node): AliasNotes | undefined {
    if (!ts.isTypeAliasDeclaration(node) || !this.#tagged.has(node)) return undefined;
    if (!this.#notes.has(node)) {
      const notes = aliasNotesOf(docOf(node, this.#context.diagnostics), true, this.#context);
      this.#notes.set(node, notes && runsAliasRules(notes, this.#context) ? notes : undefined);
    }
    return this.#notes.get(node);
  }

  /** Whether it names such an alias, or a type that does, at any depth. */
  isReachedFrom(root: ts.Node): boolean {
    if (this.#tagged.size === 0) return false;
    const cameFrom = new Map<ts.Node, ts.Node | undefined>([[root, undefined]]);
    for (const node of cameFrom.keys()) {
      const known = this.#reaches.get(node);
      if (known === false) continue;
      if (known ?? this.notesOf(node)) {
        for (let step: ts.Node | undefined = node; step; step = cameFrom.get(step)) {
          this.#reaches.set(step, true);
        }
        return true;
      }
      for (const next of this.#typesNamedIn(node)) {
        if (!cameFrom.has(next)) cameFrom.set(next, node);
      }
    }
    for (const node of cameFrom.keys()) this.#reaches.set(node, false);
    return false;
  }

  #typesNamedIn(root: ts.Node): ts.Node[] {
    const found: ts.Node[] = [];
    const visit = (node: ts.Node): void => {
      found.push(...(symbolNamedBy(node, this.#checker)?.declarations ?? []));
      if (!ts.isBlock(node)) node.forEachChild(visit);
    };
    visit(root);
    return found.filter(
      (one) => isTypeDeclaration(one) && (this.#entersPackages || !isInstalled(fileOf(one))),
    );
  }
}

/** What a reference to a type stands for, in an annotation, an `extends` or an `import()`. */
export function symbolNamedBy(node: ts.Node, checker: ts.TypeChecker): ts.Symbol | undefined {
  const name =
    (ts.isTypeReferenceNode(node) && node.typeName) ||
    (ts.isExpressionWithTypeArguments(node) && node.expression) ||
    (ts.isImportTypeNode(node) && node.qualifier);
  const symbol = name ? checker.getSymbolAtLocation(name) : undefined;
  return symbol && targetOf(symbol, checker);
}
