/** One run of `gen ctrl`. Paths are absolute. */
export interface CtrlOptions {
  readonly root: string;
  readonly srcFolder: string;
  readonly dstFolder: string;
  readonly sdkPath: string | undefined;
  readonly templates: string | undefined;
  readonly sdkStdVersion: boolean;
  readonly sdkNoV1: boolean;
  readonly clear: boolean;
  readonly merge: boolean;
  /** The names of the app's custom rules. */
  readonly rules: readonly string[];
  /** By module. `{version}` in a prefix stands for the version. */
  readonly prefixes: ReadonlyMap<string, string>;
}
