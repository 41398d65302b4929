// Finds the files that add to another file's types, with `declare module` or `declare global`.
// tsc heeds one that is anywhere in its program, whether or not a definition imports it.
import { isGenerated } from "../../model/header.js";
import { isInstalled } from "../../model/paths.js";
import type { TextFile } from "../encoding.js";
import { type DeclareBlock, globalEffectsOf, importsIn } from "../global-effects.js";
import type { ReadContext } from "./context.js";
import type { ModuleGraph } from "./module-graph.js";
import type { Declaration } from "./module-scope.js";

type Context = Pick<ReadContext, "disk" | "graph">;

export interface Augmentation extends DeclareBlock {
  readonly file: string;
}

/** If so, only the checker can read it. */
export function isAugmented(declaration: Declaration, context: Context): boolean {
  return searchOf(context).isAugmented(declaration);
}

/** Whether `isAugmented` would now take back an answer, since more files have been read. */
export function foundLateAugmentation({ graph }: Context): boolean {
  return searches.get(graph)?.foundLate() ?? false;
}

/** Those of the project, and those that the files read so far lead to, in packages too. */
export function augmentationsFor(context: Context): readonly Augmentation[] {
  return searchOf(context).findAll();
}

const searches = new WeakMap<ModuleGraph, Search>();

function searchOf(context: Context): Search {
  const search = searches.get(context.graph) ?? new Search(context);
  searches.set(context.graph, search);
  return search;
}

/** A file that many modules share is scanned once. */
const importsByFile = new WeakMap<TextFile, readonly string[]>();

type Import = readonly [from: string, specifier: string];

/** The files that tsconfig includes are searched as a whole. Any other is found through imports. */
class Search {
  readonly #context: Context;
  readonly #found: Augmentation[] = [];
  readonly #visited = new Set<string>();
  readonly #imports: Import[] = [];
  /** A package cannot add to the project's own types, so these wait until another type is used. */
  readonly #packageImports: Import[] = [];
  #usesOtherTypes = false;
  /** How many of the graph's files have been visited. */
  #filesSeen = 0;
  /** The declarations that were said to have no augmentation. */
  readonly #unaugmented = new Set<Declaration>();

  constructor(context: Context) {
    this.#context = context;
    const { tsconfig, effects } = context.graph.project;
    for (const [file, { blocks, imports }] of effects) this.#add(file, blocks, imports);
    if (!tsconfig) return;
    // Node's own types are large, and add to no package.
    const types = tsconfig.config.compilerOptions?.types?.filter((name) => name !== "node");
    this.#add(tsconfig.path, [], types ?? []);
  }

  isAugmented(declaration: Declaration): boolean {
    if (declaration.nodes[0].type === "TSTypeAliasDeclaration") return false;
    const found = this.#find().some((one) => this.#addsTo(declaration, one));
    if (found) this.#unaugmented.delete(declaration);
    else this.#unaugmented.add(declaration);
    return found;
  }

  foundLate(): boolean {
    if (this.#unaugmented.size === 0 || this.#find().length === 0) return false;
    return [...this.#unaugmented].filter((one) => this.isAugmented(one)).length > 0;
  }

  findAll(): readonly Augmentation[] {
    this.#usesOtherTypes = true;
    return this.#find();
  }

  #find(): readonly Augmentation[] {
    const { project, files } = this.#context.graph;
    for (; this.#filesSeen < files.length; this.#filesSeen++) {
      const file = files[this.#filesSeen] as string;
      this.#usesOtherTypes ||= !project.includes(file);
      this.#visit(file);
    }
    for (let next = this.#nextImport(); next; next = this.#nextImport()) {
      const file = project.resolver.resolve(...next);
      if (!file || this.#visited.has(file) || project.includes(file)) continue;
      // With a `baseUrl`, any specifier may be an alias until it is resolved.
      if (isInstalled(file) && !this.#usesOtherTypes) this.#packageImports.push(next);
      else this.#visit(file);
    }
    return this.#found;
  }

  #nextImport(): Import | undefined {
    return this.#imports.pop() ?? (this.#usesOtherTypes ? this.#packageImports.pop() : undefined);
  }

  #visit(file: string): void {
    if (this.#visited.has(file)) return;
    this.#visited.add(file);
    const { disk, graph } = this.#context;
    const source = disk.read(file);
    if (!source || isGenerated(source.text)) return;
    const blocks = graph.project.includes(file) ? [] : globalEffectsOf(source.text).blocks;
    const imports = importsByFile.get(source) ?? importsIn(source.text);
    importsByFile.set(source, imports);
    this.#add(file, blocks, imports);
  }

  #add(file: string, blocks: readonly DeclareBlock[], imports: readonly string[]): void {
    for (const block of blocks) this.#found.push({ ...block, file });
    for (const specifier of imports) {
      const isPackage = this.#context.graph.project.namesPackage(specifier);
      (isPackage ? this.#packageImports : this.#imports).push([file, specifier]);
    }
  }

  /** An augmentation may name a barrel, which may give the type another name. */
  #addsTo(declaration: Declaration, { file, specifier, names }: Augmentation): boolean {
    const { disk, graph } = this.#context;
    if (specifier === undefined) return false;
    if (!this.#usesOtherTypes && graph.project.namesPackage(specifier)) return false;
    const target = graph.resolve(file, specifier);
    if (target === undefined || (isInstalled(target) && !isInstalled(declaration.file))) {
      return false;
    }
    return names.some((name) => {
      const mayMeanIt =
        name === declaration.name || disk.read(target)?.text.includes(` as ${name}`);
      const scope = mayMeanIt ? graph.scope(target) : undefined;
      return scope && [name, "default"].some((one) => graph.exported(scope, one) === declaration);
    });
  }
}
