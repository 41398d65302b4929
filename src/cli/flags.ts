// gf's way of writing flags, on commander.
import { type Command, InvalidArgumentError, Option } from "commander";
import { kebabCase } from "../model/names.js";
import type { Mapping } from "../model/table-options.js";
import { parseSwitch } from "../runtime/switch.js";
import { mappingsInFlag } from "./mappings.js";
import { parseNames, REPORTERS, type Setting } from "./setting.js";

export function addFlags(command: Command, settings: Readonly<Record<string, Setting>>): Command {
  for (const [name, { kind, short, help }] of Object.entries(settings)) {
    if (help === undefined) continue;
    const option = (flags: string): Option =>
      kind === "switch"
        ? new Option(`${flags} [bool]`, help).argParser(toSwitch).preset("true")
        : optionWithValue(flags, kind, help);
    command.addOption(option(short ? `-${short}, --${name}` : `--${name}`));
    // commander gives both spellings the same attribute.
    if (kebabCase(name) !== name) command.addOption(option(`--${kebabCase(name)}`).hideHelp());
  }
  return command.combineFlagAndOptionalValue(false);
}

function optionWithValue(flags: string, kind: Setting["kind"], help: string): Option {
  if (kind === "reporter") return new Option(`${flags} <name>`, help).choices(REPORTERS);
  if (kind === "text" || kind === "case") return new Option(`${flags} <${kind}>`, help);
  if (kind === "names") return new Option(`${flags} <list>`, help).argParser(toNames);
  if (kind === "mappings") return new Option(`${flags} <mapping>`, help).argParser(toMappings);
  if (kind === "file") return new Option(`${flags} <file>`, help).argParser(toPath("file"));
  return new Option(`${flags} <dir>`, help).argParser<unknown>(
    kind === "folders" ? toFolders : toPath("folder"),
  );
}

/** gf's, which commander would read as two flags. */
const TWO_LETTERS: Readonly<Record<string, string>> = {
  rf: "--removeFieldPrefix",
  fm: "--fieldMapping",
  sp: "--shardingPattern",
  fc: "--fileNameCase",
};

/**
 * gf takes `-c=true` and `-s=api`, which commander would read as a value that begins with `=`.
 * protoc takes `-Iprotos`, which commander would refuse.
 */
export function splitShortFlags(args: readonly string[]): string[] {
  return args
    .flatMap((arg) => {
      const [, short = "", value] = /^-([a-z]{2})(?:=(.*))?$/s.exec(arg) ?? [];
      const long = TWO_LETTERS[short];
      return long ? [long, value ?? []].flat() : [arg];
    })
    .flatMap((arg) => /^(-[a-zA-Z](?==)|-I(?=.))=?(.*)$/s.exec(arg)?.slice(1) ?? arg);
}

function toSwitch(text: string): boolean {
  const value = parseSwitch(text);
  if (value === undefined) throw new InvalidArgumentError("It takes true or false, or nothing.");
  return value;
}

function toPath(noun: string): (text: string) => string {
  return (text) => {
    if (text.startsWith("-")) {
      throw new InvalidArgumentError(`It takes a ${noun}, and that is a flag.`);
    }
    return text;
  };
}

function toFolders(text: string, earlier: unknown): string[] {
  return [...((earlier as string[] | undefined) ?? []), toPath("folder")(text)];
}

function toNames(text: string, earlier: string[] = []): string[] {
  return [...earlier, ...parseNames(text)];
}

function toMappings(text: string, earlier: Mapping[] = []): Mapping[] {
  const mappings = mappingsInFlag(text).map((mapping) => {
    if (!("message" in mapping)) return mapping;
    throw new InvalidArgumentError(
      `${mapping.message.replace(/^./, (first) => first.toUpperCase())}.`,
    );
  });
  return [...earlier, ...mappings];
}
