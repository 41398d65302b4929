// Reads a command's node, such as `gfcli.gen.ctrl`, from hack/config.yaml.
import { type Document, isAlias, isMap, isNode, isScalar, isSeq, parseDocument } from "yaml";
import { BREAKS } from "../model/breaks.js";
import type { Diagnostics, Position } from "../model/diagnostic.js";
import type { Defaults } from "../model/options.js";
import { withoutPasswords } from "../model/passwords.js";
import { pathProblem } from "../model/path-problem.js";
import { didYouMean } from "../model/suggest.js";
import type { Mapping } from "../model/table-options.js";
import { findByName, foldName } from "../runtime/names.js";
import { customNameProblem } from "../runtime/rules/catalogue.js";
import { parseSwitch } from "../runtime/switch.js";
import { mappingOf } from "./mappings.js";
import { parseNames, REPORTERS, type Setting, type ValueOfKind } from "./setting.js";
import { type Command, MODES, SETTINGS, type SettingsOf } from "./settings.js";
import { isStructured, readStructured } from "./structured-settings.js";
import { GO_ONLY } from "./table-settings.js";

interface Entry {
  readonly name: string;
  readonly key: unknown;
  readonly value: unknown;
}

const WANTED: Partial<Record<Setting["kind"], readonly [what: string, example: string]>> = {
  switch: ["true or false", "true"],
  text: ["text", '"some text"'],
  case: ["the name of a case", "Snake"],
};

/** The settings of each run. A config with none gives one run with no settings. */
export function parseConfig<Name extends Command>(
  command: Name,
  path: string,
  text: string,
  diagnostics: Diagnostics,
): SettingsOf<Name>[] {
  const document = parseDocument(text, { prettyErrors: false });
  const [error] = document.errors;
  if (!error) {
    return new ConfigReader(command, path, document, diagnostics).runs() as SettingsOf<Name>[];
  }
  const at = { file: path, start: error.pos[0], end: error.pos[1] };
  diagnostics.add({
    code: "bad-config",
    message: withoutPasswords(error.message),
    at,
    help: "mend the YAML",
  });
  return [];
}

class ConfigReader {
  readonly #command: Command;
  readonly #path: string;
  readonly #document: Document;
  readonly #diagnostics: Diagnostics;

  constructor(command: Command, path: string, document: Document, diagnostics: Diagnostics) {
    this.#command = command;
    this.#path = path;
    this.#document = document;
    this.#diagnostics = diagnostics;
  }

