// Reads a multipart form into memory, within the limits.
import { File } from "node:buffer";
import { Busboy, type BusboyInstance } from "@fastify/busboy";
import { ApiError, Code } from "../errors.js";
import { findByName } from "../names.js";
import { quote } from "../rules/message.js";
import type { Endpoint } from "../wire/endpoint.js";
import { ChunkJoiner } from "./chunks.js";
import { headerOf, type HttpRequest } from "./exchange.js";
import { cutShort, type Limits, overLimit, tooLarge } from "./limits.js";
import { type Entry, MAX_PAIRS, tooManyKeys } from "./query.js";

/** A part is a file only if a field of files has its name. Any other is text, whatever it says. */
export function readParts(
  request: HttpRequest,
  { files, parameters }: Endpoint,
  limits: Limits,
): Promise<Entry[]> {
  const { bodyLimit, fileSizeLimit, fileCountLimit } = limits;
  const total = bodyLimit + (files.size > 0 ? fileSizeLimit * fileCountLimit || 0 : 0);
  const overTotal = (): ApiError =>
    total === bodyLimit
      ? tooLarge(total)
      : overLimit(
          `The request is larger than ${fileCountLimit} files of ${fileSizeLimit} bytes and its other fields may be`,
        );
  if (Number(headerOf(request, "content-length")) > total) throw overTotal();
  // As in GoFrame, several may come as `name[]` or `name[0]`.
  const fileFieldFor = (key = ""): string | undefined => {
    const bare = parameters.has(key) ? key : key.replace(/\[\d*\]$/, "");
    const name = findByName([...parameters.keys()], bare, (one) => [one]);
    return name !== undefined && files.has(name) ? name : undefined;
  };
  const parser = parserFor(request, limits, (key) => fileFieldFor(key) !== undefined);

  return new Promise((resolve, reject) => {
    const body = request.body();
    const parts: (() => Entry[])[] = [];
    const used = { bytes: 0, text: 0 };
    // The parser keeps a piece for each chunk that it is given.
    const joiner = new ChunkJoiner((block) => parser.write(block));
    const feed = (chunk: Buffer): void => {
      if ((used.bytes += chunk.length) > total) refuse(overTotal());
      else joiner.add(chunk);
    };
    const finish = (): void => {
      joiner.flush();
      parser.end();
    };
    // The rest is read and dropped, so that the caller gets to see the refusal.
    const refuse = (error: ApiError): void => {
      body.off("data", feed).off("end", finish).resume();
      parts.length = 0;
      reject(error);
    };

    parser.on("field", (key: string | undefined, text, _, isCut) => {
      used.text += Buffer.byteLength(text);
      if (isCut || used.text > bodyLimit) refuse(tooLarge(bodyLimit));
      else if (key !== undefined) parts.push(() => [[key, text]]);
    });
    parser.on("file", (key, stream, given: string | undefined, _, type) => {
      // Browsers spell a quote so.
      const name = given?.replaceAll("%22", '"') ?? "";
      const chunks: Buffer[] = [];
      stream.on("data", (chunk: Buffer) => chunks.push(chunk));
      stream.on("error", () => refuse(malformed()));
      stream.on("limit", () =>
        refuse(overLimit(`The file "${quote(name)}" is larger than ${fileSizeLimit} bytes`)),
      );
      // With no name and no bytes, it is how a browser sends an input where no file was chosen.
      parts.push(() =>
        name === "" && chunks.length === 0
          ? []
          : [[fileFieldFor(key) ?? key, new File(chunks.splice(0), name, { type })]],
      );
    });
    parser.on("filesLimit", () =>
      refuse(overLimit(`The request has more than ${fileCountLimit} files`)),
    );
    parser.on("partsLimit", () => refuse(tooManyKeys()));
    parser.on("error", () => refuse(malformed()));
    parser.on("finish", () => resolve(parts.flatMap((part) => part())));

    if (body.destroyed) return reject(cutShort());
    body.on("error", () => refuse(cutShort()));
    body.on("data", feed).on("end", finish);
  });
}

function parserFor(
  request: HttpRequest,
  limits: Limits,
  holdsFiles: (key: string | undefined) => boolean,
): BusboyInstance {
  try {
    return new Busboy({
      headers: { "content-type": headerOf(request, "content-type") ?? "" },
      isPartAFile: (key, type, name) =>
        (name !== undefined || type !== "text/plain") && holdsFiles(key),
      limits: {
        fieldSize: limits.bodyLimit,
        fileSize: limits.fileSizeLimit,
        files: Math.floor(limits.fileCountLimit),
        parts: MAX_PAIRS,
      },
    });
  } catch {
    throw malformed("its Content-Type has no boundary");
  }
}

function malformed(cause = "it ends before its last boundary"): ApiError {
  return new ApiError(Code.InvalidParameter, `Parse multipart form failed: ${cause}`);
}
