// The commands' options, for the command line and the config file alike.
import { SHARED_SETTINGS, type Table, type ValueOfKind } from "./setting.js";
import { DAO_SETTINGS, PBENTITY_SETTINGS } from "./table-settings.js";

/** The ways to run. A config cannot choose one, since it is the same config for all of them. */
export const MODES = {
  watch: { kind: "switch", help: "keep running, and generate after each save" },
  watchFile: {
    kind: "file",
    short: "w",
    help: "run only if this saved file is one that the output depends on",
  },
  check: { kind: "switch", help: "write nothing, and exit 1 if anything would change" },
} as const satisfies Table;

const CONTROLLERS_HELP = "where the controllers go (default: internal/controller)";

export const CTRL_SETTINGS = {
  srcFolder: { kind: "folder", short: "s", help: "where the definitions are (default: api)" },
  dstFolder: { kind: "folder", short: "d", help: CONTROLLERS_HELP },
  sdkPath: { kind: "folder", short: "k", help: "also write an HTTP SDK, to this folder" },
  sdkStdVersion: { kind: "switch", short: "v", help: "put /api/<version> before every path" },
  sdkNoV1: { kind: "switch", short: "n", help: "in the SDK, say client.user for client.userV1" },
  openapi: {
    kind: "file",
    help: "also write an OpenAPI 3.1 document, to this .json or .yaml file",
  },
  ...SHARED_SETTINGS,
  clear: { ...SHARED_SETTINGS.clear, short: "c" },
  merge: { ...SHARED_SETTINGS.merge, short: "m" },
  prefixes: { kind: "prefixes" },
  always200: { kind: "switch" },
  envelope: { kind: "envelope" },
  info: { kind: "info" },
  servers: { kind: "servers" },
  securitySchemes: { kind: "schemes" },
} as const satisfies Table;

export const PB_SETTINGS = {
  path: { kind: "folder", short: "p", help: "where the protos are (default: manifest/protobuf)" },
  api: { kind: "folder", short: "a", help: "where the *.pb.ts files go (default: api)" },
  ctrl: { kind: "folder", short: "c", help: CONTROLLERS_HELP },
  include: {
    kind: "folders",
    short: "I",
    help: "where else imports are looked for; repeat for more",
  },
  ...SHARED_SETTINGS,
} as const satisfies Table;

export const BREAKING_SETTINGS = {
  against: {
    kind: "text",
    help: "the git ref, or the folder, that has the API which clients know",
  },
  strict: { kind: "switch", help: "count warnings as breaking changes" },
  quiet: SHARED_SETTINGS.quiet,
  reporter: SHARED_SETTINGS.reporter,
  allow: { kind: "allowances" },
} as const satisfies Table;

const { srcFolder, dstFolder, sdkPath, sdkStdVersion, sdkNoV1, openapi, quiet, reporter } =
  CTRL_SETTINGS;

/** A rename generates too, so it takes what a project may be giving `gen ctrl` as flags. */
export const RENAME_FLAGS = {
  dryRun: { kind: "switch", help: "show the diff, and write nothing" },
  srcFolder,
  dstFolder,
  sdkPath,
  sdkStdVersion,
  sdkNoV1,
  openapi,
  templates: SHARED_SETTINGS.templates,
  quiet,
  reporter,
} as const satisfies Table;

/** By the command's key in the config. */
export const SETTINGS = {
  ctrl: CTRL_SETTINGS,
  pb: PB_SETTINGS,
  pbentity: PBENTITY_SETTINGS,
  dao: DAO_SETTINGS,
  breaking: BREAKING_SETTINGS,
} as const;

export type Command = keyof typeof SETTINGS;

type ValuesOf<Settings extends Table> = {
  readonly [Name in keyof Settings]?: ValueOfKind[Settings[Name]["kind"]];
};

export type SettingsOf<Name extends Command> = ValuesOf<(typeof SETTINGS)[Name]>;
export type SharedSettings = ValuesOf<typeof SHARED_SETTINGS>;
export type Modes = ValuesOf<typeof MODES>;
export type CtrlSettings = SettingsOf<"ctrl">;
export type PbSettings = SettingsOf<"pb">;
export type PbEntitySettings = SettingsOf<"pbentity">;
export type DaoSettings = SettingsOf<"dao">;
export type BreakingSettings = SettingsOf<"breaking">;
