// gf's way of writing flags, on commander.
import { type Command, InvalidArgumentError, Option } from "commander";
import { kebabCase } from "../model/names.js";
import { parseSwitch, type Setting } from "./settings.js";

export function addFlags(command: Command, settings: Readonly<Record<string, Setting>>): Command {
  for (const [name, { kind, short, help }] of Object.entries(settings)) {
    if (help === undefined) continue;
    const option = (flags: string): Option =>
      kind === "switch"
        ? new Option(`${flags} [bool]`, help).argParser(toSwitch).preset("true")
        : new Option(`${flags} <dir>`, help).argParser<unknown>(
            kind === "folders" ? toFolders : toFolder,
          );
    command.addOption(option(short ? `-${short}, --${name}` : `--${name}`));
    // commander gives both spellings the same attribute.
    if (kebabCase(name) !== name) command.addOption(option(`--${kebabCase(name)}`).hideHelp());
  }
  return command.combineFlagAndOptionalValue(false);
}

/**
 * gf takes `-c=true` and `-s=api`, which commander would read as a value that begins with `=`.
 * protoc takes `-Iprotos`, which commander would refuse.
 */
export function splitShortFlags(args: readonly string[]): string[] {
  return args.flatMap((arg) => /^(-[a-zA-Z](?==)|-I(?=.))=?(.*)$/s.exec(arg)?.slice(1) ?? arg);
}

function toSwitch(text: string): boolean {
  const value = parseSwitch(text);
  if (value === undefined) throw new InvalidArgumentError("It takes true or false, or nothing.");
  return value;
}

function toFolder(text: string): string {
  if (text.startsWith("-")) {
    throw new InvalidArgumentError("It takes a folder, and that is a flag.");
  }
  return text;
}

function toFolders(text: string, earlier: unknown): string[] {
  return [...((earlier as string[] | undefined) ?? []), toFolder(text)];
}