  runs(): object[] {
    let node: unknown = this.#document.contents;
    let inherited = {};
    for (const step of ["gfcli", "gen", this.#command]) {
      const entries = this.#entries(node);
      node = findByName(entries, step, ({ name }) => [name])?.value;
      for (const entry of entries) {
        if (foldName(entry.name) !== "defaults") {
          this.#warnIfMisplaced(entry, node === undefined ? step : undefined);
        } else if (this.#isProjectDefaults(entry)) {
          inherited = { defaults: this.#defaults(entry.value) };
        }
      }
    }
    const runs =
      isSeq(node) && node.items.length > 0 ? node.items : [isSeq(node) ? undefined : node];
    return runs.map((run) => ({ ...inherited, ...this.#settings(run) }));
  }

  /** Above the commands, `defaults` is for all of them, unless it is a map for YAML to merge. */
  #isProjectDefaults({ value }: Entry): boolean {
    return isScalar(value) && !isEmpty(value) && this.#settingNamed("defaults") !== undefined;
  }

  #defaults(node: unknown): Defaults | undefined {
    const text = textOf(node);
    if (text === "1" || text === "2") return text === "1" ? 1 : 2;
    const help =
      Number(text) > 2
        ? "upgrade gfgen, or write `defaults: 2`"
        : "write `defaults: 2`, or take the key out to keep the first release's defaults";
    this.#report(node, "defaults takes 1 or 2", help);
    return undefined;
  }

  /**
   * Above the command, other keys are other commands'. `missing` is the key that was looked for in vain.
   */
  #warnIfMisplaced({ name, key }: Entry, missing: string | undefined): void {
    const folded = foldName(name);
    // `ctrl` is both a command and an option of `pb`.
    const isOption = this.#settingNamed(name) !== undefined && !Object.hasOwn(SETTINGS, folded);
    const isStep = missing !== undefined && (folded === "gen" || folded.endsWith(this.#command));
    const help =
      isOption || isStep
        ? `options go under gfcli:, gen: and ${this.#command}:, each one level further in`
        : missing && didYouMean(name, [missing]);
    if (help) {
      this.#diagnostics.add({
        code: "near-miss",
        message: `"${name}" is not read`,
        at: this.#at(key),
        help,
      });
    }
  }

  #settingNamed(name: string): [name: string, setting: Setting] | undefined {
    return findByName(Object.entries<Setting>(SETTINGS[this.#command]), name, ([known]) => [known]);
  }

  #settings(node: unknown): object {
    const settings: Record<string, unknown> = {};
    for (const { name, key, value } of this.#entries(node)) {
      const match = this.#settingNamed(name);
      if (match) {
        if (!isEmpty(value)) settings[match[0]] = this.#value(match[1].kind, name, value);
      } else if (findByName(GO_ONLY[this.#command] ?? [], name, (known) => [known])) {
        this.#diagnostics.add({
          code: "go-only",
          message: `${name} is GoFrame's, and is not used`,
          at: this.#at(key),
        });
      } else if (findByName(Object.keys(MODES), name, (mode) => [mode])) {
        this.#report(key, `${name} cannot be set in the config`, "give it as a flag");
      } else {
        const names = Object.keys(SETTINGS[this.#command]);
        this.#report(
          key,
          `gen ${this.#command} has no option "${name}"`,
          didYouMean(name, names) ?? `the options are ${names.join(", ")}`,
        );
      }
    }
    return settings;
  }

  #value(
    kind: Setting["kind"],
    name: string,
    node: unknown,
  ): ValueOfKind[Setting["kind"]] | undefined {
    const items = isSeq(node) ? node.items : [node];
    if (kind === "defaults") return this.#defaults(node);
    if (kind === "rules") return items.flatMap((item) => this.#ruleName(item) ?? []);
    if (kind === "folders") {
      return items.flatMap(
        (item) => (this.#value("folder", name, item) as string | undefined) ?? [],
      );
    }
    if (kind === "names") {
      return items.flatMap((item) =>
        parseNames((this.#value("text", name, item) as string | undefined) ?? ""),
      );
    }
    if (kind === "mappings") {
      return this.#entries(node).flatMap((entry) => this.#mapping(entry) ?? []);
    }
    if (kind === "allowances") {
      return new Map(
        this.#entries(node).map((entry) => [
          entry.name,
          { ids: this.#breaks(entry.value), at: this.#at(entry.key) },
        ]),
      );
    }
    if (kind === "prefixes") {
      return new Map(this.#entries(node).map((entry) => [entry.name, this.#prefix(entry)]));
    }
    if (isStructured(kind)) {
      const read = readStructured(kind, node, this.#document);
      if ("value" in read) return read.value;
      this.#report(node, read.message, read.help);
      return undefined;
    }
    const text = textOf(node);
    if (kind === "reporter" && !REPORTERS.includes(text ?? "")) {
      this.#report(node, `there is no reporter ${text}`, `use one of: ${REPORTERS.join(", ")}`);
      return undefined;
    }
    const isPath = kind === "folder" || kind === "file" || foldName(name) === "against";
    const problem = isPath && text !== undefined && pathProblem(text);
    if (problem) {
      this.#report(node, problem, `mend ${name}`);
      return undefined;
    }
    const value = kind === "switch" ? parseSwitch(text ?? "") : text;
    if (value === undefined) {
      const [wanted, example] = WANTED[kind] ?? [`a ${kind}'s path`, `some/${kind}`];
      this.#report(node, `${name} takes ${wanted}`, `write \`${name}: ${example}\``);
    }
    return value;
  }

  #ruleName(node: unknown): string | undefined {
    const name = textOf(node);
    const problem = name === undefined ? "this is not a rule's name" : customNameProblem(name);
    if (problem) {
      this.#report(node, problem, "list the names of your own rules, as in `rules: [unique-name]`");
    }
    return problem ? undefined : name;
  }

  #breaks(node: unknown): string[] {
    const known = [...BREAKS, "ignored-field"];
    return (isSeq(node) ? node.items : [node]).flatMap((item) => {
      const id = textOf(item) ?? "";
      if (known.includes(id)) return id;
      this.#report(
        item,
        "this is not the id of a breaking change",
        didYouMean(id, known) ?? `the ids are ${known.join(", ")}`,
      );
      return [];
    });
  }

  #mapping({ name, key, value }: Entry): Mapping | undefined {
    const mapping = mappingOf(
      name,
      isNode(value) ? value.toJS(this.#document) : undefined,
      this.#at(key),
    );
    if (!("message" in mapping)) return mapping;
    this.#report(key, mapping.message, mapping.help);
    return undefined;
  }

  #prefix({ name, key, value }: Entry): string {
    const prefix = textOf(value);
    if (prefix === undefined || !/^(?:\/\S*)?$/.test(prefix)) {
      this.#report(
        isEmpty(value) ? key : value,
        "a prefix begins with / and has no spaces",
        `write \`${name}: /api/{version}\``,
      );
    }
    return prefix ?? "";
  }

  /** A map's entries, those of a `<<` merge key first. */
  #entries(node: unknown): Entry[] {
    const map = this.#resolve(node);
    if (!isMap(map)) {
      if (!isEmpty(map)) {
        this.#report(
          node,
          "a map was expected here",
          "write `key: value` lines, indented under their parent",
        );
      }
      return [];
    }
    const entries = map.items.map(({ key, value }) => ({
      name: textOf(key) ?? "",
      key,
      value: this.#resolve(value),
    }));
    const merged = entries
      .filter(({ name }) => name === "<<")
      .flatMap(({ value }) => this.#entries(value));
    return [...merged, ...entries.filter(({ name }) => name !== "<<")];
  }

  #resolve(node: unknown): unknown {
    return isAlias(node) ? (node.resolve(this.#document) ?? node) : node;
  }

  #at(node: unknown): Position | string {
    return isNode(node) && node.range
      ? { file: this.#path, start: node.range[0], end: node.range[1] }
      : this.#path;
  }

  #report(node: unknown, message: string, help: string): void {
    this.#diagnostics.add({ code: "bad-config", message, at: this.#at(node), help });
  }
}

function isEmpty(node: unknown): boolean {
  return node === undefined || node === null || (isScalar(node) && node.value === null);
}

/** As written, so that a folder named `1.10` keeps its name. */
function textOf(node: unknown): string | undefined {
  return isScalar(node) && node.value !== null ? node.source : undefined;
}
