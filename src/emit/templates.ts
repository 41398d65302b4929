// The Handlebars templates: gfgen's own, each of which a project's folder may replace.
import { basename, resolve } from "node:path";
import { type Diagnostics, messageOf, type Position, Refusal } from "../model/diagnostic.js";
import { didYouMean } from "../model/suggest.js";
import { builtInTemplate } from "./built-in-template.js";
import type { SourceFile } from "./code/source-file.js";
import { compileTemplate, type Template } from "./compile-template.js";

const NAMES = [
  "interface",
  "stub",
  "module",
  "init",
  "routes",
  "sdk-index",
  "sdk-module",
  "rpc-stub",
  "grpc",
  "services",
] as const;

export type TemplateName = (typeof NAMES)[number];

export interface TemplateFile {
  readonly path: string;
  readonly text: string;
}

export class Templates {
  readonly #root: string;
  readonly #overrides = new Map<TemplateName, TemplateFile>();
  readonly #compiled = new Map<TemplateName, Template>();

  constructor(root: string, overrides: readonly TemplateFile[], diagnostics: Diagnostics) {
    this.#root = root;
    const fileNames = NAMES.map((name) => `${name}.hbs`);
    for (const file of overrides) {
      const name = NAMES.find((one) => `${one}.hbs` === basename(file.path));
      if (name) {
        this.#overrides.set(name, file);
      } else {
        const help =
          didYouMean(basename(file.path), fileNames) ?? `the templates are ${fileNames.join(", ")}`;
        diagnostics.add({
          code: "bad-template",
          message: "gfgen has no template of this name",
          at: file.path,
          help,
        });
      }
    }
  }

  /** The user's file, if it replaces this template. */
  overrideOf(name: TemplateName): string | undefined {
    return this.#overrides.get(name)?.path;
  }

  render(name: TemplateName, file: SourceFile, view: object): string {
    const override = this.#overrides.get(name);
    const template =
      this.#compiled.get(name) ??
      (override ? compileTemplate(override.text) : builtInTemplate(name));
    this.#compiled.set(name, template);
    const helpers = {
      type: this.#importHelper(file, true),
      value: this.#importHelper(file, false),
    };
    try {
      return template(view, { helpers });
    } catch (error) {
      throw override ? templateRefusal(error, override) : error;
    }
  }

  /**
   * `{{type "Context" from="gfgen"}}`. A path that begins with a dot is from the project's root.
   */
  #importHelper(
    file: SourceFile,
    typeOnly: boolean,
  ): (name: unknown, options?: Handlebars.HelperOptions) => string {
    return (name, options) => {
      const { from } = (options?.hash ?? {}) as { from?: unknown };
      if (typeof name !== "string" || typeof from !== "string") {
        throw new Error(
          `write an import as {{${typeOnly ? "type" : "value"} "name" from="module"}}`,
        );
      }
      return String(
        file.import({
          name,
          typeOnly,
          from: from.startsWith(".") ? resolve(this.#root, from) : from,
        }),
      );
    };
  }
}

function templateRefusal(error: unknown, template: TemplateFile): Refusal {
  const text = messageOf(error);
  const [, line, column] = / - (\d+):(\d+)$/.exec(text) ?? /error on line (\d+)/.exec(text) ?? [];
  const missing = /^"(.+)" not defined in/.exec(text)?.[1];
  const message = missing
    ? `this template is given no ${missing}`
    : (text.split("\n").at(-1) ?? "").replace(/ - \d+:\d+$/, "");
  return new Refusal({
    code: "bad-template",
    message,
    at: line
      ? positionAt(template, Number(line), Number(column ?? 0), missing?.length ?? 1)
      : template.path,
    help: "docs/templates.md in the gfgen package lists what each template is given",
  });
}

function positionAt(
  { path, text }: TemplateFile,
  line: number,
  column: number,
  length: number,
): Position {
  const start = text
    .split("\n", line - 1)
    .reduce((sum, earlier) => sum + earlier.length + 1, column);
  return { file: path, start, end: start + length };
}
