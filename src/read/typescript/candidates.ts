// Lists the types that a source folder offers.
import { dirname } from "node:path";
import { type Node, visitorKeys } from "oxc-parser";
import { type Candidate, type Folder, idOf } from "../../model/candidate.js";
import type { Position } from "../../model/diagnostic.js";
import { isGenerated } from "../../model/header.js";
import type { CtrlOptions } from "../../model/options.js";
import { isSourceFile, isWithin, relativePath } from "../../model/paths.js";
import type { Disk } from "../disk.js";
import { docOf, type ReadContext } from "./context.js";
import { missingModule } from "./module-graph.js";
import {
  type Declaration,
  dottedName,
  isGeneric,
  type Link,
  type ModuleScope,
} from "./module-scope.js";

interface DefinitionFile {
  /** As found under the source folder, where the scope has the real path. */
  readonly path: string;
  readonly scope: ModuleScope;
}

const OPERATION_TYPE = /.Re[qs]$/;

export function sourceFolders(
  { srcFolder, dstFolder, sdkPath }: CtrlOptions,
  disk: Disk,
): string[] {
  return disk.walk(srcFolder, (folder) => folder === dstFolder || folder === sdkPath);
}

/** Leaves out a folder with a file that does not parse: half of it would only mislead. */
export function readFolders(
  folders: readonly string[],
  options: CtrlOptions,
  context: ReadContext,
): Folder[] {
  const { disk, graph } = context;
  return folders.flatMap((folder) => {
    // One may have gone since the folder was listed.
    const paths = disk.filesIn(folder, isSourceFile).filter((path) => {
      const file = disk.read(path);
      return file && !isGenerated(file.text);
    });
    const files = paths.flatMap((path) => {
      const scope = graph.scope(disk.realPath(path));
      return scope ? [{ path, scope }] : [];
    });
    if (files.length === 0 || files.length < paths.length) return [];

    let used: ReadonlySet<string> | undefined;
    const steps = relativePath(options.srcFolder, folder).split("/").filter(Boolean);
    return {
      steps,
      candidates: candidatesOf(files, steps.length >= 2, context),
      isUsed: ({ declaration }) => (used ??= usedTypes(files, context)).has(idOf(declaration)),
    };
  });
}

function candidatesOf(
  files: readonly DefinitionFile[],
  isVersion: boolean,
  context: ReadContext,
): Candidate[] {
  const declaresIt = ({ declaration, position }: Candidate): boolean =>
    declaration.file === position.file;
  const offered = files.flatMap((file) => exportsOf(file, isVersion, context));

  // A barrel beside a definition offers the same type again. The file that declares it wins.
  const once = new Map<string, Candidate>();
  for (const candidate of [...offered.filter(declaresIt), ...offered]) {
    const key = `${candidate.name} ${idOf(candidate.declaration)}`;
    if (!once.has(key)) once.set(key, candidate);
  }
  const exported = new Set(offered.map(({ declaration }) => idOf(declaration)));
  const hidden = files.flatMap(({ path, scope }) =>
    [...scope.declarations.values()]
      .filter((declaration) => !exported.has(idOf(declaration)))
      .map((declaration) =>
        candidateOf(declaration, path, undefined, declaration.position, context),
      ),
  );
  return [...once.values(), ...hidden];
}

function exportsOf(
  { path, scope }: DefinitionFile,
  isVersion: boolean,
  context: ReadContext,
): Candidate[] {
  const names = new Map<string, Position>();
  for (const [name, { position }] of scope.exports) names.set(name, position);
  for (const star of isVersion ? scope.stars : []) {
    reportIfUnresolved(star, context);
    for (const name of context.graph.namesBehind(star)) {
      names.set(name, names.get(name) ?? star.position);
    }
  }

  return [...names].flatMap(([name, position]) => {
    const target = scope.exports.get(name)?.target;
    const own = typeof target === "string" ? scope.declarations.get(target) : undefined;
    if (own) return candidateOf(own, path, name, position, context);
    if (!isVersion || !OPERATION_TYPE.test(name)) return [];

    const binding = context.graph.exported(scope, name);
    if (binding?.kind !== "declaration") {
      if (target) {
        reportNoType(
          name,
          typeof target === "string" ? scope.imports.get(target) : target,
          position,
          context,
        );
      }
      return [];
    }
    // A barrel above a version folder only passes that version's types on.
    const home = dirname(binding.file);
    const isBelow = home !== dirname(scope.file) && isWithin(dirname(scope.file), home);
    return isBelow ? [] : candidateOf(binding, path, name, position, context);
  });
}

function candidateOf(
  declaration: Declaration,
  file: string,
  exportName: string | undefined,
  position: Position,
  context: ReadContext,
): Candidate {
  return {
    name: exportName === undefined || exportName === "default" ? declaration.name : exportName,
    declaration: { file: declaration.file, name: declaration.name },
    file,
    exportName,
    position,
    generic: isGeneric(declaration),
    doc: docOf(declaration, context),
  };
}

function reportIfUnresolved(link: Link, { graph, diagnostics }: ReadContext): boolean {
  if (graph.resolve(link.position.file, link.specifier) !== undefined) return false;
  diagnostics.add(missingModule(link.specifier, link.position));
  return true;
}

function reportNoType(
  name: string,
  link: Link | undefined,
  at: Position,
  context: ReadContext,
): void {
  if (link && reportIfUnresolved(link, context)) return;
  context.diagnostics.add({
    code: "near-miss",
    message: `${name} is not a type that gfgen can find, so it is part of no operation`,
    at,
    help: `declare it here as a type, with any tags on that, such as \`export type ${name} = z.infer<typeof ${name}>\``,
  });
}

/** The ids of the types that some other type in these files mentions. */
function usedTypes(files: readonly DefinitionFile[], { graph }: ReadContext): Set<string> {
  const used = new Set<string>();
  for (const { scope } of files) {
    for (const declaration of scope.declarations.values()) {
      for (const name of declaration.nodes.flatMap(typeNamesIn)) {
        const [first = "", second] = name;
        const outer = graph.local(scope, first);
        const binding =
          outer?.kind === "module" && second ? graph.exported(outer.scope, second) : outer;
        if (binding?.kind === "declaration" && binding !== declaration) used.add(idOf(binding));
      }
    }
  }
  return used;
}

function typeNamesIn(node: Node): string[][] {
  const children = (visitorKeys[node.type] ?? []).flatMap(
    (key) => (node as unknown as Record<string, Node | Node[] | null>)[key] ?? [],
  );
  const names = children.filter(Boolean).flatMap(typeNamesIn);
  if (node.type === "TSTypeReference") names.push(dottedName(node.typeName));
  if (node.type === "TSInterfaceHeritage") names.push(dottedName(node.expression));
  if (node.type === "ClassDeclaration" && node.superClass) names.push(dottedName(node.superClass));
  return names;
}
