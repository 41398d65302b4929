// Follows into the user's code each name that a rename changes in a generated file: an SDK's method and
// types, a message and what is derived from it. They are found by laying the new file over the old.
import { ts } from "ts-morph";
import { type Code, nodesIn, positionOf } from "./code.js";
import type { Edit } from "./edits.js";

interface Named {
  readonly name: ts.Node;
  readonly isMember: boolean;
}

/** Types are kept apart from members, since only a type's new name can clash with a name in a file. */
export function followGenerated(
  path: string,
  text: string,
  code: Code,
): { types: Edit[]; members: Edit[] } {
  const source = code.sourceOf(path);
  const before = source ? namesIn(source) : [];
  const after = namesIn(ts.createSourceFile(path, text, ts.ScriptTarget.Latest, true));
  if (source && before.length !== after.length) {
    throw new Error(`A rename changed more than names in ${path}`);
  }

  const editsFor = (members: boolean): Edit[] =>
    before.flatMap(({ name, isMember }, at) => {
      const renamed = after[at]?.name.getText() ?? "";
      return isMember === members && renamed !== name.getText()
        ? code.rename(positionOf(name), renamed, members)
        : [];
    });
  return { types: editsFor(false), members: editsFor(true) };
}

function namesIn(source: ts.SourceFile): Named[] {
  return nodesIn(source)
    .flatMap((node): Named[] => {
      if (
        ts.isInterfaceDeclaration(node) ||
        ts.isTypeAliasDeclaration(node) ||
        ts.isVariableDeclaration(node)
      ) {
        return [{ name: node.name, isMember: false }];
      }
      return ts.isTypeElement(node) && node.name && ts.isInterfaceDeclaration(node.parent)
        ? [{ name: node.name, isMember: true }]
        : [];
    })
    .sort((a, b) => a.name.pos - b.name.pos);
}
