// The OpenAPI document, and a page that shows it with nothing from any other host.
import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import type { Logger } from "../context.js";
import { findPeer } from "../peer.js";
import { isDictionary } from "../wire/objects.js";
import { splitPath } from "../wire/pattern.js";
import { JSON_TYPE } from "./envelope.js";

export interface DocsOptions {
  /** What `gen ctrl --openapi` wrote: the file's path, from the current folder, or its content. */
  openapi?: string | URL | object | undefined;
  /** Where it is served. `/api.json` by default. */
  openapiPath?: string | undefined;
  /** Where the page is, or false for none. `/swagger` by default. */
  swaggerPath?: string | false | undefined;
}

export interface Page {
  readonly path: string;
  /** `base` is the path before the routes, and `path` the one that was asked for, after that. */
  render(base: string, path: string): { status?: number; type: string; body: string | Uint8Array };
}

const UI = "swagger-ui-dist";
const NO_UI = `The Swagger page needs a package that is not installed: run \`npm install ${UI}\``;

export function pagesFor(options: DocsOptions, logger: Logger): Page[] {
  const { openapi, openapiPath = "/api.json", swaggerPath = "/swagger" } = options;
  if (openapi === undefined) return [];
  const document = load(openapi);
  const text = JSON.stringify(document);
  const json: Page = {
    path: openapiPath,
    render: (base) => ({
      type: JSON_TYPE,
      body:
        base && !("servers" in document)
          ? JSON.stringify({ ...document, servers: [{ url: base }] })
          : text,
    }),
  };
  return swaggerPath === false ? [json] : [json, ...swaggerPages(swaggerPath, openapiPath, logger)];
}

function load(openapi: string | URL | object): object {
  const document = typeof openapi === "string" || openapi instanceof URL ? parse(openapi) : openapi;
  if (isDictionary(document) && "openapi" in document) return document;
  throw new TypeError(
    "The openapi option takes the document that `gen ctrl --openapi` writes, or its path",
  );
}

function parse(file: string | URL): unknown {
  try {
    const text = readFileSync(file, "utf8").replace(/^\uFEFF/, "");
    if (!/\.ya?ml$/i.test(String(file))) return JSON.parse(text);
    return (createRequire(import.meta.url)("yaml") as typeof import("yaml")).parse(text);
  } catch (cause) {
    throw new Error(
      `The OpenAPI document ${String(file)} cannot be read: write it with \`gen ctrl --openapi\``,
      { cause },
    );
  }
}

function swaggerPages(path: string, openapiPath: string, logger: Logger): Page[] {
  const [script, style] = ["swagger-ui-bundle.js", "swagger-ui.css"].map((name) =>
    findPeer(`${UI}/${name}`),
  );
  if (!script || !style) {
    logger.warn(NO_UI);
    return [
      { path, render: () => ({ status: 501, type: "text/plain; charset=utf-8", body: NO_UI }) },
    ];
  }
  const asset = (name: string, type: string, text: () => string | Uint8Array): Page => {
    let body: string | Uint8Array | undefined;
    return {
      path: `${path}/${name}`,
      render: () => ({ type: `${type}; charset=utf-8`, body: (body ??= text()) }),
    };
  };
  return [
    {
      path,
      render: (_, asked) => ({
        type: "text/html; charset=utf-8",
        body: html(asked, path, openapiPath),
      }),
    },
    asset("ui.js", "text/javascript", () => readFileSync(script)),
    asset("ui.css", "text/css", () => readFileSync(style)),
    asset("start.js", "text/javascript", () => START),
  ];
}

/** A file of its own, since an app's Content-Security-Policy may forbid inline scripts. */
const START = `const ui = document.getElementById("ui");
SwaggerUIBundle({ domNode: ui, url: ui.dataset.url, validatorUrl: null, deepLinking: true, tryItOutEnabled: true });
`;

/** Its links are relative, so that it works behind a proxy that takes a prefix off. */
function html(asked: string, swaggerPath: string, openapiPath: string): string {
  const up = "../".repeat(Math.max(0, asked.split("/").length - 2)) || "./";
  const link = (path: string): string => up + splitPath(path).map(encodeURIComponent).join("/");
  return `<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>API</title>
<link rel="icon" href="data:,">
<link rel="stylesheet" href="${link(`${swaggerPath}/ui.css`)}">
<div id="ui" data-url="${link(openapiPath)}"></div>
<script src="${link(`${swaggerPath}/ui.js`)}"></script>
<script src="${link(`${swaggerPath}/start.js`)}"></script>
</html>
`;
}
