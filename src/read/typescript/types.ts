// Reads every type that some declarations reach: from syntax where that is enough, and through
// the checker, which is slow to load, where it is not.
import { type DeclarationKey, idOf } from "../../model/candidate.js";
import type { NamedType, Shape, Types } from "../../model/shape.js";
import { foundLateAugmentation } from "./augmentations.js";
import type { CheckerReader } from "./checker/reader.js";
import type { ReadContext } from "./context.js";
import { type Refer, SyntaxReader } from "./syntax-reader.js";
import { dropIdleAliasRules } from "./type-notes.js";
import { CIRCULAR } from "./unsupported.js";

export interface TypeReading {
  /** Called before the checker is loaded. */
  readonly onChecker?: () => void;
  /** Sends every type to the checker, to compare the readers. */
  readonly checkerOnly?: boolean;
}

export async function readTypes(
  roots: readonly DeclarationKey[],
  context: ReadContext,
  { onChecker, checkerOnly = false }: TypeReading = {},
): Promise<Types> {
  const types = new Map<string, NamedType>();
  const references = new Map<string, Shape>();
  const waiting: DeclarationKey[] = [];
  const refer: Refer = (declaration) => {
    const id = idOf(declaration);
    const reference = references.get(id) ?? { kind: "ref", id };
    if (!references.has(id)) waiting.push(declaration);
    references.set(id, reference);
    return reference;
  };
  for (const root of roots) refer(root);

  const syntax = new SyntaxReader(context, refer);
  let checker: CheckerReader | undefined;
  while (waiting.length > 0) {
    const computed: DeclarationKey[] = [];
    for (let next = waiting.pop(); next; next = waiting.pop()) {
      const type = checkerOnly ? undefined : syntax.read(next);
      if (type) types.set(idOf(next), type);
      else computed.push(next);
    }
    if (computed.length > 0 && !checker) {
      onChecker?.();
      const { CheckerReader } = await import("./checker/reader.js");
      checker = new CheckerReader(
        computed.map(({ file }) => file),
        context,
        refer,
        types,
      );
    }
    for (const declaration of computed) checker?.read(declaration);
  }
  // A file that was reached late may add fields to a type that has been read already.
  if (foundLateAugmentation(context)) return readTypes(roots, context, { onChecker, checkerOnly });
  breakCircles(types);
  dropIdleAliasRules(types, context);
  return types;
}

/** `type A = B | A` has no values of its own to give, and would send any reader round forever. */
function breakCircles(types: Map<string, NamedType>): void {
  const open = new Set<string>();
  const done = new Set<string>();
  const follow = (shape: Shape): void => {
    if (shape.kind === "union") shape.members.forEach(follow);
    const type = shape.kind === "ref" && !done.has(shape.id) && types.get(shape.id);
    if (!type) return;
    if (open.has(shape.id)) return void types.set(shape.id, { ...type, shape: CIRCULAR });
    open.add(shape.id);
    follow(type.shape);
    done.add(shape.id);
  };
  for (const id of types.keys()) follow({ kind: "ref", id });
}
