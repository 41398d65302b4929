// From a draft to the text that goes on disk.
import { stripVTControlCharacters } from "node:util";
import { Refusal } from "../model/diagnostic.js";
import { headerFor } from "../model/header.js";
import type { Addition, Draft } from "../model/output.js";
import type { Formatter } from "./formatter.js";
import { lineEndOf, withLineEnds } from "./line-ends.js";

/** Enough to keep oxfmt's threads busy. Each file in flight holds native memory of its own. */
const FILES_AT_ONCE = 32;

/** Each draft's text, by path. */
export async function finishAll(
  drafts: readonly Draft[],
  formatter: Formatter,
): Promise<Map<string, string>> {
  const texts = new Map(drafts.map(({ path }) => [path, ""]));
  const queue = drafts.values();
  const work = async (): Promise<void> => {
    for (const draft of queue) texts.set(draft.path, await finish(draft, formatter));
  };
  await Promise.all(Array.from({ length: FILES_AT_ONCE }, work));
  return texts;
}

async function finish(draft: Draft, formatter: Formatter): Promise<string> {
  const code = await format(draft, draft.code, formatter);
  if (draft.kind === "user") return code;
  if (draft.kind === "addition") {
    return add(draft, draft.imports && (await format(draft, draft.imports, formatter)), code);
  }
  // The header goes on last, where no import sorter can move it.
  return withLineEnds(`${headerFor(draft.origin)}\n`, lineEndOf(code)) + code;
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
