// From a draft to the text that goes on disk.
import { stripVTControlCharacters } from "node:util";
import { Refusal } from "../model/diagnostic.js";
import { headerFor } from "../model/header.js";
import type { Addition, Draft } from "../model/output.js";
import { withChecksums } from "../model/stub-marks.js";
import type { Disk } from "../read/disk.js";
import { Formatter } from "./formatter.js";
import { lineEndOf, withLineEnds } from "../model/line-ends.js";

// Enough to keep oxfmt's threads busy. Each file in flight holds native memory of its own.
const PARTS_AT_ONCE = 4;
const FILES_AT_ONCE = 64;

/** The results are in the order of the items. */
export async function inParallel<Item, Result>(
  items: readonly Item[],
  work: (item: Item) => Promise<Result>,
  atOnce: number = PARTS_AT_ONCE,
): Promise<Result[]> {
  const results: Result[] = [];
  const queue = items.entries();
  const worker = async (): Promise<void> => {
    for (const [index, item] of queue) results[index] = await work(item);
  };
  // All of them stop before the first failure is told, so that none outlives the run.
  const outcomes = await Promise.allSettled(
    Array.from({ length: Math.min(atOnce, items.length) }, worker),
  );
  for (const outcome of outcomes) if (outcome.status === "rejected") throw outcome.reason;
  return results;
}

/** Each draft's text, by path. */
export async function finishAll(
  drafts: readonly Draft[],
  root: string,
  disk: Disk,
): Promise<Map<string, string>> {
  const formatter = new Formatter(root, disk);
  return new Map(
    await inParallel(
      drafts,
      async (draft) => [draft.path, await finish(draft, formatter)] as const,
      FILES_AT_ONCE,
    ),
  );
}

async function finish(draft: Draft, formatter: Formatter): Promise<string> {
  const code = await format(draft, draft.code, formatter);
  if (draft.kind === "generated") {
    // The header goes on last, where no import sorter can move it.
    return withLineEnds(`${headerFor(draft.origin)}\n`, lineEndOf(code)) + code;
  }
  const text =
    draft.kind === "user"
      ? code
      : add(draft, draft.imports && (await format(draft, draft.imports, formatter)), code);
  return draft.template ? withChecksums(text) : text;
}

async function format(
  { path, template }: Draft,
  code: string,
  formatter: Formatter,
): Promise<string> {
  try {
    return await formatter.format(path, code, template ? "prettier" : undefined);
  } catch (error) {
    if (!template || !(error instanceof SyntaxError)) throw error;
    const [problem, ...excerpt] = stripVTControlCharacters(error.message).split("\n");
    const message = `what this template writes is not TypeScript: ${problem}`;
    throw new Refusal({
      code: "bad-template",
      message,
      at: template,
      help: ["mend the template; it wrote", ...excerpt].join("\n"),
    });
  }
}

/** Only ever inserts whole lines: imports below the file's own, and stubs at its end. */
function add({ existing, importsAt }: Addition, imports: string, stubs: string): string {
  const lineEnd = lineEndOf(existing);
  const ended = (text: string): string =>
    text === "" || text.endsWith("\n") ? text : text + lineEnd;
  const gap = imports && importsAt === 0 && existing !== "" ? "\n" : "";
  const above =
    ended(existing.slice(0, importsAt)) +
    withLineEnds(imports + gap, lineEnd) +
    ended(existing.slice(importsAt));
  return above + withLineEnds(/\n\r?\n$/.test(above) ? stubs : `\n${stubs}`, lineEnd);
}
