// The edits to an operation's definition.
import { ts } from "ts-morph";
import { type Message, operationsOf } from "../model/api.js";
import { tagNamed } from "../model/candidate.js";
import { lineEndOf } from "../model/line-ends.js";
import { kebabCase } from "../model/names.js";
import { typeWithId } from "../model/shape.js";
import type { WholeOperation } from "../model/whole.js";
import type { Disk } from "../read/disk.js";
import type { Code } from "./code.js";
import type { Edit } from "./edits.js";

export function renameMessages(
  { operation, api }: WholeOperation,
  name: string,
  code: Code,
): Edit[] {
  const editsFor = (message: Message, suffix: string): Edit[] => {
    const declared = typeWithId(api.types, message.shape.id).position ?? message.position;
    // A type that is only passed on from elsewhere keeps its name there.
    const isOwn = declared.file === message.file;
    return code.rename(
      message.exportName === "default" ? declared : message.position,
      name + suffix,
      !isOwn,
    );
  };
  return [...editsFor(operation.req, "Req"), ...editsFor(operation.res, "Res")];
}

/** `@response 202 CreateRes` names a type in a comment, where the language service does not look. */
export function renameInTags(
  { operation: { res, req }, api }: WholeOperation,
  name: string,
  edited: readonly Edit[],
  disk: Disk,
): Edit[] {
  const tags = operationsOf(api.modules).flatMap(
    ({ operation }) => operation.docs.res?.tags.filter((tag) => tag.name === "response") ?? [],
  );
  return tags.flatMap(({ position: { file, start, end } }) => {
    const [, lead = "", type] =
      /^(\d+\s+)(\p{ID_Continue}+)/u.exec(disk.read(file)?.text.slice(start, end) ?? "") ?? [];
    const renamed =
      type && [req.name, res.name].includes(type) ? name + type.slice(-"Res".length) : undefined;
    if (!type || !renamed || !edited.some((edit) => edit.file === file && edit.text === renamed)) {
      return [];
    }
    return {
      file,
      start: start + lead.length,
      end: start + lead.length + type.length,
      text: renamed,
    };
  });
}

/** Writes down the route and the method that followed from the old name. */
export function pinRoute({ module, operation, api }: WholeOperation, code: Code): Edit[] {
  const { docs, name, methods, req } = operation;
  const tags = [
    ...(tagNamed(docs.req, "path") ? [] : [`@path /${module.path}/${kebabCase(name)}`]),
    ...(tagNamed(docs.req, "method") ? [] : [`@method ${methods[0].toLowerCase()}`]),
  ];
  const { file, start } = typeWithId(api.types, req.shape.id).position ?? req.position;
  const source = code.sourceOf(file);
  const statement = source?.statements.find((one) => one.pos <= start && start < one.end);
  if (!source || !statement || tags.length === 0) return [];

  const { text } = source;
  const doc = ts
    .getLeadingCommentRanges(text, statement.pos)
    ?.findLast(({ pos }) => text.startsWith("/**", pos));
  const [from, to] = doc ? [doc.pos, doc.end] : [statement.getStart(), statement.getStart()];
  const newLine =
    lineEndOf(text) +
    (/[ \t]*$/.exec(text.slice(text.lastIndexOf("\n", from) + 1, from))?.[0] ?? "");
  const lines = tags.map((tag) => `${newLine} * ${tag}`).join("");
  const inner = text.slice(from + "/**".length, Math.max(to - "*/".length, from)).trimEnd();
  const kept = inner.includes("\n") || inner === "" ? inner : `${newLine} * ${inner.trim()}`;
  return [
    { file, start: from, end: to, text: `/**${kept}${lines}${newLine} */${doc ? "" : newLine}` },
  ];
}
