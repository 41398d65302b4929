// The tests that `--tests` writes. Each names its operation, and has a mark that shows whether it was changed.
import { checksumOfCode } from "./checksum.js";
import { lineEndOf } from "./line-ends.js";

export const TEST_SUFFIX = ".test.ts";

export interface HandlerTest {
  readonly path: string;
  readonly text: string;
}

const MARK = /^\/\/ This test is yours\. --clear .*\((\w+)\)\.\r?\n/;
const SUBJECT = /\b(operationIn|rpcIn)\b[^()]*\(\s*[^,()]+,\s*(["'])((?:(?!\2).)+)\2/g;

/** The ids that it calls, each with where it is written. */
export function subjectsOf(
  { text }: HandlerTest,
  noun: "operation" | "rpc",
): { id: string; start: number; end: number }[] {
  return [...text.matchAll(SUBJECT)]
    .filter(([, caller]) => caller === `${noun}In`)
    .map(({ 0: whole, 3: id = "", index }) => ({
      id,
      start: index + whole.length - id.length - 1,
      end: index + whole.length - 1,
    }));
}

/** In place of any mark that it has. */
export function marked(text: string): string {
  const code = text.replace(MARK, "");
  return `// This test is yours. --clear takes it only while it is unchanged (${checksumOfCode(code)}).${lineEndOf(code)}${code}`;
}

/** However it has been formatted since. */
export function isUnchanged(text: string): boolean {
  return MARK.exec(text)?.[1] === checksumOfCode(text.replace(MARK, ""));
}

export function isSameTest(one: string, other: string): boolean {
  return checksumOfCode(one.replace(MARK, "")) === checksumOfCode(other.replace(MARK, ""));
}
