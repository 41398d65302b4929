import { isUtf8 } from "node:buffer";
import type { Diagnostic } from "../model/diagnostic.js";

/** `unknown` is a legacy code page, or UTF-16 with no byte-order mark: its text is a guess. */
export type Encoding = "utf8" | "utf8-bom" | "utf16le" | "utf16be" | "unknown";

export interface TextFile {
  /** Without any byte-order mark. */
  readonly text: string;
  readonly encoding: Encoding;
  /** In bytes. */
  readonly size: number;
}

export const LARGEST_SOURCE = 10_000_000;

const BOM = "\uFEFF";

export function decodeText(bytes: Buffer): TextFile {
  return { size: bytes.length, ...decode(bytes) };
}

function decode(bytes: Buffer): Omit<TextFile, "size"> {
  const mark = bytes.length % 2 === 0 && bytes.length > 0 ? bytes.readUInt16BE() : 0;
  if (mark === 0xfffe) return { text: bytes.toString("utf16le", 2), encoding: "utf16le" };
  if (mark === 0xfeff) {
    return { text: Buffer.from(bytes).swap16().toString("utf16le", 2), encoding: "utf16be" };
  }
  const text = bytes.toString("utf8");
  if (!isUtf8(bytes) || bytes[0] === 0 || bytes[1] === 0) return { text, encoding: "unknown" };
  return text.startsWith(BOM)
    ? { text: text.slice(1), encoding: "utf8-bom" }
    : { text, encoding: "utf8" };
}

/** Of bytes that were taken for UTF-8, whether `decodeText` is sure to give the same. */
export function isPlainUtf8(text: string): boolean {
  return !text.startsWith(BOM) && !text.slice(0, 2).includes("\0") && !text.includes("\uFFFD");
}

export function encodeText({ text, encoding }: TextFile): Buffer | string {
  if (encoding === "utf16le") return Buffer.from(BOM + text, "utf16le");
  if (encoding === "utf16be") return Buffer.from(BOM + text, "utf16le").swap16();
  return encoding === "utf8-bom" ? BOM + text : text;
}

export function badEncoding(path: string, { text }: TextFile): Diagnostic {
  const start = text.indexOf("\uFFFD");
  return {
    code: "bad-encoding",
    message: "this file is not UTF-8, nor UTF-16 with a byte-order mark",
    at: start < 0 || text.includes("\0") ? path : { file: path, start, end: start + 1 },
    help: "save it as UTF-8",
  };
}
