// A call to oxfmt costs more than formatting a small file does, so files that are asked for together
// go as one text, with a comment between them.
import { setImmediate } from "node:timers/promises";
import { format, type FormatConfig } from "oxfmt";
import type { Options } from "prettier";

export const DEFAULT_WIDTH = 80;

/** If a user's text has this in it, the pieces do not add up, and Prettier prints them. */
const SEAM = "// gfgen: the next file";
/** In characters. A batch is closed once it has this many, so that several threads have work. */
const FULL = 30_000;

interface Batch {
  readonly codes: string[];
  size: number;
  readonly result: Promise<readonly string[] | undefined>;
}

export class OxfmtBatches {
  /** By their options. */
  readonly #open = new Map<string, Batch>();

  /** Undefined if oxfmt could not parse it, or one of those that went with it. */
  async format(code: string, options: Options): Promise<string | undefined> {
    const key = JSON.stringify(options);
    let batch = this.#open.get(key);
    if (!batch || batch.size >= FULL) {
      const codes: string[] = [];
      const result = setImmediate().then(() => {
        if (this.#open.get(key)?.codes === codes) this.#open.delete(key);
        return formatTogether(codes, options);
      });
      this.#open.set(key, (batch = { codes, size: 0, result }));
    }
    const index = batch.codes.push(code) - 1;
    batch.size += code.length;
    return (await batch.result)?.[index];
  }
}

async function formatTogether(
  codes: readonly string[],
  options: Options,
): Promise<string[] | undefined> {
  const config = { printWidth: DEFAULT_WIDTH, ...(options as FormatConfig) };
  const { code, errors } = await format("batch.ts", codes.join(`\n\n${SEAM}\n\n`), config);
  const pieces = code.split(SEAM);
  if (errors.length > 0 || pieces.length !== codes.length) return undefined;
  const lineEnd = options.endOfLine === "crlf" ? "\r\n" : "\n";
  return pieces.map((piece) => piece.trim() + lineEnd);
}
