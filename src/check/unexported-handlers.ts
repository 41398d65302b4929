// Reports a missing handler whose code is there in a form that cannot be wired, such as a method.
import type { Diagnostics } from "../model/diagnostic.js";
import type {
  ControllerFolder,
  Convention,
  Handler,
  HandlerFile,
  NamedFunction,
  Parameter,
  StubFile,
} from "../model/handlers.js";
import { withoutExtension } from "../model/paths.js";

interface Setting<Subject> {
  readonly folder: ControllerFolder;
  readonly convention: Convention<Subject>;
}

/** Also reports a name that a stub's file has taken. */
export function checkNotUnexported<Subject>(
  { existing, handlers }: StubFile<Subject>,
  files: readonly HandlerFile[],
  setting: Setting<Subject>,
  diagnostics: Diagnostics,
): void {
  const { folder } = setting;
  for (const handler of handlers) {
    const { name } = handler;
    const mayHaveIt = (file: HandlerFile): boolean =>
      file.text.includes(name) &&
      !file.imports.some(({ local }) => local === name) &&
      (folder.importsOwnTypes(file) ||
        folder.lastHandlers().get(name) === withoutExtension(file.path));
    const [at] = files
      .filter((file) => file === existing || mayHaveIt(file))
      .flatMap((file) => file.outline().names.get(name) ?? []);
    if (at) {
      diagnostics.add({
        code: "not-exported",
        message: `the handler ${name} is not exported by that name`,
        at,
        help: "add `export`, or rename it so that a stub can be written",
      });
      continue;
    }
    const [lookalike] = files.flatMap((file) => lookalikesIn(file, handler, setting));
    if (!lookalike) continue;
    diagnostics.add({
      code: "not-exported",
      message: `this looks like the handler ${name}, but no file exports a function by that name`,
      at: lookalike.position,
      help:
        lookalike.name === name
          ? `export a function that calls it, as in \`export const ${name} = controller.${name}.bind(controller)\`; for a new stub, rename it`
          : `write \`export const ${name} =\` in place of \`export default\``,
    });
  }
}

/** The functions that take the handler's Req, and have its name or are the default export. */
export function lookalikesIn<Subject>(
  file: HandlerFile,
  { name, subject }: Handler<Subject>,
  { folder, convention }: Setting<Subject>,
): NamedFunction[] {
  if (!file.text.includes(name) && !/\bexport\s+default\b/.test(file.text)) return [];
  const isReq = ({ types }: Parameter): boolean =>
    types.some((type) =>
      convention.isReq(type, subject, folder.importsOwnTypes({ ...file, imports: [type] })),
    );
  const wasItsFile = folder.lastHandlers().get(name) === withoutExtension(file.path);
  return file.functions().filter((one) => {
    const [, second] = one.parameters;
    if (one.name === "default") return second && (second.isTyped ? isReq(second) : wasItsFile);
    if (one.name !== name) return false;
    // In `const controller: IUserV1 = { … }`, the module's interface gives the parameters their types.
    const isInferred = second?.isTyped === false && (wasItsFile || folder.importsOwnTypes(file));
    return isInferred || one.parameters.some(isReq);
  });
}
