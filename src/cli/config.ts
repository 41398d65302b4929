// Reads `gfcli.gen.ctrl` from hack/config.yaml.
import { type Document, isAlias, isMap, isNode, isScalar, isSeq, parseDocument } from "yaml";
import type { Diagnostics, Position } from "../model/diagnostic.js";
import { didYouMean } from "../model/suggest.js";
import { findByName, foldName } from "../runtime/names.js";
import { customNameProblem } from "../runtime/rules/catalogue.js";
import {
  CTRL_SETTINGS,
  type CtrlSettings,
  parseSwitch,
  type Setting,
  type ValueOfKind,
} from "./settings.js";

interface Entry {
  readonly name: string;
  readonly key: unknown;
  readonly value: unknown;
}

/** The settings of each run. A config with none gives one run with no settings. */
export function parseConfig(path: string, text: string, diagnostics: Diagnostics): CtrlSettings[] {
  const document = parseDocument(text, { prettyErrors: false });
  const [error] = document.errors;
  if (!error) return new ConfigReader(path, document, diagnostics).runs();
  const at = { file: path, start: error.pos[0], end: error.pos[1] };
  diagnostics.add({ code: "bad-config", message: error.message, at, help: "mend the YAML" });
  return [];
}

class ConfigReader {
  readonly #path: string;
  readonly #document: Document;
  readonly #diagnostics: Diagnostics;

  constructor(path: string, document: Document, diagnostics: Diagnostics) {
    this.#path = path;
    this.#document = document;
    this.#diagnostics = diagnostics;
  }

  runs(): CtrlSettings[] {
    let node: unknown = this.#document.contents;
    for (const step of ["gfcli", "gen", "ctrl"]) {
      const entries = this.#entries(node);
      node = findByName(entries, step, ({ name }) => [name])?.value;
      for (const entry of entries) {
        this.#warnIfMisplaced(entry, node === undefined ? step : undefined);
      }
    }
    const runs =
      isSeq(node) && node.items.length > 0 ? node.items : [isSeq(node) ? undefined : node];
    return runs.map((run) => this.#settings(run));
  }

  /**
   * Above `ctrl`, other keys are other commands'. `missing` is the key that was looked for in vain.
   */
  #warnIfMisplaced({ name, key }: Entry, missing: string | undefined): void {
    const isOption = settingNamed(name) !== undefined;
    const isStep = missing !== undefined && /^gen$|ctrl$/.test(foldName(name));
    const help =
      isOption || isStep
        ? "options go under gfcli:, gen: and ctrl:, each one level further in"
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

  #settings(node: unknown): CtrlSettings {
    const settings: Record<string, unknown> = {};
    for (const { name, key, value } of this.#entries(node)) {
      const match = settingNamed(name);
      if (match) {
        if (!isEmpty(value)) settings[match[0]] = this.#value(match[1].kind, name, value);
      } else {
        const names = Object.keys(CTRL_SETTINGS);
        this.#report(
          key,
          `gen ctrl has no option "${name}"`,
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
    if (kind === "rules") {
      return (isSeq(node) ? node.items : [node]).flatMap((item) => this.#ruleName(item) ?? []);
    }
    if (kind === "prefixes") {
      return new Map(this.#entries(node).map((entry) => [entry.name, this.#prefix(entry)]));
    }
    const text = textOf(node);
    const value = kind === "switch" ? parseSwitch(text ?? "") : text;
    if (value === undefined) {
      const [wanted, example] =
        kind === "switch" ? ["true or false", "true"] : ["a folder's path", "some/folder"];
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

function settingNamed(name: string): [name: string, setting: Setting] | undefined {
  return findByName(Object.entries<Setting>(CTRL_SETTINGS), name, ([known]) => [known]);
}

function isEmpty(node: unknown): boolean {
  return node === undefined || node === null || (isScalar(node) && node.value === null);
}

/** As written, so that a folder named `1.10` keeps its name. */
function textOf(node: unknown): string | undefined {
  return isScalar(node) && node.value !== null ? node.source : undefined;
}
