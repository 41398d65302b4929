// To the checker `Page<Slug>` is `Page<string>`, so it cannot say where an alias's rules hold.
// This follows the types as they are written, beside the checker, which still decides what they are.
import { ts } from "ts-morph";
import { isBuiltIn } from "./nodes.js";
import { type RuledAliases, symbolNamedBy } from "./ruled-aliases.js";

/** One of the things that a written type can be. A union has several. */
export interface Written {
  /** A type's node, or the declaration of an interface or a class. */
  readonly node: ts.Node;
  readonly args: Arguments;
  /** The aliases that it was reached through, the outermost first. */
  readonly aliases: readonly ts.Node[];
  /** For the parameter of a mapped type, the key that it stands for. */
  readonly key?: string | undefined;
}

/** How a type was written. Empty unless an alias with rules has a part in it. */
export type Trace = readonly Written[];

/** What each type parameter stands for. */
type Arguments = ReadonlyMap<ts.Node, readonly Written[]>;

const NO_ARGUMENTS: Arguments = new Map();
/** A conditional type may call itself for ever, since both of its branches can be followed. */
const DEEPEST = 30;

export class Tracer {
  readonly #checker: ts.TypeChecker;
  readonly #ruled: RuledAliases;
  readonly #ids = new Map<unknown, number>();
  readonly #writtenIds = new WeakMap<Written, number>();
  readonly #relevant = new WeakMap<Written, boolean>();
  readonly #expanded = new Map<string, readonly Written[]>();
  #depth = 0;

  constructor(checker: ts.TypeChecker, ruled: RuledAliases) {
    this.#checker = checker;
    this.#ruled = ruled;
  }

  /** Empty if no alias with rules has a part in it, as are the results of `inside` and `keys`. */
  trace(node: ts.Node | undefined): readonly Written[] {
    return node && this.#ruled.isReachedFrom(node) ? this.#expand(node, NO_ARGUMENTS) : [];
  }

