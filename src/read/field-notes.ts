// From a field's comment to what it says.
import { type Doc, extensionsIn, type Tag, tagNamed } from "../model/candidate.js";
import type { Diagnostics, Located } from "../model/diagnostic.js";
import { isInstalled } from "../model/paths.js";
import type { FieldNotes, Rule } from "../model/shape.js";
import { didYouMean } from "../model/suggest.js";
import { type Place, PLACES } from "../runtime/wire/text.js";
import { parseRuleList, type RuleList } from "./rule-list.js";

export function fieldNotesOf(
  doc: Doc,
  customRules: readonly string[],
  diagnostics: Diagnostics,
): FieldNotes {
  const { rules, label } = rulesIn(doc, customRules);
  const example = tagNamed(doc, "example");
  const fallback = tagNamed(doc, "default");
  return {
    description: descriptionOf(doc),
    deprecated: tagNamed(doc, "deprecated")?.value,
    wireName: wireNameOf(tagNamed(doc, "name"), diagnostics),
    place: placeOf(tagNamed(doc, "in"), diagnostics),
    default: fallback && { value: withJsonQuotes(fallback.value), position: fallback.position },
    rules,
    label,
    skipsNestedRules: tagNamed(doc, "nv") !== undefined,
    example: example && { value: withJsonQuotes(example.value), position: example.position },
    extensions: extensionsIn(doc),
    foreignTags: doc.foreignTags,
  };
}

export function rulesIn(doc: Doc, customRules: readonly string[]): RuleList {
  const rules: Rule[] = [];
  let label: string | undefined;
  for (const tag of doc.tags) {
    if (tag.name !== "v") continue;
    const list = parseRuleList(tag, customRules);
    for (const rule of list.rules) rules.push(rule);
    label = list.label ?? label;
  }
  return { rules, label };
}

export function descriptionOf(doc: Doc | undefined): string {
  const text = doc?.text ?? "";
  const tagged = tagNamed(doc, "description")?.value ?? "";
  return text && tagged ? `${text}\n\n${tagged}` : text || tagged;
}

/** A field that is declared again keeps each inherited tag that it does not give itself. */
export function inheritNotes(
  own: FieldNotes | undefined,
  base: FieldNotes | undefined,
): FieldNotes | undefined {
  if (!own || !base) return own ?? base;
  const { rules, label, partial } = own.rules.length > 0 ? own : base;
  return {
    description: own.description || base.description,
    deprecated: own.deprecated ?? base.deprecated,
    wireName: own.wireName ?? base.wireName,
    place: own.place ?? base.place,
    default: own.default ?? base.default,
    rules,
    label,
    partial,
    skipsNestedRules: own.skipsNestedRules || base.skipsNestedRules,
    example: own.example ?? base.example,
    extensions: own.extensions ? { ...base.extensions, ...own.extensions } : base.extensions,
    foreignTags: own.foreignTags ?? base.foreignTags,
  };
}

/** A default would overwrite stored data with a value that the caller never sent. */
export function partialNotes(notes: FieldNotes): FieldNotes {
  return { ...notes, default: undefined, partial: notes.rules.length > 0 || undefined };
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
