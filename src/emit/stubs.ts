// The files that are written once, and are the user's from then on.
import { Refusal } from "../model/diagnostic.js";
import type { StubFile } from "../model/handlers.js";
import { moduleFilePath } from "../model/layout.js";
import type { Draft, UserDraft } from "../model/output.js";
import { PENDING_MARK, withSummaryMark } from "../model/stub-marks.js";
import { printDoc } from "./code/print.js";
import { SourceFile } from "./code/source-file.js";
import type { RenderContext } from "./context.js";

/** What a stub's template is given, less the names that `emitStubs` adds. */
export interface StubView {
  readonly doc: string;
  readonly [name: string]: unknown;
}

/** On one line. */
export function summaryDoc(summary: string): string {
  return printDoc([summary.replace(/\s+/g, " ")]);
}

export function emitStubs<Subject>(
  { path, existing, handlers }: StubFile<Subject>,
  templateName: "stub" | "rpc-stub",
  viewOf: (subject: Subject, file: SourceFile) => StubView,
  { templates, extensionFor }: RenderContext,
): Draft {
  const file = new SourceFile(path, extensionFor(path), existing);
  const views = handlers.map(({ subject, module, name }) => ({
    module,
    ...viewOf(subject, file),
    handler: file.declare(name),
  }));
  const template = templates.overrideOf(templateName);
  const code = views
    .map((view) => {
      const stub = templates.render(templateName, file, view);
      if (template) return `\n${PENDING_MARK}\n${stub.trimStart()}`;
      // Without a JSDoc, the built-in stub has no text that could be mistaken for the user's.
      return view.doc
        ? withSummaryMark(stub, stub.lastIndexOf("throw "), view.doc.slice(1, -1))
        : stub;
    })
    .join("\n");
  const imports = file.printImports();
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
  { options, templates, extensionFor }: RenderContext,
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
