// Formats code as the project's Prettier would. oxfmt prints the same many times faster, so
// Prettier itself prints only where oxfmt might differ.
import { existsSync } from "node:fs";
import { join } from "node:path";
import { format as oxfmt, type FormatConfig } from "oxfmt";
import * as prettier from "prettier";
import { messageOf, Refusal } from "../model/diagnostic.js";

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
  readonly #ignorePath: string | undefined;

  constructor(root: string) {
    const ignorePath = join(root, ".prettierignore");
    this.#ignorePath = existsSync(ignorePath) ? ignorePath : undefined;
  }

  /** Rejects with Prettier's own error for code that does not parse. */
  async format(path: string, code: string, printer?: "prettier"): Promise<string> {
    const options = await this.#optionsFor(path);
    if (printer !== "prettier" && suitsOxfmt(options)) {
      const printWidth = options.printWidth ?? 80;
      const result = await oxfmt(path, code, { ...(options as FormatConfig), printWidth });
      if (result.errors.length === 0 && !hasDisputedUnion(result.code, printWidth)) {
        return result.code;
      }
    }
    try {
      return await prettier.format(code, { ...options, filepath: path, parser: "typescript" });
    } catch (error) {
      throw error instanceof SyntaxError ? error : badConfig(error);
    }
  }

  /** A file that the project ignores still has to be readable, and gets the defaults. */
  async #optionsFor(path: string): Promise<prettier.Options> {
    try {
      const ignorePath = this.#ignorePath;
      if (
        ignorePath &&
        (await prettier.getFileInfo(path, { ignorePath, resolveConfig: false })).ignored
      ) {
        return {};
      }
      const options = Object.entries(
        (await prettier.resolveConfig(path, { editorconfig: true })) ?? {},
      );
      const isUsed = ([key, value]: [string, unknown]): boolean =>
        !UNUSED.includes(key) && (key !== "endOfLine" || value === "crlf");
      return Object.fromEntries(options.filter(isUsed));
    } catch (error) {
      throw badConfig(error);
    }
  }
}

function suitsOxfmt(options: prettier.Options): boolean {
  return (
    Object.keys(options).every((key) => SHARED.includes(key)) &&
    (options.printWidth ?? 0) <= OXFMT_WIDEST
  );
}

/**
 * Where a union would fit on a line of its own, Prettier puts it there and oxfmt a member a line.
 */
function hasDisputedUnion(formatted: string, printWidth: number): boolean {
  const unions = formatted.match(/(?:^[ \t]*\| .*[^{[(<\s]\r?\n){2,}/gm) ?? [];
  return unions.some(
    (union) => union.replace(/\r?\n[ \t]*/g, " ").length - "|  ".length <= printWidth,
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
