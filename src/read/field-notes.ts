// From a field's comment to what it says.
import { type Doc, type Tag, tagNamed } from "../model/candidate.js";
import type { Diagnostics, Located } from "../model/diagnostic.js";
import { isInstalled } from "../model/paths.js";
import type { FieldNotes } from "../model/shape.js";
import { didYouMean } from "../model/suggest.js";
import type { Place } from "../runtime/wire/text.js";
import { parseRuleList } from "./rule-list.js";
import { TAGS_ON } from "./tags.js";

const PLACES: readonly Place[] = ["path", "query", "header", "cookie", "body"];

/** These change what a server does, so passing over one in silence would mislead. */
const BEHAVIOUR_TAGS = ["v", "nv", "in", "path", "method", "status", "security", "middleware"];

export function fieldNotesOf(
  doc: Doc,
  customRules: readonly string[],
  diagnostics: Diagnostics,
): FieldNotes {
  warnOfMisplacedTags(doc, "field", diagnostics);
  const lists = doc.tags
    .filter(({ name }) => name === "v")
    .map((tag) => parseRuleList(tag, customRules));
  const fallback = tagNamed(doc, "default");
  return {
    description: descriptionOf(doc),
    deprecated: tagNamed(doc, "deprecated")?.value,
    wireName: wireNameOf(tagNamed(doc, "name"), diagnostics),
    place: placeOf(tagNamed(doc, "in"), diagnostics),
    default: fallback && { value: withJsonQuotes(fallback.value), position: fallback.position },
    rules: lists.flatMap(({ rules }) => rules),
    label: lists.findLast(({ label }) => label !== undefined)?.label,
    skipsNestedRules: tagNamed(doc, "nv") !== undefined,
  };
}

export function descriptionOf(doc: Doc | undefined): string {
  return [doc?.text, tagNamed(doc, "description")?.value].filter(Boolean).join("\n\n");
}

/** `type` is any type that is not a Req or a Res. */
export function warnOfMisplacedTags(
  doc: Doc | undefined,
  on: keyof typeof TAGS_ON | "type",
  diagnostics: Diagnostics,
): void {
  // A Req or a Res is checked as such where it is paired; as a plain type, only field tags are wrong.
  const allowed = on === "type" ? [...TAGS_ON.Req, ...TAGS_ON.Res] : TAGS_ON[on];
  for (const { name, namePosition } of doc?.tags ?? []) {
    if (allowed.includes(name) || !BEHAVIOUR_TAGS.includes(name)) continue;
    if (isInstalled(namePosition.file)) continue;
    const [home] = Object.entries(TAGS_ON).find(([, names]) => names.includes(name)) ?? [];
    const message = `@${name} has no effect here`;
    diagnostics.add({
      code: "ignored-tag",
      message,
      at: namePosition,
      help: `it belongs on a ${home}`,
    });
  }
}

function wireNameOf(tag: Tag | undefined, diagnostics: Diagnostics): string | undefined {
  if (tag === undefined || /^\S+$/.test(tag.value)) return tag?.value;
  reportBadTag(
    tag,
    "@name takes one word: the field's name on the wire",
    "put any description before the tags",
    diagnostics,
  );
  return undefined;
}

function placeOf(tag: Tag | undefined, diagnostics: Diagnostics): Located<Place> | undefined {
  if (tag === undefined) return undefined;
  const value = PLACES.find((place) => place === tag.value.toLowerCase());
  if (value) return { value, position: tag.position };
  const help = didYouMean(tag.value, PLACES) ?? `use one of: ${PLACES.join(", ")}`;
  reportBadTag(tag, `@in ${tag.value} is not a place in a request`, help, diagnostics);
  return undefined;
}

/** An installed package may use a tag of the same name for something else. */
function reportBadTag(tag: Tag, message: string, help: string, diagnostics: Diagnostics): void {
  if (isInstalled(tag.position.file)) return;
  diagnostics.add({ code: "bad-tag", message, at: tag.position, help });
}

/** JSDoc's habit is to quote a default string, in any of three ways. */
function withJsonQuotes(text: string): string {
  const [, single, ticked] = /^(?:'([^']*)'|`([^`]*)`)$/.exec(text) ?? [];
  return single === undefined ? (ticked ?? text) : JSON.stringify(single);
}
