// Formats code as the project's Prettier would. oxfmt prints the same many times faster, so
// Prettier itself prints only where oxfmt might differ.

import type { Options } from "prettier";
import { messageOf, Refusal } from "../model/diagnostic.js";
import type { Disk } from "../read/disk.js";
import { DEFAULT_WIDTH, OxfmtBatches } from "./oxfmt-batches.js";
import { styleOf } from "./style.js";
import { withUnionsJoined } from "./unions.js";

/** oxfmt has these options, with the same meaning. */
const SHARED =
  "arrowParens bracketSpacing endOfLine objectWrap printWidth quoteProps semi singleQuote tabWidth trailingComma useTabs".split(
    " ",
  );

/** These have no effect on what gfgen writes, or would stop it from being formatted at all. */
const UNUSED = (
  "$schema bracketSameLine checkIgnorePragma embeddedLanguageFormatting htmlWhitespaceSensitivity insertPragma " +
  "jsxBracketSameLine jsxSingleQuote parser proseWrap requirePragma singleAttributePerLine vueIndentScriptAndStyle"
).split(" ");

const OXFMT_WIDEST = 320;

export class Formatter {
  readonly #root: string;
  readonly #disk: Disk;
  readonly #oxfmt = new OxfmtBatches();

  constructor(root: string, disk: Disk) {
    this.#root = root;
    this.#disk = disk;
  }

  /** Rejects with Prettier's own error for code that does not parse. */
  async format(path: string, code: string, printer?: "prettier"): Promise<string> {
    const options = await this.optionsFor(path);
    if (printer !== "prettier" && suitsOxfmt(options)) {
      const formatted = await this.#oxfmt.format(code, options);
      const joined = formatted && withUnionsJoined(formatted, options.printWidth ?? DEFAULT_WIDTH);
      if (joined) return joined;
    }
    const prettier = await import("prettier");
    try {
      return await prettier.format(code, { ...options, filepath: path, parser: "typescript" });
    } catch (error) {
      throw error instanceof SyntaxError ? error : badConfig(error);
    }
  }

  /** A file that the project ignores still has to be readable, and gets the defaults. */
  async optionsFor(path: string): Promise<Options> {
    try {
      const options = Object.entries((await styleOf(path, this.#root, this.#disk)) ?? {});
      const isUsed = ([key, value]: [string, unknown]): boolean =>
        !UNUSED.includes(key) && (key !== "endOfLine" || value === "crlf");
      return Object.fromEntries(options.filter(isUsed));
    } catch (error) {
      throw error instanceof Refusal ? error : badConfig(error);
    }
  }
}

function suitsOxfmt(options: Options): boolean {
  return (
    Object.keys(options).every((key) => SHARED.includes(key)) &&
    (options.printWidth ?? 0) <= OXFMT_WIDEST
  );
}

function badConfig(error: unknown): Refusal {
  const message = `the project's Prettier settings cannot be used: ${messageOf(error).trim()}`;
  return new Refusal({
    code: "bad-config",
    message,
    help: "mend them, so that `npx prettier --check .` runs",
  });
}
