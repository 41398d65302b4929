// The project's TypeScript, as the language service sees it before the rename.
import { basename, dirname, resolve } from "node:path";
import { ts } from "ts-morph";
import { Diagnostics, type Position, Refusal } from "../model/diagnostic.js";
import { isGenerated } from "../model/header.js";
import { isInstalled, isWithin } from "../model/paths.js";
import type { Disk } from "../read/disk.js";
import { tsconfigFor } from "../read/tsconfig.js";
import { createProject } from "../read/typescript/checker/program.js";
import { ModuleGraph } from "../read/typescript/module-graph.js";
import type { Edit } from "./edits.js";

export function isScript(path: string): boolean {
  return /\.[cm]?[jt]sx?$/.test(path);
}

/** The files under the root that are not hidden, installed or a compiler's output. */
export function projectFiles(root: string, disk: Disk): string[] {
  const isOutput = (folder: string): boolean => {
    const config = tsconfigFor(folder, disk);
    const outDir = config?.config.compilerOptions?.outDir;
    return (
      config !== undefined &&
      outDir !== undefined &&
      resolve(dirname(config.path), outDir) === folder
    );
  };
  return disk
    .walk(root, isOutput, /^(?:\.|node_modules$)/)
    .flatMap((folder) =>
      disk.filesIn(folder, (name) => isScript(name) || /\.(?:vue|svelte|astro)$/.test(name)),
    );
}

export class Code {
  readonly #disk: Disk;
  readonly #graph: ModuleGraph;
  readonly #service: ts.LanguageService;
  readonly #program: ts.Program;

  /** It loads these, and what they import. */
  constructor(files: readonly string[], disk: Disk) {
    this.#disk = disk;
    this.#graph = new ModuleGraph(disk, new Diagnostics());
    const project = createProject(
      files.filter(isScript),
      { disk, graph: this.#graph },
      { allowJs: true },
    );
    this.#service = project.getLanguageService().compilerObject;
    this.#program = this.#service.getProgram() as ts.Program;
  }

  /** The user's own. */
  get sources(): ts.SourceFile[] {
    return this.#program
      .getSourceFiles()
      .filter(({ fileName, text }) => !isInstalled(fileName) && !isGenerated(text));
  }

  sourceOf(path: string): ts.SourceFile | undefined {
    return this.#program.getSourceFile(path);
  }

  /**
   * The edits that give a new name to what is named here. An object keeps its keys. With `aliases`,
   * `export { Old }` becomes `export { New as Old }`, so that nothing else is renamed along with it.
   */
  rename(
    { file, start }: Pick<Position, "file" | "start">,
    name: string,
    aliases: boolean,
  ): Edit[] {
    const found = this.#service.findRenameLocations(file, start, false, false, {
      providePrefixAndSuffixTextForRename: aliases,
    });
    return (found ?? []).map(({ fileName, textSpan, prefixText = "", suffixText = "" }) => {
      const key = aliases ? undefined : this.#shorthandAt(fileName, textSpan.start);
      return {
        file: resolve(fileName),
        start: textSpan.start,
        end: textSpan.start + textSpan.length,
        text: key ? `${key}: ${name}` : prefixText + name + suffixText,
      };
    });
  }

  #shorthandAt(file: string, start: number): string | undefined {
    const holder = (node: ts.Node): ts.Node | undefined =>
      node.pos <= start && start < node.end
        ? ts.isShorthandPropertyAssignment(node)
          ? node
          : node.forEachChild(holder)
        : undefined;
    return this.sourceOf(file)?.forEachChild(holder)?.getText();
  }

  /** Those of a TypeScript file of the user's. */
  errorsIn(path: string): { at: Position; text: string }[] {
    const source = this.sourceOf(path);
    if (!source || isGenerated(source.text)) return [];
    return this.#program
      .getSemanticDiagnostics(source)
      .map(({ start = 0, length = 0, messageText }) => ({
        at: { file: path, start, end: start + length },
        text: typeof messageText === "string" ? messageText : messageText.messageText,
      }));
  }

  /** Where the files in a folder, or below it, export this name. */
  exportsNamed(name: string, folder: string): Position[] {
    const checker = this.#program.getTypeChecker();
    return this.sources
      .filter(({ fileName }) => isWithin(folder, resolve(fileName)))
      .flatMap((source) => {
        const module = checker.getSymbolAtLocation(source);
        const declarations =
          module?.exports?.get(ts.escapeLeadingUnderscores(name))?.declarations ?? [];
        return declarations.flatMap((one) => ts.getNameOfDeclaration(one) ?? []).map(positionOf);
      });
  }

  /** Each string in the user's files, without its quotes, and the function that it is given to. */
  strings(): (Position & { readonly text: string; readonly callee: string })[] {
    return this.sources.flatMap((source) =>
      nodesIn(source)
        .filter(ts.isStringLiteralLike)
        .map((node) => ({
          file: resolve(source.fileName),
          start: node.getStart() + 1,
          end: node.end - 1,
          text: node.text,
          callee: ts.isCallExpression(node.parent) ? node.parent.expression.getText() : "",
        })),
    );
  }

  /** The edits to whatever names a file that is to have another name in its folder. */
  followMove(from: string, to: string): Edit[] {
    const [before = "", after = ""] = [from, to].map((path) => basename(path, ".ts"));
    return this.strings().flatMap(({ file, start, text }) => {
      const at = text.lastIndexOf(before);
      if (at < 0 || this.#graph.resolve(file, text) !== from) return [];
      return { file, start: start + at, end: start + at + before.length, text: after };
    });
  }

  /** Refuses a name that a file has for something else, which its uses would then mean. */
  checkFree(edits: readonly Edit[]): void {
    for (const { file, text: name, start } of new Map(
      edits.map((edit) => [`${edit.file} ${edit.text}`, edit]),
    ).values()) {
      const source = this.sourceOf(file);
      if (!source || isGenerated(this.#disk.read(file)?.text ?? "")) continue;
      const variables = nodesIn(source).filter(
        (node) => ts.isIdentifier(node) && !isMemberName(node),
      );
      const isRenamed = (node: ts.Node): boolean =>
        edits.some((edit) => edit.file === file && edit.start === node.getStart());
      const rival = variables.find((node) => node.getText() === name && !isRenamed(node));
      if (!rival || !variables.some((node) => isRenamed(node))) continue;
      throw new Refusal({
        code: "name-clash",
        message: `this file has a ${name} already`,
        at: positionOf(rival),
        related: { file, start, end: start },
        help: "rename this one first, or choose another name",
      });
    }
  }
}

export function positionOf(node: ts.Node): Position {
  return { file: resolve(node.getSourceFile().fileName), start: node.getStart(), end: node.end };
}

export function nodesIn(source: ts.Node): ts.Node[] {
  const nodes = [source];
  for (const node of nodes) node.forEachChild((child) => void nodes.push(child));
  return nodes;
}

function isMemberName(node: ts.Node): boolean {
  const { parent } = node;
  if (ts.isQualifiedName(parent)) return parent.right === node;
  if (ts.isImportSpecifier(parent) || ts.isBindingElement(parent)) {
    return parent.propertyName === node;
  }
  const isMember =
    ts.isPropertyAccessExpression(parent) ||
    ts.isPropertyAssignment(parent) ||
    ts.isTypeElement(parent) ||
    ts.isClassElement(parent);
  return isMember && parent.name === node;
}
