// The files that are written once, and are the user's from then on.
import { Refusal } from "../../model/diagnostic.js";
import type { StubFile } from "../../model/handlers.js";
import { moduleFilePath } from "../../model/layout.js";
import { handlerName } from "../../model/names.js";
import type { Draft, UserDraft } from "../../model/output.js";
import { printDoc } from "../code/print.js";
import { SourceFile } from "../code/source-file.js";
import type { EmitContext } from "../context.js";
import { operationView } from "../operation-view.js";
import { importMessages } from "./messages.js";

export function emitStubs(
  { path, existing, operations }: StubFile,
  { templates, extensionFor }: EmitContext,
): Draft {
  const file = new SourceFile(path, extensionFor(path), existing);
  const views = operations.map(({ module, version, operation }) => ({
    ...operationView(operation),
    ...importMessages(file, version, operation),
    module: module.path,
    version: version.name,
    handler: file.declare(handlerName(operation.name, version.name)),
    // One line, so that `--clear` can tell any longer comment for the user's.
    doc: printDoc([operation.summary.replace(/\s+/g, " ")]),
  }));
  const code = views.map((view) => templates.render("stub", file, view)).join("\n");
  const imports = file.printImports();
  const template = templates.overrideOf("stub");
  // Otherwise the handler would still be missing, and every run would add the stub again.
  const unwritten = template && views.find(({ handler }) => !code.includes(handler));
  if (unwritten) {
    const message = `what this template writes has no ${unwritten.handler}`;
    throw new Refusal({
      code: "bad-template",
      message,
      at: template,
      help: "export a function named {{handler}}",
    });
  }
  if (!existing) return { kind: "user", path, template, code: `${imports}\n${code}` };
  return {
    kind: "addition",
    path,
    template,
    code,
    imports,
    existing: existing.text,
    importsAt: existing.outline().importsEnd,
  };
}

export function emitModuleFile(
  module: string,
  { options, templates, extensionFor }: EmitContext,
): UserDraft {
  const path = moduleFilePath(options, module);
  const file = new SourceFile(path, extensionFor(path));
  const body = templates.render("module", file, { module });
  return {
    kind: "user",
    path,
    template: templates.overrideOf("module"),
    code: `${file.printImports()}\n${body}`,
  };
}
