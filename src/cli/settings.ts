// The options of `gen ctrl`, for the command line and the config file alike.

export interface Setting {
  readonly kind: "folder" | "switch" | "rules" | "prefixes";
  readonly short?: string;
  /** Undefined for a setting that only the config file has. */
  readonly help?: string;
}

export const CTRL_SETTINGS = {
  srcFolder: { kind: "folder", short: "s", help: "where the definitions are (default: api)" },
  dstFolder: {
    kind: "folder",
    short: "d",
    help: "where the controllers go (default: internal/controller)",
  },
  sdkPath: { kind: "folder", short: "k", help: "also write an HTTP SDK, to this folder" },
  sdkStdVersion: { kind: "switch", short: "v", help: "put /api/<version> before every path" },
  sdkNoV1: { kind: "switch", short: "n", help: "in the SDK, say client.user for client.userV1" },
  clear: { kind: "switch", short: "c", help: "remove untouched stubs whose operation is gone" },
  merge: { kind: "switch", short: "m", help: "put new stubs in one file per definition file" },
  templates: { kind: "folder", help: "a folder of .hbs files that replace the built-in ones" },
  strict: { kind: "switch", help: "treat warnings as errors" },
  quiet: { kind: "switch", help: "print nothing but warnings and errors" },
  rules: { kind: "rules" },
  prefixes: { kind: "prefixes" },
} as const satisfies Record<string, Setting>;

export interface ValueOfKind {
  folder: string;
  switch: boolean;
  rules: readonly string[];
  prefixes: ReadonlyMap<string, string>;
}

export type CtrlSettings = {
  readonly [Name in keyof typeof CTRL_SETTINGS]?: ValueOfKind[(typeof CTRL_SETTINGS)[Name]["kind"]];
};

/** Undefined for a word that is neither. */
export function parseSwitch(text: string): boolean | undefined {
  if (/^(?:true|1|yes|on)$/i.test(text)) return true;
  return /^(?:false|0|no|off)$/i.test(text) ? false : undefined;
}
