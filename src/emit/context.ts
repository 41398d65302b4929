import type { Api } from "../model/api.js";
import type { Origin } from "../model/header.js";
import type { CtrlOptions, PbOptions, RunOptions } from "../model/options.js";
import type { GeneratedDraft } from "../model/output.js";
import { type ImportExtension, relativePath } from "../model/paths.js";
import type { Protos } from "../model/proto.js";
import { SourceFile } from "./code/source-file.js";
import type { TemplateName, Templates } from "./templates.js";

/** All that an emitter knows. None of them touches the project's files. */
export interface RenderContext {
  readonly options: RunOptions;
  readonly templates: Templates;
  readonly extensionFor: (path: string) => ImportExtension;
}

export interface EmitContext extends RenderContext {
  readonly api: Api;
  readonly options: CtrlOptions;
  /** Where a module's interface file goes, which depends on the files the user has. */
  readonly interfacePath: (module: string) => string;
  /** A generated file as the last run left it, for the names that it has given out. */
  readonly readOutput: (path: string) => string | undefined;
}

export interface ProtoContext extends RenderContext {
  readonly protos: Protos;
  readonly options: PbOptions;
}

export interface GeneratedFile {
  readonly path: string;
  readonly template: TemplateName;
  readonly role: Origin["role"];
  /** The module that it is made from; undefined if it is made from all. */
  readonly module?: string;
}

export function originFor(
  { root, srcFolder }: RunOptions,
  role: Origin["role"],
  below?: string,
): Origin {
  return { role, source: [relativePath(root, srcFolder), below].filter(Boolean).join("/") };
}

export function renderGenerated(
  { path, template, role, module }: GeneratedFile,
  { options, templates, extensionFor }: RenderContext,
  viewFor: (file: SourceFile) => object,
): GeneratedDraft {
  const file = new SourceFile(path, extensionFor(path));
  const body = templates.render(template, file, viewFor(file));
  return {
    kind: "generated",
    path,
    origin: originFor(options, role, module),
    code: `${file.printImports()}\n${body}`,
    template: templates.overrideOf(template),
  };
}
