// The checksum in the mark of a generated test or stub. Marks are committed, so it must not change.
import { hash } from "node:crypto";

/** A comment, a string with any colon that makes it a key, or what a formatter may add or drop. */
const PIECE = /(\/\/.*)|(["'])((?:\\.|(?!\2)[^\\\n])*)\2(:?)|[\s;,()]/g;

export function checksumOfText(text: string): string {
  return hash("sha1", text, "hex").slice(0, 8);
}

/** The same however the code is formatted. */
export function checksumOfCode(code: string): string {
  const plain = code.replace(
    PIECE,
    (_, comment?: string, _quote?: string, inside?: string, colon?: string) => {
      if (inside === undefined) return comment?.trimEnd() ?? "";
      const text = inside.replace(/\\(["'])/g, "$1");
      return colon ? `${text}:` : `"${text}"`;
    },
  );
  return checksumOfText(plain);
}
