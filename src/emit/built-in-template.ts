// The build replaces this file with one whose templates are plain functions: see .ci/bundle.js.
import { compileTemplate, packagedText, type Template } from "./compile-template.js";

export function builtInTemplate(name: string): Template {
  return compileTemplate(packagedText(`templates/${name}.hbs`));
}
