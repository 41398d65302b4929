// From pairs of types and their tags to the modules of the model.
import type { Message, Module, Operation, OtherResponse } from "../../model/api.js";
import {
  type Candidate,
  type Doc,
  idOf,
  listIn,
  type Pair,
  type Tag,
  tagNamed,
} from "../../model/candidate.js";
import type { Diagnostics, Located } from "../../model/diagnostic.js";
import { groupBy } from "../../model/group.js";
import { compareText, compareVersions, kebabCase, words } from "../../model/names.js";
import type { CtrlOptions } from "../../model/options.js";
import { didYouMean } from "../../model/suggest.js";
import { parsePattern } from "../../runtime/wire/pattern.js";
import { descriptionOf } from "../field-notes.js";

/** `fetch` cannot send gf's CONNECT and TRACE. */
const METHODS = ["GET", "POST", "PUT", "PATCH", "DELETE", "HEAD", "OPTIONS", "ALL"];
const METHOD_BY_VERB = new Map([
  ["Get", "GET"],
  ["List", "GET"],
  ["Update", "PUT"],
  ["Delete", "DELETE"],
]);

export function modulesOf(
  pairs: readonly Pair[],
  options: CtrlOptions,
  responsesOf: (pair: Pair) => OtherResponse[],
  diagnostics: Diagnostics,
): Module[] {
  return [...groupBy(pairs, (pair) => pair.module)]
    .sort(([a], [b]) => compareText(a, b))
    .map(([path, inModule]) => ({
      path,
      versions: [...groupBy(inModule, (pair) => pair.version)]
        .sort(([a], [b]) => compareVersions(a, b))
        .map(([name, inVersion]) => ({
          name,
          operations: inVersion.map((pair) =>
            operationOf(pair, responsesOf(pair), options, diagnostics),
          ),
        })),
    }));
}

function operationOf(
  pair: Pair,
  responses: readonly OtherResponse[],
  options: CtrlOptions,
  diagnostics: Diagnostics,
): Operation {
  const { name, req, res } = pair;
  const once = (doc: Doc | undefined, tag: string): Tag | undefined =>
    singleTag(doc, tag, diagnostics);
  const methods = methodsOf(once(req.doc, "method"), name, diagnostics);
  const path = pathOf(once(req.doc, "path"), pair, options, diagnostics);
  const { summary, description } = proseOf(req.doc);
  return {
    name,
    req: asMessage(req),
    res: asMessage(res),
    methods,
    path,
    segments: parsePattern(path.value),
    status: statusOf(once(res.doc, "status"), diagnostics),
    summary,
    description,
    deprecated: tagNamed(req.doc, "deprecated")?.value,
    security: guardsOf(req.doc, "security", diagnostics),
    middleware: guardsOf(req.doc, "middleware", diagnostics),
    responses,
    docs: { req: req.doc, res: res.doc },
  };
}

function asMessage({ name, declaration, file, exportName = name, position }: Candidate): Message {
  return { name, shape: { kind: "ref", id: idOf(declaration) }, file, exportName, position };
}

function singleTag(doc: Doc | undefined, name: string, diagnostics: Diagnostics): Tag | undefined {
  const [first, second] = doc?.tags.filter((tag) => tag.name === name) ?? [];
  if (second) {
    const help = name === "method" ? "list the methods in one tag, with commas" : "remove one";
    diagnostics.add({
      code: "bad-tag",
      message: `@${name} is given twice`,
      at: second.namePosition,
      help,
    });
  }
  return first;
}

/** With no `@summary`, the first paragraph is the summary. */
function proseOf(doc: Doc | undefined): { summary: string; description: string } {
  const tagged = tagNamed(doc, "summary")?.value;
  const [first = "", ...others] = (doc?.text ?? "").split(/\n{2,}/);
  const text = tagged === undefined ? others.join("\n\n") : (doc?.text ?? "");
  return {
    summary: (tagged ?? first).replace(/\s+/g, (space) => (space.includes("\n") ? " " : space)),
    description: descriptionOf(doc && { ...doc, text }),
  };
}

function methodsOf(
  tag: Tag | undefined,
  operation: string,
  diagnostics: Diagnostics,
): [string, ...string[]] {
  const written = tag?.value.toUpperCase() ?? "ALL";
  if (written !== "ALL" && METHODS.includes(written)) return [written];
  const usual = METHOD_BY_VERB.get(words(operation)[0] ?? "") ?? "POST";
  if (!tag) return [usual];

  const named = [...new Set(listIn(tag).map((method) => method.toUpperCase()))];
  for (const method of named.filter((one) => !METHODS.includes(one))) {
    const choices = METHODS.map((one) => one.toLowerCase());
    diagnostics.add({
      code: "bad-route",
      message: `"${method}" is not an HTTP method that gfgen serves`,
      at: tag.position,
      help: didYouMean(method, choices) ?? `use one of, or a comma list of: ${choices.join(", ")}`,
    });
  }
  if (named.includes("ALL")) return [usual, "ALL"];
  // Clients use the first, and the reply to a HEAD has no body.
  const [first = usual, ...others] = named.sort(
    (a, b) => Number(a === "HEAD") - Number(b === "HEAD"),
  );
  return [first, ...others];
}

function pathOf(
  tag: Tag | undefined,
  pair: Pair,
  options: CtrlOptions,
  diagnostics: Diagnostics,
): Located<string> {
  if (tag && !/^\/\S*$/.test(tag.value)) {
    diagnostics.add({
      code: "bad-route",
      message: "a path begins with / and has no spaces",
      at: tag.position,
      help: /\s/.test(tag.value)
        ? "put any description before the tags"
        : `write \`@path /${tag.value}\``,
    });
  }
  const standard = options.sdkStdVersion ? "/api/{version}" : "";
  const prefix = (options.prefixes.get(pair.module) ?? standard).replaceAll(
    "{version}",
    () => pair.version,
  );
  const path = tag?.value ?? `/${pair.module}/${kebabCase(pair.name)}`;
  return {
    value: `${prefix}/${path}`.replace(/\/+/g, "/"),
    position: tag?.position ?? pair.req.position,
  };
}

function statusOf(tag: Tag | undefined, diagnostics: Diagnostics): Located<number> | undefined {
  if (!tag || /^[23]\d\d$/.test(tag.value)) {
    return tag && { value: Number(tag.value), position: tag.position };
  }
  diagnostics.add({
    code: "bad-tag",
    message: "@status takes the status of a success, from 200 to 399",
    at: tag.position,
    help: "to answer with a failure, throw an ApiError",
  });
  return undefined;
}

function guardsOf(doc: Doc | undefined, name: string, diagnostics: Diagnostics): string[] {
  return (doc?.tags ?? [])
    .filter((tag) => tag.name === name)
    .flatMap((tag) => {
      if (listIn(tag).every((item) => /^\S+$/.test(item))) return listIn(tag);
      const message = `@${name} takes a name, or a comma list of names`;
      diagnostics.add({
        code: "bad-tag",
        message,
        at: tag.position,
        help: "put any description before the tags",
      });
      return [];
    });
}
