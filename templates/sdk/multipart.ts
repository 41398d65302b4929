// A request with files. It is not a `FormData`, which would change every line end in a string.
import type { Endpoint } from "../../src/runtime/wire/endpoint.js";
import { type Dictionary, isBlob } from "../../src/runtime/wire/objects.js";
import { textOf } from "./as-text.js";

/** The files are not read until it is sent. */
export function multipartOf(body: Dictionary, { schema, parameters, rest }: Endpoint): Blob {
  const boundary = `gfgen${[0, 1, 2].map(() => Math.random().toString(36).slice(2)).join("")}`;
  const part = (name: string, more: string, content: string | Blob): (string | Blob)[] => [
    `--${boundary}\r\nContent-Disposition: form-data; name=${quoted(name)}${more}\r\n\r\n`,
    content,
    "\r\n",
  ];
  const filePart = (name: string, file: Blob & { name?: string }): (string | Blob)[] => {
    const type = file.type || "application/octet-stream";
    return part(name, `; filename=${quoted(file.name || "blob")}\r\nContent-Type: ${type}`, file);
  };

  const parts = Object.entries(body).flatMap(([name, value]) => {
    const files = [value].flat().filter(isBlob);
    if (files.length > 0) return files.flatMap((file) => filePart(name, file));
    const node = (parameters.get(name) ?? rest)?.node;
    return node ? part(name, "", textOf(node, value, "body", `${schema.name}Req.${name}`)) : [];
  });
  return new Blob([...parts, `--${boundary}--\r\n`], {
    type: `multipart/form-data; boundary=${boundary}`,
  });
}

/** A header has no way to hold a line end, so those are spelled as browsers spell them. */
function quoted(text: string): string {
  return `"${text.replace(/["\\]/g, "\\$&").replace(/[\r\n]/g, encodeURIComponent)}"`;
}
