// Traces a mapped type's property back to the one it was made from, whose tags it keeps.
// The checker has no public way to say, so this reads its internals. The computed-types case
// shows whether a new TypeScript still has them.
import { ts } from "ts-morph";

interface Mapper {
  readonly sources?: readonly ts.Type[];
  readonly targets?: readonly ts.Type[];
  readonly source?: ts.Type;
  readonly target?: ts.Type;
  readonly mapper1?: Mapper;
  readonly mapper2?: Mapper;
}

interface MappedLinks {
  /** The property of `T`, for `[Key in keyof T]` and `Pick`. */
  readonly syntheticOrigin?: ts.Symbol;
  readonly keyType?: ts.Type;
  readonly mappedType?: { readonly declaration: ts.MappedTypeNode; readonly mapper?: Mapper };
}

/** Undefined where the value owes nothing to the key, as in `{ [Key in keyof T]: boolean }`. */
export function originOf(property: ts.Symbol, checker: ts.TypeChecker): ts.Symbol | undefined {
  const { syntheticOrigin, keyType, mappedType } =
    (property as { links?: MappedLinks }).links ?? {};
  if (!mappedType) return property;
  const { type: value, typeParameter } = mappedType.declaration;
  const uses = value ? referencesTo(typeParameter.name.text, value) : [];
  if (uses.length === 0) return undefined;
  if (syntheticOrigin) return originOf(syntheticOrigin, checker);

  // In `[Key in Exclude<keyof T, "id">]: T[Key]`, only the value tells which type is the source.
  const access = uses.map(({ parent }) => parent).find(ts.isIndexedAccessTypeNode);
  if (!access || !keyType?.isStringLiteral()) return undefined;
  const written = checker.getTypeFromTypeNode(access.objectType);
  const origin = argumentFor(written, mappedType.mapper).getProperty(keyType.value);
  return origin && originOf(origin, checker);
}

function referencesTo(name: string, root: ts.Node): ts.Node[] {
  const found: ts.Node[] = [];
  const visit = (node: ts.Node): void => {
    if (ts.isTypeReferenceNode(node) && node.typeName.getText() === name) found.push(node);
    node.forEachChild(visit);
  };
  visit(root);
  return found;
}

/** What a type parameter stands for. Any other type stands for itself. */
function argumentFor(type: ts.Type, mapper: Mapper | undefined): ts.Type {
  if (!mapper) return type;
  if (mapper.source === type) return mapper.target ?? type;
  const listed = mapper.targets?.[mapper.sources?.indexOf(type) ?? -1];
  return listed ?? argumentFor(argumentFor(type, mapper.mapper1), mapper.mapper2);
}
