import { readFileSync } from "node:fs";
import { createRequire } from "node:module";

export type Template = (view: object, options?: Handlebars.RuntimeOptions) => string;

/** Reads a file that ships with gfgen, by its path in the package. */
export function packagedText(path: string): string {
  return readFileSync(new URL(`../../${path}`, import.meta.url), "utf8").replaceAll("\r\n", "\n");
}

/** Strict, so that a misspelt name is an error and not a hole. The output is code, not HTML. */
export function compileTemplate(text: string): Template {
  const handlebars = createRequire(import.meta.url)("handlebars") as typeof import("handlebars");
  return handlebars.compile(text, { noEscape: true, strict: true });
}
