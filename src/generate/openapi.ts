// The OpenAPI document of a run: described a module at a time, and then put together.
import { dirname, resolve } from "node:path";
import { printDocument } from "../emit/openapi/document.js";
import { describeModule } from "../emit/openapi/module.js";
import { type Layout, type Printer, printerFor } from "../emit/openapi/printer.js";
import type { Api } from "../model/api.js";
import type { Tag } from "../model/candidate.js";
import { type Diagnostics, messageOf } from "../model/diagnostic.js";
import { compareText } from "../model/names.js";
import type { CtrlOptions, OpenApiOptions } from "../model/options.js";
import { walkShapes } from "../model/walk.js";
import type { ValueReader } from "../model/written-value.js";
import type { Disk } from "../read/disk.js";
import { envelopeOf } from "../runtime/wire/envelope.js";
import { Formatter } from "../sync/formatter.js";
import { DEFAULT_WIDTH } from "../sync/oxfmt-batches.js";
import type { Shelf } from "../sync/shelf.js";
import { type DescribedParts, keepDescribed, recallDescribed } from "./described-parts.js";
import type { Run } from "./job.js";
import { checkNotUsers } from "./ownership.js";

export class OpenApiDocument {
  readonly path: string;
  readonly layout: Layout;
  readonly #options: CtrlOptions;
  readonly #own: OpenApiOptions;
  readonly #printer: Printer;
  #parts: DescribedParts = new Map();

  static async open(
    options: CtrlOptions,
    own: OpenApiOptions,
    disk: Disk,
  ): Promise<OpenApiDocument> {
    const {
      printWidth = DEFAULT_WIDTH,
      tabWidth = 2,
      useTabs,
    } = await new Formatter(options.root, disk).optionsFor(own.path);
    return new OpenApiDocument(options, own, {
      syntax: /json$/i.test(own.path) ? "json" : "yaml",
      indent: useTabs ? "\t" : " ".repeat(tabWidth),
      indentWidth: tabWidth,
      width: printWidth,
    });
  }

  constructor(options: CtrlOptions, own: OpenApiOptions, layout: Layout) {
    this.path = own.path;
    this.layout = layout;
    this.#options = options;
    this.#own = own;
    this.#printer = printerFor(layout);
  }

  /** Takes over what the parts of the last run gave. */
  recall(shelf: Shelf, disk: Disk): void {
    this.#parts = new Map(recallDescribed(this.path, shelf, disk));
  }

  has(revision: string): boolean {
    return this.#parts.has(revision);
  }

  async describe(
    revision: string,
    { modules, types }: Api,
    disk: Disk,
    diagnostics: Diagnostics,
  ): Promise<void> {
    const options = this.#options;
    const hasValues = walkShapes(
      [...types.values()].map(({ shape }) => shape),
      types,
    ).some(({ field }) => field?.notes?.default ?? field?.notes?.example);
    const valueOf: ValueReader = hasValues
      ? (await import("../model/written-value.js")).valueReaderOf(types)
      : () => undefined;
    const examplesIn = (tag: Tag): object | undefined =>
      readExamples(tag, options.root, disk, diagnostics);
    const sources = { types, options, printer: this.#printer, diagnostics, valueOf, examplesIn };
    this.#parts.set(
      revision,
      modules.map((module) => describeModule(module, sources)),
    );
  }

  /** With no module left, gfgen's file goes. */
  assemble(revisions: readonly string[], shelf: Shelf, { disk, diagnostics }: Run): string | null {
    checkNotUsers([{ path: this.path, kind: "generated" }], [], disk, diagnostics);
    const parts = new Map(revisions.map((revision) => [revision, this.#parts.get(revision) ?? []]));
    const modules = [...parts.values()].flat().sort((a, b) => compareText(a.module, b.module));
    if (modules.length === 0) return null;
    const text = printDocument(
      modules,
      this.#own,
      envelopeOf(this.#options.envelope),
      this.#printer,
      diagnostics,
    );
    if (!diagnostics.failed) keepDescribed(parts, this.path, text, shelf, disk);
    return text;
  }
}

function readExamples(
  { value, position: at }: Tag,
  root: string,
  disk: Disk,
  diagnostics: Diagnostics,
): object | undefined {
  const refuse = (message: string, help: string): undefined => {
    diagnostics.add({ code: "bad-tag", message, at, help });
  };
  const path = [dirname(at.file), root]
    .map((folder) => resolve(folder, value.replaceAll("\\", "/")))
    .find((one) => disk.read(one));
  if (!path) {
    return refuse(
      `there is no file ${value}`,
      "give a JSON file's path, from this folder or from the project's root",
    );
  }
  const text = disk.readSource(path, diagnostics);
  if (text === undefined) return undefined;
  const help = "it holds whole responses: a list of them, or an object with a name for each";
  try {
    const examples: unknown = JSON.parse(text);
    return typeof examples === "object" && examples !== null
      ? examples
      : refuse(`${value} has no list and no object`, help);
  } catch (error) {
    const start = Number(/position (\d+)/.exec(messageOf(error))?.[1] ?? 0);
    diagnostics.add({
      code: "syntax",
      message: "this is not JSON",
      at: { file: path, start, end: start + 1 },
      related: at,
      help,
    });
    return undefined;
  }
}
