// Gives each statement its comments, as protoc does. protobufjs keeps only one of a field's two.
import { LINE_END, type Located } from "../../model/diagnostic.js";
import type { Statement } from "./statements.js";
import type { Token, Tokens } from "./tokens.js";

/** A line of a comment, without the comment's marks. */
export type Line = Located<string>;

export class Comments {
  readonly #source: string;
  readonly #all: readonly Token[];
  /** By the token that they are above, or after. */
  readonly #above = new Map<Token, Token[]>();
  readonly #after = new Map<Token, Token[]>();

  constructor(source: string, { tokens, comments }: Tokens) {
    this.#source = source;
    this.#all = comments;
    let at = 0;
    for (const [index, next] of tokens.entries()) {
      const start = at;
      while ((comments[at]?.start ?? Infinity) < next.start) at++;
      if (at > start) this.#share(comments.slice(start, at), tokens[index - 1], next);
    }
    this.#share(comments.slice(at), tokens.at(-1), undefined);
  }

  /** The comment above the statement and the one after it. Either may have no lines. */
  of({ head: [first], stop }: Statement): [above: Line[], after: Line[]] {
    const above = (first && this.#above.get(first)) ?? [];
    return [above.flatMap(linesOf), (this.#after.get(stop) ?? []).flatMap(linesOf)];
  }

  everyLine(): Line[] {
    return this.#all.flatMap(linesOf);
  }

  /** Shares out the comments that stand between two tokens. */
  #share(comments: Token[], previous: Token | undefined, next: Token | undefined): void {
    const [first] = comments;
    if (!first) return;
    const lineEndsBefore = (index: number): number =>
      this.#lineEnds(comments[index - 1] ?? previous, comments[index] ?? next);

    let after = 0;
    if (previous && lineEndsBefore(0) === 0) {
      // A comment beside a field goes on in the lines that are aligned with it.
      const goesOn = (comment: Token): boolean =>
        lineEndsBefore(after) === 0 ||
        (lineEndsBefore(after) === 1 && this.#column(comment) === this.#column(first));
      for (const comment of comments) if (goesOn(comment) && comment === comments[after]) after++;
    }
    let above = comments.length;
    if (next && next.text !== "}") while (above > after && lineEndsBefore(above) <= 1) above--;
    // What is right below a statement, and apart from the next, is after it too.
    if (previous && after === 0) while (after < above && lineEndsBefore(after) <= 1) after++;

    if (previous) this.#after.set(previous, comments.slice(0, after));
    if (next) this.#above.set(next, comments.slice(above));
  }

  #lineEnds(from: Token | undefined, to: Token | undefined): number {
    return this.#source.slice(from?.end ?? 0, to?.start).split(LINE_END).length - 1;
  }

  #column({ start }: Token): number {
    let column = 0;
    while (column < start && !LINE_END.test(this.#source.charAt(start - column - 1))) column++;
    return column;
  }
}

function linesOf({ file, text, start }: Token): Line[] {
  const isBlock = text.startsWith("/*");
  let lineStart = start;
  return (isBlock ? text.replace(/\*+\/$/, "") : text).split(LINE_END).map((line, index) => {
    const marks = index > 0 ? /^\s*(?:\*+ ?)?/ : isBlock ? /^\/\** ?/ : /^\/+ ?/;
    const skipped = marks.exec(line)?.[0].length ?? 0;
    const value = line.slice(skipped).trimEnd();
    const position = { file, start: lineStart + skipped, end: lineStart + skipped + value.length };
    lineStart += line.length + 1;
    return { value, position };
  });
}
