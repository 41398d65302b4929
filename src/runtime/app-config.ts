// The app's own settings, in the file where GoFrame keeps them.
import { existsSync, readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname, join, resolve } from "node:path";
import { findByName } from "./names.js";
import { parseSwitch } from "./switch.js";
import { isDictionary } from "./wire/objects.js";

const USUAL_FILES = ["manifest/config/config.yaml", "manifest/config/config.yml"];

/** A value in the config, which knows where it is. Keys match whatever their case and separators. */
export class ConfigNode {
  readonly value: unknown;
  readonly #file: string;
  readonly #path: string;

  constructor(value: unknown, file: string, path = "") {
    this.value = value ?? undefined;
    this.#file = file;
    this.#path = path;
  }

  get keys(): string[] {
    return isDictionary(this.value) ? Object.keys(this.value) : [];
  }

  get(key: string): ConfigNode {
    const { value = {} } = this;
    if (!isDictionary(value)) throw this.error("must be a map of keys to values");
    const own = findByName(this.keys, key, (one) => [one]);
    const path = `${this.#path}${this.#path && "."}${own ?? key}`;
    return new ConfigNode(own === undefined ? undefined : value[own], this.#file, path);
  }

  /** One value counts as a list of one. */
  items(): ConfigNode[] {
    const { value } = this;
    if (!Array.isArray(value)) return value === undefined ? [] : [this];
    return value.map((item, at) => new ConfigNode(item, this.#file, `${this.#path}[${at}]`));
  }

  /** With `${NAME}` filled in from the environment. Empty text counts as none. */
  text(): string | undefined {
    const { value } = this;
    if (value === undefined) return undefined;
    if (typeof value === "object") throw this.error("must be one value, not a list or a map");
    const onUnset = (name: string): Error =>
      this.error(`needs the environment variable ${name}, which is not set`);
    return expandVariables(String(value as string), onUnset) || undefined;
  }

  count(): number | undefined {
    const text = this.text();
    if (text !== undefined && !/^\d{1,15}$/.test(text)) throw this.error("must be a whole number");
    return text === undefined ? undefined : Number(text);
  }

  flag(): boolean | undefined {
    const text = this.text();
    if (text === undefined) return undefined;
    const isOn = parseSwitch(text);
    if (isOn !== undefined) return isOn;
    throw this.error("must be true or false");
  }

  /** It never shows the value, which may be a secret. */
  error(problem: string): Error {
    return new Error(`${this.#file}: ${this.#path || "the file"} ${problem}`);
  }
}

/** Takes `${NAME}` and `${NAME:-otherwise}`. `$${` stands for `${`. */
export function expandVariables(text: string, onUnset: (name: string) => Error): string {
  return text.replace(
    /\$\$\{|\$\{(\w+)(?::-([^}]*))?\}/g,
    (_, name?: string, otherwise?: string) => {
      if (name === undefined) return "${";
      const value = otherwise === undefined ? process.env[name] : process.env[name] || otherwise;
      if (value === undefined) throw onUnset(name);
      return value;
    },
  );
}

/** `choice` is a file, or false for none. By default it is the project's, if there is one. */
export function readAppConfig(choice?: string | false): ConfigNode {
  const file = choice === undefined ? usualConfigIn(projectFolder()) : choice && resolve(choice);
  if (!file) return new ConfigNode(undefined, USUAL_FILES[0] ?? "");
  if (!existsSync(file)) throw new Error(`There is no config file ${file}`);
  const yaml = createRequire(import.meta.url)("yaml") as typeof import("yaml");
  const lines = new yaml.LineCounter();
  // As text, a password such as 0123 or 1e3 stays as it was written.
  const options = { schema: "failsafe", customTags: ["null" as const], merge: true };
  const document = yaml.parseDocument(textOf(file), {
    ...options,
    lineCounter: lines,
    prettyErrors: false,
    logLevel: "error",
  });
  const faults = document.errors.map(({ pos, code }) => ({
    at: pos[0],
    what: code.toLowerCase().replaceAll("_", " "),
  }));
  // The library's own error would show it, and it may be a password that begins with a star.
  yaml.visit(document, {
    Alias(_, alias) {
      if (!alias.resolve(document)) {
        faults.push({ at: alias.range?.[0] ?? 0, what: "text that begins with * needs quotes" });
      }
    },
  });
  const [fault] = faults;
  if (!fault) return new ConfigNode(document.toJS(), file);
  const { line, col } = lines.linePos(fault.at);
  throw new Error(`${file}:${line}:${col}: this is not YAML (${fault.what})`);
}

/** The folder that has the app's manifest, or else its package.json. */
export function projectFolder(): string {
  const from = process.cwd();
  for (let folder = from; folder !== dirname(folder); folder = dirname(folder)) {
    if ([...USUAL_FILES, "package.json"].some((path) => existsSync(join(folder, path)))) {
      return folder;
    }
  }
  return from;
}

export function usualConfigIn(folder: string): string | undefined {
  return USUAL_FILES.map((path) => join(folder, path)).find(existsSync);
}

function textOf(file: string): string {
  const bytes = readFileSync(file);
  const mark = bytes.toString("hex", 0, 2);
  const encoding = mark === "fffe" ? "utf-16le" : mark === "feff" ? "utf-16be" : "utf-8";
  try {
    return new TextDecoder(encoding, { fatal: true }).decode(bytes);
  } catch {
    throw new Error(`${file} is not UTF-8: save it in that encoding`);
  }
}
