// What a type's own comment says of its values.
import type { Doc } from "../../model/candidate.js";
import type { Diagnostics, Position } from "../../model/diagnostic.js";
import { isInstalled } from "../../model/paths.js";
import { type AliasNotes, alternativesOf, isNullish, type NamedType } from "../../model/shape.js";
import { rulesIn } from "../field-notes.js";
import type { ReadContext } from "./context.js";

const ON_A_FIELD = "it belongs on a field";

/** Gives an alias's rules, and warns of the tags that would seem to apply to every field of a type. */
export function aliasNotesOf(
  doc: Doc | undefined,
  isAlias: boolean,
  { customRules, diagnostics }: ReadContext,
): AliasNotes | undefined {
  let position: Position | undefined;
  for (const { name, namePosition } of doc?.tags ?? []) {
    if (name === "v" && isAlias) position ??= namePosition;
    else if (["v", "nv", "in"].includes(name)) warn(name, namePosition, ON_A_FIELD, diagnostics);
    else if (name === "default" && !isInstalled(namePosition.file)) {
      // Other tools take it on a type. It has always been accepted, so it is no warning.
      const message = "@default has no effect on a type";
      diagnostics.add({ code: "foreign-tag", message, at: namePosition, help: ON_A_FIELD });
    }
  }
  return doc && position && { ...rulesIn(doc, customRules), position };
}

/** Takes the rules off each alias whose rules do not run, and says why. */
export function dropIdleAliasRules(types: Map<string, NamedType>, context: ReadContext): void {
  for (const [id, type] of types) {
    const { alias, shape } = type;
    if (!alias) continue;
    const hasFields = alternativesOf(shape, types).every(
      (one) => isNullish(one) || (one.kind === "object" && (one.fields.length > 0 || !one.rest)),
    );
    if (hasFields) warn("v", alias.position, ON_A_FIELD, context.diagnostics);
    if (hasFields || !runsAliasRules(alias, context)) types.set(id, { ...type, alias: undefined });
  }
}

/** Warns if the config does not turn them on. */
export function runsAliasRules(
  { position }: AliasNotes,
  { defaults, diagnostics }: ReadContext,
): boolean {
  if (defaults >= 2) return true;
  const help = "to run a type alias's rules, add `defaults: 2` under gfcli.gen in hack/config.yaml";
  warn("v", position, help, diagnostics);
  return false;
}

function warn(tag: string, at: Position, help: string, diagnostics: Diagnostics): void {
  if (isInstalled(at.file)) return;
  diagnostics.add({ code: "ignored-tag", message: `@${tag} has no effect here`, at, help });
}