  /** A field or a tuple's item, or with no key any item of a list or a record. */
  inside(all: readonly Written[], key?: string, property?: ts.Symbol): readonly Written[] {
    return this.ifRelevant(this.#inside(all, key, property));
  }

  /** The keys of a record. */
  keys(all: readonly Written[]): readonly Written[] {
    const keysOf = ({ node, args }: Written): readonly Written[] =>
      (ts.isMappedTypeNode(node)
        ? [node.typeParameter.constraint]
        : membersOf(node).map(
            (one) => ts.isIndexSignatureDeclaration(one) && one.parameters[0]?.type,
          )
      ).flatMap((key) => (key ? this.#expand(key, args) : []));
    return this.ifRelevant(all.flatMap(keysOf));
  }

  join(first: readonly Written[], second: readonly Written[]): readonly Written[] {
    return second.length === 0 ? first : this.#distinct([...first, ...second]);
  }

  ifRelevant(all: readonly Written[]): readonly Written[] {
    return all.some((one) => this.#isRelevant(one)) ? all : [];
  }

  /** Whether it can be how a type, which is no union, was written. */
  covers(written: Written, type: ts.Type): boolean {
    const checker = this.#checker;
    const kind = this.kindOf(written);
    const own = type.isIntersection() ? type.types : [type];
    const isList = own.some((part) => checker.isArrayLikeType(part));
    const isObject = !isList && own.every((part) => part.flags & ts.TypeFlags.Object);
    if (kind !== "other" && !(kind === "list" ? isList : isObject)) return false;
    if (kind !== "other" && written.args.size > 0) return true;
    // A list is the same list when it has been made readonly.
    const [given, declared] = [type, this.typeOf(written)].map(
      (one) => (kind === "list" && one.getNumberIndexType()) || one,
    ) as [ts.Type, ts.Type];
    return checker.isTypeAssignableTo(given, declared);
  }

  typeOf({ node }: Written): ts.Type {
    return this.#checker.getTypeAtLocation(node);
  }

  kindOf(written: Written): "list" | "object" | "other" {
    const { node, args } = written;
    if (this.#listNodeOf(node)) return "list";
    if (!ts.isMappedTypeNode(node)) {
      return ts.isTypeLiteralNode(node) || isInterfaceOrClass(node) ? "object" : "other";
    }
    const [source] = args.get(this.#mappedParameterOf(node) ?? node) ?? [];
    return source && this.kindOf(source) === "list" ? "list" : "object";
  }

  /** The same for two uses of a type that have the same rules in the same places. */
  identify(type: ts.Type, all: readonly Written[]): string {
    return `${this.#id(type)} ${all.map((one) => this.#writtenId(one, true)).join()}`;
  }

  #expand(node: ts.Node, args: Arguments): readonly Written[] {
    const itself = [{ node, args, aliases: [] }];
    if (args.size === 0 && !this.#ruled.isReachedFrom(node)) return itself;
    if (ts.isParenthesizedTypeNode(node)) return this.#expand(node.type, args);
    if (ts.isUnionTypeNode(node)) return node.types.flatMap((one) => this.#expand(one, args));
    if (ts.isIntersectionTypeNode(node)) return this.#intersection(node, args);
    if (ts.isConditionalTypeNode(node)) return this.#conditional(node, args);
    if (ts.isMappedTypeNode(node)) return this.#mapped(node, args);
    if (ts.isIndexedAccessTypeNode(node)) {
      const objects = this.#expand(node.objectType, args);
      return this.#expand(node.indexType, args)
        .flatMap((index) => this.#keysNamedBy(index))
        .flatMap((key) => this.#inside(objects, key));
    }
    const symbol = this.#listNodeOf(node) ? undefined : symbolNamedBy(node, this.#checker);
    return (symbol && this.#reference(node, symbol, args)) ?? itself;
  }

  #reference(node: ts.Node, symbol: ts.Symbol, args: Arguments): readonly Written[] | undefined {
    const { declarations = [] } = symbol;
    if (symbol.flags & ts.SymbolFlags.TypeParameter) {
      return declarations.flatMap((one) => args.get(one) ?? []);
    }
    const { typeArguments } = node as ts.NodeWithTypeArguments;
    if (!typeArguments && !this.#ruled.isReachedFrom(node)) return undefined;
    const bind = (parameters: readonly ts.TypeParameterDeclaration[] = []): Arguments => {
      const bound = new Map<ts.Node, readonly Written[]>();
      for (const [at, parameter] of parameters.entries()) {
        const given = typeArguments?.[at];
        if (given) bound.set(parameter, this.#expand(given, args));
        else if (parameter.default) {
          bound.set(parameter, this.#expand(parameter.default, new Map(bound)));
        }
      }
      return bound;
    };
    const alias = declarations.find(ts.isTypeAliasDeclaration);
    if (alias) return this.#alias(alias, bind(alias.typeParameters));
    const objects = isBuiltIn(symbol) ? [] : declarations.filter(isInterfaceOrClass);
    return objects.length === 0
      ? undefined
      : objects.map((one) => ({ node: one, args: bind(one.typeParameters), aliases: [] }));
  }

  #alias(alias: ts.TypeAliasDeclaration, args: Arguments): readonly Written[] {
    const key = String(this.#writtenId({ node: alias, args, aliases: [] }));
    if (!this.#expanded.has(key) && this.#depth < DEEPEST) {
      // An alias that holds itself meets this answer while the real one is being worked out.
      this.#expanded.set(key, []);
      this.#depth++;
      const inner = this.#expand(alias.type, args);
      this.#depth--;
      this.#expanded.set(
        key,
        this.#distinct(inner).map((one) => through([alias], one)),
      );
    }
    return this.#expanded.get(key) ?? [];
  }

  /** In `Slug & Short`, the rules of both hold. */
  #intersection({ types }: ts.IntersectionTypeNode, args: Arguments): readonly Written[] {
    const sides = types.map((one) => this.#expand(one, args));
    if (sides.some((side) => side.length > 1)) return sides.flat();
    const aliases = [...new Set(sides.flat().flatMap((one) => one.aliases))];
    return sides.flat().map((one) => ({ ...one, aliases }));
  }

  /** Over a type parameter, it maps each member of a union and leaves a primitive as it is. */
  #mapped(node: ts.MappedTypeNode, args: Arguments): readonly Written[] {
    const parameter = this.#mappedParameterOf(node);
    const sources = parameter && args.get(parameter);
    if (!parameter || !sources?.length) return [{ node, args, aliases: [] }];
    const objects = sources.filter((one) => this.kindOf(one) === "object");
    const over = (some: readonly Written[], aliases: readonly ts.Node[]): Written => ({
      node,
      args: new Map(args).set(parameter, some),
      aliases,
    });
    return [
      ...(objects.length > 0 ? [over(objects, [])] : []),
      ...sources
        .filter((one) => !objects.includes(one))
        .map((one) => (this.kindOf(one) === "list" ? over([one], one.aliases) : one)),
    ];
  }

  /** Where it is not plain which branch is taken, both are followed, and `covers` chooses. */
  #conditional(node: ts.ConditionalTypeNode, args: Arguments): readonly Written[] {
    const parameter = this.#parameterNamedBy(node.checkType);
    const targets = this.#expand(node.extendsType, args);
    return this.#expand(node.checkType, args).flatMap((checked) => {
      const bound = new Map(args);
      if (parameter) bound.set(parameter, [checked]);
      const kind = this.kindOf(checked);
      const matches = targets.filter((target) => this.#mayExtend(checked, target));
      for (const { node: item } of this.#inside(matches)) {
        if (ts.isInferTypeNode(item)) bound.set(item.typeParameter, this.#inside([checked]));
      }
      const branches = [
        ...(matches.length > 0 ? this.#expand(node.trueType, bound) : []),
        ...(matches.length === 0 || kind === "object" ? this.#expand(node.falseType, bound) : []),
      ];
      // A list that is only rebuilt, as by a DeepPartial, keeps its rules.
      const isRebuilt = (one: Written): boolean => kind === "list" && this.kindOf(one) === "list";
      return branches.map((one) => (isRebuilt(one) ? through(checked.aliases, one) : one));
    });
  }

  #mayExtend(checked: Written, target: Written): boolean {
    const kind = this.kindOf(checked);
    return (
      kind === "object" ||
      (kind === "list" && this.kindOf(target) === "list") ||
      this.#checker.isTypeAssignableTo(this.typeOf(checked), this.typeOf(target))
    );
  }

  #inside(all: readonly Written[], key?: string, property?: ts.Symbol): readonly Written[] {
    const found = all.flatMap(({ node, args }): readonly Written[] => {
      if (ts.isMappedTypeNode(node)) {
        const { type, typeParameter } = node;
        const named = { node: typeParameter, args: NO_ARGUMENTS, aliases: [], key };
        return type ? this.#expand(type, new Map(args).set(typeParameter, [named])) : [];
      }
      const list = this.#listNodeOf(node);
      if (list) return this.#item(list, args, key);
      // The members of a union may each have a field of this name.
      const own = membersOf(node).filter((member) => isMemberFor(key, member));
      const declared = own.filter((member) => property?.declarations?.includes(member) ?? true);
      if (own.length > 0) {
        return declared.flatMap(({ type }) => (type ? this.#expand(type, args) : []));
      }
      const bases = (isInterfaceOrClass(node) && node.heritageClauses) || [];
      const inherited = bases.flatMap(({ types }) =>
        types.flatMap((one) => this.#expand(one, args)),
      );
      return this.#inside(inherited, key, property);
    });
    return this.#distinct(found);
  }

  #item(
    list: ts.TypeNode | readonly ts.TypeNode[],
    args: Arguments,
    key?: string,
  ): readonly Written[] {
    if ("kind" in list) return this.#expand(list, args);
    const element = list[Number(key)] ?? list.at(-1);
    if (!element) return [];
    const isRest =
      ts.isRestTypeNode(element) || (ts.isNamedTupleMember(element) && element.dotDotDotToken);
    const isWrapped = isRest || ts.isOptionalTypeNode(element) || ts.isNamedTupleMember(element);
    const written = this.#expand(isWrapped ? (element as ts.OptionalTypeNode).type : element, args);
    return isRest ? this.#inside(written) : written;
  }

  /** An array's item, or a tuple's elements. */
  #listNodeOf(node: ts.Node): ts.TypeNode | readonly ts.TypeNode[] | undefined {
    if (ts.isArrayTypeNode(node)) return node.elementType;
    if (ts.isTupleTypeNode(node)) return node.elements;
    if (ts.isTypeOperatorNode(node) && node.operator === ts.SyntaxKind.ReadonlyKeyword) {
      return this.#listNodeOf(node.type);
    }
    const symbol = symbolNamedBy(node, this.#checker);
    const isArray = symbol && /^(?:Readonly)?Array$/.test(symbol.name) && isBuiltIn(symbol);
    return isArray ? (node as ts.NodeWithTypeArguments).typeArguments?.[0] : undefined;
  }

  /** Undefined stands for any key, as `number` does in `List[number]`. */
  #keysNamedBy(index: Written): (string | undefined)[] {
    if (ts.isTypeParameterDeclaration(index.node)) return [index.key];
    const type = this.typeOf(index);
    return (type.isUnion() ? type.types : [type]).map((one) =>
      one.isStringLiteral() || one.isNumberLiteral() ? String(one.value) : undefined,
    );
  }

  /** The `T` of `[Key in keyof T]`. */
  #mappedParameterOf({ typeParameter: { constraint } }: ts.MappedTypeNode): ts.Node | undefined {
    return constraint && ts.isTypeOperatorNode(constraint)
      ? this.#parameterNamedBy(constraint.type)
      : undefined;
  }

  #parameterNamedBy(node: ts.Node): ts.Node | undefined {
    return symbolNamedBy(node, this.#checker)?.declarations?.find(ts.isTypeParameterDeclaration);
  }

  #isRelevant(written: Written): boolean {
    const { node, args, aliases } = written;
    const relevant =
      this.#relevant.get(written) ??
      (aliases.some((alias) => this.#ruled.notesOf(alias)) ||
        this.#ruled.isReachedFrom(node) ||
        [...args.values()].some((all) => all.some((one) => this.#isRelevant(one))));
    this.#relevant.set(written, relevant);
    return relevant;
  }

  #distinct(all: readonly Written[]): Written[] {
    return [...new Map(all.map((one) => [this.#writtenId(one), one])).values()];
  }

  /** `loosely` takes all that has no part in any rule for the same. */
  #writtenId(written: Written, loosely = false): number {
    const known = loosely ? undefined : this.#writtenIds.get(written);
    if (known !== undefined) return known;
    if (loosely && !this.#isRelevant(written)) return -1;
    const { node, args, aliases, key } = written;
    const bound = [...args.values()].map((all) => all.map((one) => this.#writtenId(one, loosely)));
    const ruled = aliases.filter((alias) => !loosely || this.#ruled.notesOf(alias));
    const id = this.#id(JSON.stringify([[node, ...ruled].map((one) => this.#id(one)), bound, key]));
    if (!loosely) this.#writtenIds.set(written, id);
    return id;
  }

  #id(thing: unknown): number {
    const id = this.#ids.get(thing) ?? this.#ids.size;
    this.#ids.set(thing, id);
    return id;
  }
}

function through(outer: readonly ts.Node[], written: Written): Written {
  return { ...written, aliases: [...new Set([...outer, ...written.aliases])] };
}

function isInterfaceOrClass(node: ts.Node): node is ts.InterfaceDeclaration | ts.ClassDeclaration {
  return ts.isInterfaceDeclaration(node) || ts.isClassDeclaration(node);
}

type Member = ts.NamedDeclaration & { readonly type?: ts.TypeNode };

function membersOf(node: ts.Node): readonly Member[] {
  if (!ts.isTypeLiteralNode(node) && !isInterfaceOrClass(node)) return [];
  return [...node.members].flatMap((member): readonly Member[] =>
    ts.isConstructorDeclaration(member)
      ? member.parameters.filter((one) => ts.isParameterPropertyDeclaration(one, member))
      : [member],
  );
}

function isMemberFor(key: string | undefined, member: Member): boolean {
  if (key === undefined) return ts.isIndexSignatureDeclaration(member);
  return member.name !== undefined && "text" in member.name && member.name.text === key;
}
