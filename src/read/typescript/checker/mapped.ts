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

interface PropertyLinks {
  /** The property of `T`, for `[Key in keyof T]` and `Pick`. */
  readonly syntheticOrigin?: ts.Symbol;
  readonly keyType?: ts.Type;
  readonly mappedType?: { readonly declaration: ts.MappedTypeNode; readonly mapper?: Mapper };
  /** The intersection, for a property that several of its sides have. */
  readonly containingType?: ts.UnionOrIntersectionType;
}

interface MappedType {
  readonly declaration?: ts.Node;
  /** The `T` of `[Key in keyof T]`, once the properties have been asked for. */
  readonly modifiersType?: ts.Type;
}

function linksOf(property: ts.Symbol): PropertyLinks {
  return (property as { links?: PropertyLinks }).links ?? {};
}

/** Undefined where the value owes nothing to the key, as in `{ [Key in keyof T]: boolean }`. */
export function originOf(property: ts.Symbol, checker: ts.TypeChecker): ts.Symbol | undefined {
  if (!linksOf(property).mappedType) return property;
  const source = sourceOf(property, checker);
  return source && originOf(source, checker);
}

/** The declarations of a property that reach it through a mapped type with a `?`, such as `Partial`. */
export function partialDeclarationsOf(
  property: ts.Symbol,
  checker: ts.TypeChecker,
  questionMarks = 0,
): ts.Declaration[] {
  if (questionMarks === 0 && !(property.flags & ts.SymbolFlags.Optional)) return [];
  const { mappedType, containingType } = linksOf(property);
  if (containingType) {
    return containingType.types
      .flatMap((side) => side.getProperty(property.name) ?? [])
      .flatMap((one) => partialDeclarationsOf(one, checker, questionMarks));
  }
  if (!mappedType) {
    const isPartial =
      questionMarks > 1 || (questionMarks === 1 && !isOptionalSchema(property, checker));
    return isPartial ? (property.declarations ?? []) : [];
  }
  const mark = mappedType.declaration.questionToken;
  const adds = mark !== undefined && mark.kind !== ts.SyntaxKind.MinusToken;
  const source = sourceOf(property, checker);
  return source ? partialDeclarationsOf(source, checker, questionMarks + Number(adds)) : [];
}

/**
 * The `T` of a mapped type that has all of its fields, as `Readonly<T>` does. Undefined for one that
 * chooses among them or changes them. Any other type is its own source.
 */
export function wholeSourceOf(type: ts.Type, checker: ts.TypeChecker): ts.Type | undefined {
  const { declaration, modifiersType: source } = type as MappedType;
  if (!declaration || !ts.isMappedTypeNode(declaration)) return type;
  const { constraint } = declaration.typeParameter;
  if (!source || !constraint || !ts.isTypeOperatorNode(constraint) || declaration.nameType) {
    return undefined;
  }
  const isKept = (property: ts.Symbol): boolean => {
    const original = source.getProperty(property.name);
    if (!original || original.flags & ts.SymbolFlags.Method) return true;
    const before = checker.getNonNullableType(checker.getTypeOfSymbol(original));
    return checker.isTypeAssignableTo(before, checker.getTypeOfSymbol(property));
  };
  return type.getProperties().every(isKept) ? source : undefined;
}

/** A schema library maps `{ page: z.number().optional() }` with a `?`, which only declares the field. */
function isOptionalSchema(property: ts.Symbol, checker: ts.TypeChecker): boolean {
  const { valueDeclaration } = property;
  if (!valueDeclaration || !ts.isObjectLiteralExpression(valueDeclaration.parent)) return false;
  const schema = checker.typeToString(checker.getTypeOfSymbol(property));
  return /^[^{]*(?:optional|nullish|default|undefined)/i.test(schema);
}

/** The property that a mapped type's was made from, which may itself be mapped. */
function sourceOf(property: ts.Symbol, checker: ts.TypeChecker): ts.Symbol | undefined {
  const { syntheticOrigin, keyType, mappedType } = linksOf(property);
  if (!mappedType) return undefined;
  const { type: value, typeParameter } = mappedType.declaration;
  const uses = value ? referencesTo(typeParameter.name.text, value) : [];
  if (uses.length === 0) return undefined;
  if (syntheticOrigin) return syntheticOrigin;

  // In `[Key in Exclude<keyof T, "id">]: T[Key]`, only the value tells which type is the source.
  const access = uses.map(({ parent }) => parent).find(ts.isIndexedAccessTypeNode);
  if (!access || !keyType?.isStringLiteral()) return undefined;
  const written = checker.getTypeFromTypeNode(access.objectType);
  return argumentFor(written, mappedType.mapper).getProperty(keyType.value);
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
