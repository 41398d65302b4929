// An object type's properties: their order, their comments and their kind.
import { ts } from "ts-morph";
import { compareText } from "../../../model/names.js";
import { isRequiring } from "../../../model/rule-bounds.js";
import type { FieldNotes } from "../../../model/shape.js";
import { fieldNotesOf, inheritNotes, partialNotes } from "../../field-notes.js";
import type { ReadContext } from "../context.js";
import { originOf, partialDeclarationsOf } from "./mapped.js";
import { docOf } from "./nodes.js";

/** Inherited ones first. The checker's own order puts them last, and loses a mapped type's. */
export function orderedProperties(type: ts.Type, checker: ts.TypeChecker): ts.Symbol[] {
  const properties = new Map(
    checker.getPropertiesOfType(type).map((one) => [one.escapedName, one]),
  );
  const names = new Set([...writtenOrder(type, checker), ...properties.keys()]);
  return [...names].flatMap((name) => properties.get(name) ?? []);
}

function writtenOrder(type: ts.Type, checker: ts.TypeChecker): ts.__String[] {
  const parts = type.isIntersection() ? type.types : basesOf(type, checker);
  const own = checker.getPropertiesOfType(type);
  const isMapped = objectFlagsOf(type) & ts.ObjectFlags.Mapped;
  const sorted = isMapped ? own.toSorted((a, b) => compareOrigins(a, b, checker)) : own;
  return [
    ...parts.flatMap((part) => writtenOrder(part, checker)),
    ...sorted.map((one) => one.escapedName),
  ];
}

function compareOrigins(a: ts.Symbol, b: ts.Symbol, checker: ts.TypeChecker): number {
  const [first] = (originOf(a, checker) ?? a).declarations ?? [];
  const [second] = (originOf(b, checker) ?? b).declarations ?? [];
  if (!first || !second) return Number(!first) - Number(!second);
  const depth = ({ parent }: ts.Node): number =>
    ts.isInterfaceDeclaration(parent)
      ? inheritanceDepth(checker.getTypeAtLocation(parent), checker)
      : 0;
  return (
    depth(first) - depth(second) ||
    compareText(first.getSourceFile().fileName, second.getSourceFile().fileName) ||
    first.pos - second.pos
  );
}

function inheritanceDepth(type: ts.Type, checker: ts.TypeChecker): number {
  return Math.max(0, ...basesOf(type, checker).map((base) => 1 + inheritanceDepth(base, checker)));
}

export function basesOf(type: ts.Type, checker: ts.TypeChecker): ts.Type[] {
  const declared =
    objectFlagsOf(type) & ts.ObjectFlags.Reference ? (type as ts.TypeReference).target : type;
  return declared.isClassOrInterface() ? checker.getBaseTypes(declared) : [];
}

function objectFlagsOf(type: ts.Type): number {
  return type.flags & ts.TypeFlags.Object ? (type as ts.ObjectType).objectFlags : 0;
}

/** A property of an intersection has a comment from each side, and the rules of both apply. */
export function notesOf(
  property: ts.Symbol,
  checker: ts.TypeChecker,
  context: ReadContext,
  isOptional: boolean,
): FieldNotes | undefined {
  const { diagnostics, customRules } = context;
  const inherited = ({ parent }: ts.Node): FieldNotes | undefined => {
    if (!ts.isInterfaceDeclaration(parent) && !ts.isClassDeclaration(parent)) return undefined;
    const [overridden] = basesOf(checker.getTypeAtLocation(parent), checker).flatMap(
      (base) => checker.getPropertyOfType(base, property.name) ?? [],
    );
    return overridden && notesOf(overridden, checker, context, isOptional);
  };
  const sides = [...new Set(originOf(property, checker)?.declarations)].flatMap((declaration) => {
    const doc = docOf(declaration, diagnostics);
    const own = doc && fieldNotesOf(doc, customRules, diagnostics);
    const notes = inheritNotes(own, inherited(declaration));
    if (!notes) return [];
    const isPartial = isOptional && partialDeclarationsOf(property, checker).includes(declaration);
    return isPartial ? partialNotes(notes) : notes;
  });
  const joined = sides.reduce<FieldNotes | undefined>(
    (earlier, side) => inheritNotes(side, earlier),
    undefined,
  );
  const isPartial =
    sides.some(({ partial }) => partial) &&
    sides.every(({ partial, rules }) => partial ?? !rules.some(isRequiring));
  const rules = sides.flatMap((side) => side.rules);
  return joined && { ...joined, rules, partial: isPartial || undefined };
}

export function isSymbolKeyed(property: ts.Symbol): boolean {
  return String(property.escapedName).startsWith("__@");
}

export function isHidden(declaration: ts.Declaration): boolean {
  const name = ts.getNameOfDeclaration(declaration);
  const modifiers = ts.getCombinedModifierFlags(declaration);
  return (
    (name && ts.isPrivateIdentifier(name)) ||
    (modifiers & ts.ModifierFlags.NonPublicAccessibilityModifier) !== 0
  );
}

/** The checker adds `undefined` to the type of an optional property. */
export function isSameType(actual: ts.Type, declared: ts.Type, optional: boolean): boolean {
  if (actual === declared || !optional) return actual === declared;
  const [ours, theirs] = [definedMembers(actual), definedMembers(declared)];
  return ours.length === theirs.length && ours.every((member, index) => member === theirs[index]);
}

export function definedMembers(type: ts.Type): ts.Type[] {
  return (type.isUnion() ? type.types : [type]).filter(
    ({ flags }) => !(flags & ts.TypeFlags.Undefined),
  );
}
