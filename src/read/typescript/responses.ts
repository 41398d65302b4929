// `@response <status> [Type] [text]`
import type { OtherResponse } from "../../model/api.js";
import { type DeclarationKey, idOf, type Pair, type Tag } from "../../model/candidate.js";
import type { ReadContext } from "./context.js";
import { isGeneric } from "./module-scope.js";

/** Adds to `roots` the types that they name. */
export function responsesOf(
  { res }: Pair,
  roots: DeclarationKey[],
  context: ReadContext,
): OtherResponse[] {
  const tags = res.doc?.tags.filter(({ name }) => name === "response") ?? [];
  return tags.flatMap((tag): OtherResponse[] => {
    const [, status, text = ""] = /^([2-5]\d\d)(?:\s+(.*))?$/s.exec(tag.value) ?? [];
    if (!status) {
      const help = "write a status, then a type or some text: `@response 404 No such user`";
      context.diagnostics.add({
        code: "ignored-tag",
        message: "@response has no status from 200 to 599",
        at: tag.position,
        help,
      });
      return [];
    }
    const [, word = "", after = ""] = /^(\S*)\s*(.*)$/s.exec(text) ?? [];
    // "Order not found" is a sentence, even where there is a type of that name.
    const type = /^[A-Z][a-z]+\s+[a-z]/.test(text) ? undefined : typeNamed(word, tag, context);
    if (type) roots.push(type);
    return [
      {
        status: Number(status),
        shape: type && { kind: "ref", id: idOf(type) },
        description: type ? after : text,
      },
    ];
  });
}

/** Undefined for a word that begins the text. */
function typeNamed(
  word: string,
  { position: at }: Tag,
  { graph, diagnostics }: ReadContext,
): DeclarationKey | undefined {
  const scope = graph.scope(at.file);
  const binding = scope && graph.local(scope, word);
  if (binding?.kind === "declaration" && !isGeneric(binding)) return binding;
  if (binding || /^[A-Z][a-z\d]+(?:[A-Z]\w*|\[\]|<.*)$/.test(word)) {
    diagnostics.add({
      code: "near-miss",
      message: `${word} is read as text: it is not the plain name of a type that this file has`,
      at,
      help: "declare or import the type here, under a name that takes no arguments",
    });
  }
  return undefined;
}
