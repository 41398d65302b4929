// Whether a stub can be shown to be as gfgen wrote it. One that cannot is the user's.
import type {
  BuiltInStub,
  ControllerFolder,
  Convention,
  Handler,
  HandlerFile,
} from "../model/handlers.js";
import { plainSummary, specifierEnd, withSummaryMark } from "../model/stub-marks.js";

/** One module's handlers: those that exist, and those that its sources ask for. */
export interface ModuleHandlers<Subject> {
  readonly folder: ControllerFolder;
  /** By name. */
  readonly wanted: ReadonlyMap<string, Handler<Subject>>;
  readonly convention: Convention<Subject>;
  readonly clear: boolean;
}

/** It is `unsure` of a stub that has no mark, and a JSDoc that gfgen has no record of. */
export function stateOf<Subject>(
  name: string,
  file: HandlerFile,
  module: ModuleHandlers<Subject>,
): "untouched" | "edited" | "unsure" {
  const stub = file.outline().stubs.get(name);
  if (!stub) return "edited";
  if (stub.kind === "template") return "untouched";
  const { convention, folder } = module;
  const hasStubTypes = hasStubContext(stub, convention.template) && convention.hasStubTypes(stub);
  if (stub.mark === "broken" || !hasStubTypes) return "edited";
  if (stub.mark === "intact" || stub.summary === "") return "untouched";
  const isRecorded =
    stub.summary === currentSummary(name, module) || stub.summary === folder.lastSummary(name);
  return isRecorded ? "untouched" : "unsure";
}

export function hasOnlyUntouchedStubs<Subject>(
  file: HandlerFile,
  module: ModuleHandlers<Subject>,
): boolean {
  const { onlyStubs, stubs } = file.outline();
  return (
    onlyStubs && [...stubs.keys()].every((name) => stateOf(name, file, module) === "untouched")
  );
}

const UNMARKED_STUB = /\*\/\s*export async function[^{]*\{\s*throw /;

/**
 * The first release wrote no marks, and only the generated files show that such a stub's JSDoc is
 * gfgen's. So the run that drops a summary from those files marks the stub that has it, unless
 * its file has work of the user's.
 */
export function withNeededMarks<Subject>(
  file: HandlerFile,
  module: ModuleHandlers<Subject>,
): string {
  if (!UNMARKED_STUB.test(file.text) || !hasOnlyUntouchedStubs(file, module)) return file.text;
  return [...file.outline().stubs].reduceRight((text, [name, stub]) => {
    const needsMark =
      stub.kind === "built-in" &&
      stub.mark === "missing" &&
      stub.summary !== "" &&
      stub.summary !== currentSummary(name, module);
    return needsMark ? withSummaryMark(text, stub.bodyStart, stub.summary) : text;
  }, file.text);
}

function currentSummary<Subject>(
  name: string,
  { wanted, convention }: ModuleHandlers<Subject>,
): string | undefined {
  const handler = wanted.get(name);
  return handler && plainSummary(convention.summaryOf(handler.subject));
}

/** It is gfgen's `Context`, or the type that the user's template gives `ctx`. */
function hasStubContext({ ctx }: BuiltInStub, template: string): boolean {
  const [, name, from = ""] = /\bctx: *\{\{ *type "(.+?)" from="(.+?)"/.exec(template) ?? [];
  return (
    (ctx.imported === "Context" && ctx.specifier === "gfgen") ||
    (ctx.imported === name && specifierEnd(ctx.specifier) === specifierEnd(from))
  );
}
