export type LineEnd = "\n" | "\r\n";

/** That of the first line. */
export function lineEndOf(text: string): LineEnd {
  return text[text.indexOf("\n") - 1] === "\r" ? "\r\n" : "\n";
}

export function withLineEnds(text: string, lineEnd: LineEnd): string {
  if (lineEnd === "\n" && !text.includes("\r")) return text;
  return text.replace(/\r?\n/g, lineEnd);
}
