// What a command's option is, and those that the commands share.
import type { Allowances } from "../model/finding.js";
import type { Defaults, JsonObject } from "../model/options.js";
import type { Mapping } from "../model/table-options.js";
import type { EnvelopeSchema } from "../runtime/wire/table.js";

export interface Setting {
  readonly kind: keyof ValueOfKind;
  readonly short?: string;
  /** Undefined for a setting that only the config file has. */
  readonly help?: string;
}

export interface ValueOfKind {
  folder: string;
  folders: readonly string[];
  switch: boolean;
  file: string;
  reporter: string;
  rules: readonly string[];
  defaults: Defaults;
  prefixes: ReadonlyMap<string, string>;
  envelope: EnvelopeSchema;
  info: JsonObject;
  servers: readonly JsonObject[];
  schemes: JsonObject;
  text: string;
  case: string;
  names: readonly string[];
  mappings: readonly Mapping[];
  allowances: Allowances;
}

export type Table = Readonly<Record<string, Setting>>;

export const SHARED_SETTINGS = {
  clear: { kind: "switch", help: "remove untouched stubs that nothing asks for any more" },
  merge: { kind: "switch", help: "put new stubs in one file per source file" },
  tests: { kind: "switch", help: "write a vitest file beside each handler that has none" },
  templates: { kind: "folder", help: "a folder of .hbs files that replace the built-in ones" },
  strict: { kind: "switch", help: "treat warnings as errors" },
  quiet: { kind: "switch", help: "print nothing but warnings and errors" },
  reporter: { kind: "reporter", help: "how to print the outcome: text, json or github" },
  rules: { kind: "rules" },
  defaults: { kind: "defaults" },
} as const satisfies Table;

export const REPORTERS: readonly string[] = ["text", "json", "github"];

/** As GoFrame takes a list: with commas between. */
export function parseNames(text: string): string[] {
  return text
    .split(",")
    .map((name) => name.trim())
    .filter(Boolean);
}
